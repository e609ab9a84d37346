"""Observations that have no readings."""

import re
from collections.abc import Iterable

from django.db import models

from campaigns.evaluation.network_input import Observing
from campaigns.formats import values
from campaigns.models import Instrument, Station
from campaigns.models.base import Problem, between, number
from campaigns.models.prefetch import Catalogue
from campaigns.networks.grids import TITLES
from reductions.networks.kinds import COORDINATES, DISTANCES, LEVELLED, SLOPED
from reductions.networks.model import Kind

KINDS = {kind.name.lower(): kind for kind in TITLES}
ANGLE_FIELDS = ("angle_gon", "angle_deg", "angle_dms")


def _optional_station(label: str, hint: str) -> "models.ForeignKey[Station | None]":
    return models.ForeignKey(
        Station,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=label,
        help_text=hint,
    )


class GivenObservation(Observing):
    """A value that is already reduced: from a report, another program or a GNSS receiver."""

    kind = models.CharField(
        max_length=20, choices=[(key, TITLES[k]) for key, k in KINDS.items()], default="distance"
    )
    from_station = models.ForeignKey(Station, models.PROTECT, related_name="+")
    to_station = _optional_station("to station", "Empty for an observed coordinate.")
    backsight = _optional_station("backsight", "From which an angle counts.")

    length_m = number("length", -1e8, 1e8, "A distance is on the ellipsoid, from centre to centre.")
    uncertainty_mm = number("its standard uncertainty", 1e-6, 1e9, "Empty for the instrument's.")
    angle_gon = number("angle", -400, 800)
    angle_deg = number("or in degrees", -360, 720)
    angle_dms = models.CharField("or as 57-32-28.4", max_length=30, blank=True)
    uncertainty_cc = number("its uncertainty", 1e-6, 1e7)
    uncertainty_arcsec = number("or in seconds of arc", 1e-6, 1e7)

    side_mean = models.BooleanField(
        "it is the side's published mean",
        default=False,
        help_text="A network can take it in place of the side's measurements.",
    )
    instrument = models.ForeignKey(
        Instrument, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    month = models.CharField(max_length=7, blank=True, help_text="As 1964-04, if the day is lost.")
    instrument_height_m = number("instrument height", -1000, 2000)
    target_height_m = number("target height", -1000, 2000)

    set_name = models.CharField(
        "set", max_length=60, blank=True, help_text="Its directions from a station share one zero."
    )
    place_in_set = models.PositiveIntegerField(null=True, blank=True, validators=between(1, 10**6))
    correlations = models.TextField(
        blank=True, max_length=100_000, help_text="With the next places of the set: 0.4 −0.1"
    )

    class Meta(Observing.Meta):
        pass

    def __str__(self) -> str:
        ends = (station.code for station in (self.from_station, self.to_station) if station)
        return self.label or f"{TITLES[KINDS[self.kind]].capitalize()} {' → '.join(ends)}"

    @property
    def coefficients(self) -> list[float]:
        return [values.number(word) for word in self.correlations.split()]

    def _has(self, name: str) -> bool:
        value = self.serializable_value(name)
        return value not in (None, "") and value is not False

    def _misplaced(self, kind: Kind) -> Iterable[Problem]:
        """Name the fields that are filled in, but that this kind would pass over."""
        fits = {
            "to_station": kind not in COORDINATES,
            "backsight": kind is Kind.ANGLE,
            "side_mean": kind is Kind.DISTANCE,
            **dict.fromkeys(("length_m", "uncertainty_mm"), not kind.is_angle),
            **dict.fromkeys(ANGLE_FIELDS, kind.is_angle),
            **dict.fromkeys(("uncertainty_cc", "uncertainty_arcsec"), kind.is_angle),
            **dict.fromkeys(("instrument_height_m", "target_height_m"), kind in SLOPED),
        }
        for name, fit in fits.items():
            if not fit and self._has(name):
                yield name, f"This does not belong to the kind “{TITLES[kind]}”."

    def _set_problems(self) -> Iterable[Problem]:
        try:
            if any(abs(coefficient) >= 1 for coefficient in self.coefficients):
                yield "correlations", "Correlations: each lies between −1 and 1."
        except ValueError as error:
            yield "correlations", f"Correlations: {error}"
        if self.correlations and self.place_in_set is None:
            yield "place_in_set", "Place in set: correlations need it."
        if not self.set_name and (self.place_in_set or KINDS[self.kind] is Kind.DIRECTION):
            yield "set_name", "Set: name the set that this belongs to."

    @property
    def dimension(self) -> str:
        kind = KINDS[self.kind]
        return "1d" if kind in LEVELLED else "3d" if kind is Kind.ZENITH_ANGLE else "2d"

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        kind = KINDS[self.kind]
        yield from super().problems(catalogue)
        yield from self._misplaced(kind)
        yield from self._set_problems()
        for names in (ANGLE_FIELDS, ("uncertainty_cc", "uncertainty_arcsec")):
            for name in list(filter(self._has, names))[1:]:
                yield name, "Give this in one unit only."
        try:
            if self.angle_dms:
                values.seconds_of_arc(self.angle_dms)
        except ValueError:
            yield "angle_dms", "Write degrees, minutes and seconds as 57-32-28.4."
        if kind in DISTANCES and self.length_m is not None and self.length_m <= 0:
            yield "length_m", "Length: a distance is above zero."
        if self.month and not re.fullmatch(r"[12][0-9]{3}-(0[1-9]|1[0-2])", self.month):
            yield "month", f"Month: write “{self.month}” as year and month, such as 1964-04."
        named = [pk for pk in (self.from_station_id, self.to_station_id, self.backsight_id) if pk]
        if len(set(named)) < len(named):
            yield "to_station", "To station: the stations of an observation have to differ."
