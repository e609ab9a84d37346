"""Slope distances made horizontal by zenith angles, and the heights that these carry."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from uuid import UUID

from campaigns.evaluation import Evaluation
from campaigns.evaluation.heights import geoid_height
from campaigns.models import Station
from campaigns.models.base import HeightKind
from campaigns.models.prefetch import Catalogue
from campaigns.networks.evaluation.datum import assumed_height, height_of
from campaigns.networks.evaluation.gathering import Entry, key_of
from campaigns.networks.models import Network
from campaigns.networks.models.weights import HEIGHT_ERROR_MM, REFRACTION_ERROR, either
from reductions.edm.parts import U_STATION_HEIGHT
from reductions.networks.earth import REFRACTION
from reductions.networks.horizontal import Levelled, by_rise, by_zenith, carry_heights
from reductions.networks.kinds import DISTANCES, SLOPED
from reductions.networks.model import Kind
from reductions.networks.wording import listed
from reductions.units import MILLIMETRE

# The error in metres of a height that an instrument derived, unless its station states one.
PROVISIONAL_M = 0.3


def one_way(entries: Sequence[Entry], by_zeniths: bool) -> list[Entry]:
    """Of a distance that is offered both ways, keep the slope if its line has a zenith angle."""
    sighted = {entry.side for entry in entries if entry.kind is Kind.ZENITH_ANGLE and by_zeniths}
    arcs, slopes = ({e.protocol for e in entries if e.kind is kind} for kind in DISTANCES)
    both = arcs & slopes - {None}
    return [
        entry
        for entry in entries
        if entry.protocol not in both or (entry.kind is Kind.DISTANCE) != (entry.side in sighted)
    ]


def _offset(slope: Entry, zenith: Entry) -> float:
    """Return how much more the distance rises than the zenith angle's sight, along that."""
    sign = 1 if slope.station == zenith.station else -1
    rises = [entry.target_height - entry.instrument_height for entry in (slope, zenith)]
    return round(sign * rises[0] - rises[1], 6)


class Sights:
    """The slope distances and zenith angles of a network, with the heights that they carry."""

    def __init__(self, network: Network, entries: Sequence[Entry], catalogue: Catalogue) -> None:
        self.network, self.entries, self.catalogue = network, entries, catalogue
        self.of_height = either(network.height_error_mm, HEIGHT_ERROR_MM) * MILLIMETRE
        self.zeniths = defaultdict(list)
        for entry in (entry for entry in entries if entry.kind is Kind.ZENITH_ANGLE):
            self.zeniths[entry.side].append(entry)
        slopes = (entry for entry in entries if entry.kind is Kind.SLOPE_DISTANCE)
        self.levelled = {id(entry): found for entry in slopes if (found := self._level(entry))}
        stations = [catalogue.get(Station, pk) for pk in {s for e in entries for s in e.stations}]
        self.given = dict(self._given(stations))
        known = [height for height, _ in self.given.values()]
        start = statistics.median(known) if known else assumed_height(network, stations, catalogue)
        self.carried = carry_heights(self._rises(), self.given, start)
        self.heights = {pk: height for pk, (height, _) in self.given.items()} | self.carried.heights

    def _level(self, slope: Entry) -> tuple[Entry, Levelled] | None:
        """Reduce by the zenith angle that was read with it or else by the likest of its line."""

        def unlikeness(zenith: Entry) -> tuple[bool, bool, float]:
            other_end, other_set_up = zenith.station != slope.station, zenith.set_up != slope.set_up
            return other_set_up, other_end, abs(_offset(slope, zenith))

        if not (zenith := min(self.zeniths[slope.side], key=unlikeness, default=None)):
            return None
        k = either(self.network.refraction_coefficient, REFRACTION)
        of_k, angle = (
            either(self.network.refraction_error, REFRACTION_ERROR),
            (zenith.value, zenith.sigma),
        )
        # Four heights above the marks then part the two sights.
        offset = _offset(slope, zenith), 2 * self.of_height * any(unlikeness(zenith))
        with suppress(ValueError):
            curved = None if self.network.cartesian else k
            return zenith, by_zenith((slope.value, slope.sigma), angle, curved, offset, of_k)
        return None

    def _given(self, stations: Sequence[Station]) -> Iterator[tuple[UUID, tuple[float, float]]]:
        convention = self.catalogue.convention(self.catalogue.campaign_of(self.network))
        typed = {UUID(row["station"]): row for row in self.network.datum if row}
        for station in stations:
            height = height_of(station, self.catalogue, typed.get(station.pk, {}))
            if not math.isnan(height):
                usual = (
                    PROVISIONAL_M if station.provisional else convention.number(U_STATION_HEIGHT)
                )
                yield station.pk, (height, either(station.height_accuracy_m, usual))

    def _rises(self) -> Iterator[tuple[UUID, UUID, float, float]]:
        for zenith, line in self.levelled.values():
            assert zenith.target
            above = zenith.instrument_height, zenith.target_height
            yield zenith.station, zenith.target, *line.between_marks(*above, self.of_height)

    def _by_heights(self, slope: Entry) -> Levelled | None:
        """Reduce a line without a zenith angle, between two points that others connect."""
        start, end = slope.stations
        lift = slope.target_height - slope.instrument_height
        if rise := self.carried.rise(start, end, lift, self.of_height):
            with suppress(ValueError):
                return by_rise((slope.value, slope.sigma), rise, not self.network.cartesian)
        return None

    def in_plan(self, evaluation: Evaluation) -> list[Entry]:
        """Return the entries with horizontal distances in place of all that is sloped."""
        levelled = self.catalogue.campaign_of(self.network).height_kind == HeightKind.SEA_LEVEL
        found, left = [entry for entry in self.entries if entry.kind not in SLOPED], []
        for slope in (entry for entry in self.entries if entry.kind is Kind.SLOPE_DISTANCE):
            sight, line = self.levelled.get(id(slope)) or (slope, self._by_heights(slope))
            if line is None:
                left.append(" – ".join(self._code(pk) for pk in slope.stations))
                continue
            geoid = geoid_height(self.catalogue.get(Station, sight.station), self.catalogue)
            found.append(
                replace(
                    slope,
                    kind=Kind.DISTANCE,
                    key=key_of(slope.key),
                    value=line.length,
                    sigma=line.length_sigma,
                    level=self.heights[sight.station] + sight.instrument_height,
                    at_sea_level=levelled and geoid is None,
                )
            )
        if left:
            message = (
                "Slope distances are left out, as their lines have neither a zenith angle nor "
                f"heights: {listed(list(dict.fromkeys(left)))}. Give their stations heights."
            )
            evaluation.warn("slope_distances", "dimension", message)
        self._check_parts(evaluation)
        return found

    def _check_parts(self, evaluation: Evaluation) -> None:
        """Name the parts that have had to borrow their height from stations elsewhere."""
        part = self.carried.part
        loose = set(part.values()) - {part.get(pk) for pk in self.given}
        if loose and self.given and not self.network.cartesian:
            height, codes = self.heights[min(loose)], sorted(self._code(pk) for pk in loose)
            message = (
                "No sight with a zenith angle and a distance carries a known height to "
                f"{listed(codes)}, so {height:.0f} m is taken there. Each 6.4 m that this is off "
                "changes the scale by 1 ppm. Give each a height."
            )
            evaluation.warn("loose_heights", "", message)

    def _code(self, pk: UUID) -> str:
        return self.catalogue.get(Station, pk).code

    def check_heights(self, evaluation: Evaluation) -> None:
        misses = sorted(self.carried.misses.items(), key=lambda miss: -abs(miss[1]))
        if words := [
            f"{self._code(pk)} is {abs(miss):.3f} m {'higher' if miss > 0 else 'lower'}"
            for pk, miss in misses
        ]:
            taken = (
                "The distances follow the zenith angles."
                if self.network.by_set_ups
                else "This network reduces by the stations' heights, so its distances may be off."
            )
            message = (
                "The stations' heights contradict the zenith angles. As given, "
                f"{listed(words)} than these put it. {taken} Correct a height, or state its "
                "accuracy if it is rough, or check the heights of instrument and target."
            )
            evaluation.warn("heights", "", message)
