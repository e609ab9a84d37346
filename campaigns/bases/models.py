"""Sections and calibrations of wires, runs and comparisons of bars, and the base they make."""

from collections.abc import Iterable
from typing import Self
from uuid import UUID

from django.db import models

from campaigns.bases import grids
from campaigns.evaluation import digest
from campaigns.evaluation.network_input import Observing
from campaigns.models import CertifiedLength, Instrument, Protocol, Station
from campaigns.models.base import TEMPERATURE_UNITS, Problem, between, number, unit_field
from campaigns.models.grids import MOST_ROWS, GridField, repeated
from campaigns.models.prefetch import Catalogue
from reductions.units import LENGTH, MICROMETRE, MILLIMETRE, OLD_LENGTH, Unit

RUN_UNITS = {**LENGTH, **OLD_LENGTH}
READING_UNITS = {
    "line": OLD_LENGTH["line"],
    "mm": Unit("mm", MILLIMETRE),
    "um": Unit("µm", MICROMETRE),
}
LINE_HINT = "Its name, alike in all its sections and its base."


def line_key(campaign: UUID, line: str) -> str:
    """What a base depends on, to learn of the sections of its line."""
    return f"line:{digest([campaign, line.casefold()])}"


def lines_key(campaign: UUID) -> str:
    """What a base depends on, to learn of sections that count in no base."""
    return f"lines:{campaign}"


def wire_field() -> "models.ForeignKey[Instrument, Instrument]":
    return models.ForeignKey(
        Instrument, models.PROTECT, related_name="+", limit_choices_to={"kind": "wire"}
    )


class Stretch(Protocol):
    """A measurement between two numbered pegs of a line."""

    line = models.CharField(max_length=60, help_text=LINE_HINT)
    from_peg = models.IntegerField(validators=between(*grids.PEGS))
    to_peg = models.IntegerField(validators=between(*grids.PEGS))
    first_offset_mm = number("start off the line", -2000, 2000)
    plumbing = GridField(grids.PLUMBING)

    class Meta(Protocol.Meta):
        abstract = True
        constraints = [
            *Protocol.Meta.constraints,
            models.CheckConstraint(
                condition=models.Q(to_peg__gt=models.F("from_peg")), name="%(class)s_pegs_rise"
            ),
        ]

    @property
    def pegs(self) -> str:
        return f"{self.from_peg}-{self.to_peg}"

    @property
    def place(self) -> object:
        """What decides the bases in which it counts."""
        return self.line

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        yield from super().problems(catalogue)
        if not 0 < self.to_peg - self.from_peg <= MOST_ROWS:
            yield (
                "to_peg",
                f"To peg: it has to lie 1 to {MOST_ROWS} above the first, even going back.",
            )
        yield from repeated(self.plumbing, "plumbing", "end", "The plumbing at “{}” stands twice.")

    def published_keys(self) -> Iterable[str]:
        return (line_key(self.campaign_id, self.line), lines_key(self.campaign_id), self.key)

    def touches(self, before: Self | None) -> Iterable[str]:
        # A base that it has just left would otherwise never hear of it again.
        return before.published_keys() if before and before.place != self.place else ()


class WireSection(Stretch):
    """A section with one wire, forward and back: span by span, or known only by its sums."""

    wire = wire_field()
    calibration_run = models.BooleanField("a run over a standard baseline", default=False)
    temperature_c = number("temperature", -50, 60, "For spans that have none of their own.")
    passes = GridField(grids.PASSES)
    levelling = GridField(grids.LEVELLING)
    k1_mm = number("slope, sag and stretch K1", -1e6, 1e3)
    k2_mm = number("alignment K2", -1e3, 0)

    class Meta(Stretch.Meta):
        pass

    def __str__(self) -> str:
        return self.label or f"{self.line} {self.pegs}, wire {self.wire.code}, {self.when}"

    @property
    def place(self) -> object:
        return self.line, self.calibration_run


class Publishing(Protocol):
    """A protocol whose approval can make dated calibrations."""

    publish = models.BooleanField("once approved, it is the dated calibration", default=False)

    class Meta(Protocol.Meta):
        abstract = True

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        yield from super().problems(catalogue)
        if self.publish and self.date is None:
            yield "date", "Date: a dated calibration needs one."


class WireCalibration(Publishing):
    """A wire's excess over its nominal length: from a laboratory, or from a standard baseline."""

    wire = wire_field()
    laboratory = models.CharField(max_length=100, blank=True)
    certificate_um = number("excess by the certificate", -50_000, 50_000)
    certificate_uncertainty_um = number("its uncertainty", 0, 1000)
    laboratory_weight_kg = number("weight there", 1, 50)
    field_weight_kg = number("weight in the field", 1, 50, "The wire's tension if empty.")
    laboratory_gravity_gal = number("gravity there", 975, 985)
    field_gravity_gal = number("gravity in the field", 975, 985)
    laboratory_temperature_c = number("temperature there", -10, 40)
    temperature_correction_um = number(
        "temperature correction", -5000, 5000, "From the wire's expansion if empty."
    )

    run = models.ForeignKey(WireSection, models.PROTECT, null=True, blank=True, related_name="+")
    standard = models.ForeignKey(
        CertifiedLength,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="certified length",
    )
    above_standard_m = number("wires above its level", -50, 50, "Needed with a certified length.")
    standard_length_m = number("or typed length", 1, 1e4, "At the level of the wires.")
    standard_uncertainty_mm = number("its uncertainty", 0, 100)
    run_error_mm = number("error of the run", 0, 100, "From its passes if empty.")

    class Meta(Publishing.Meta):
        pass

    def __str__(self) -> str:
        return self.label or f"wire {self.wire.code}, {self.laboratory or 'field'}, {self.when}"

    @property
    def certified_by(self) -> str:
        """The laboratory whose error it shares with that laboratory's other certificates."""
        return "" if self.run_id else self.laboratory

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        yield from super().problems(catalogue)
        if self.run_id and self.certificate_um is not None:
            yield "run", "Give a laboratory's certificate or a run in the field, not both."
        if self.standard_id and self.standard_length_m is not None:
            yield "standard", "Cite a certified length or type one, not both."

    def published_keys(self) -> Iterable[str]:
        return (self.key,)


class BarRun(Stretch):
    """One run of rigid bars over a section: bar by bar, or known only by its length."""

    direction = models.CharField(
        max_length=8, choices=[("forward", "forward"), ("back", "back")], default="forward"
    )
    reading_unit = models.CharField(
        "wedges, gaps and microscopes in",
        max_length=8,
        choices=[(key, u.symbol) for key, u in READING_UNITS.items()],
        default="line",
    )
    temperature_unit = models.CharField(max_length=8, choices=TEMPERATURE_UNITS, default="c")
    placements = GridField(grids.PLACEMENTS)
    length = number("horizontal length", 0.001, 1e8)
    length_unit = unit_field("length unit", [(key, unit.symbol) for key, unit in RUN_UNITS.items()])
    legal_metres = models.BooleanField(
        "those metres are legal ones",
        default=False,
        help_text="Old units always give legal metres.",
    )

    typed_units = {"length_unit": ("length_unit", ("length",))}

    class Meta(Stretch.Meta):
        pass

    def __str__(self) -> str:
        return self.label or f"{self.line} {self.pegs} {self.direction}, {self.when}"


class BarComparison(Publishing):
    """Bessel bars in a comparator, group by group, from which their equations follow."""

    mean_length_line = number(
        "mean length L", 100, 5000, "At k = 0, from the comparison with the toise."
    )
    readings = GridField(grids.COMPARISONS)

    class Meta(Publishing.Meta):
        pass

    def __str__(self) -> str:
        return self.label or f"Bar comparison, {self.when}"


class Base(Observing):
    """A line's sections put together, straightened and brought to sea level."""

    label = models.CharField("name", max_length=100)
    line = models.CharField(max_length=60, help_text=LINE_HINT)
    apparatus = models.CharField(
        max_length=5, choices=[("wires", "wires"), ("bars", "bars")], default="wires"
    )
    from_station = models.ForeignKey(
        Station, models.PROTECT, null=True, blank=True, related_name="+"
    )
    to_station = models.ForeignKey(Station, models.PROTECT, null=True, blank=True, related_name="+")
    mean_height_m = number("mean height", -500, 9000, "Of the wires or bars, above sea level.")
    radius_m = number("radius of the earth", 6.3e6, 6.42e6, "From the ellipsoid if empty.")
    keep_legal_metres = models.BooleanField("keep legal metres", default=False)

    legs = GridField(grids.LEGS)
    straightening_mm = number("given straightening", -1e6, 0, "In place of that from the angles.")
    calibration_use = GridField(grids.CALIBRATION_USE)
    wire_weights = GridField(grids.WIRE_WEIGHTS)

    misclosure_cc = number("misclosure of the traverse", -1000, 1000, "For legs without an error.")
    triangle_angle_error_cc = number("error of a triangle's angle", 0, 1000)
    alignment_error_mm = number("error of the alignment", 0, 100)
    systematic_ppm = number("systematic error", 0, 100, "Such as that of the bars' lengths.")
    other_party_m = number("another party's result", 1, 1e5, "At sea level, to show the mean.")

    class Meta(Observing.Meta):
        pass

    def __str__(self) -> str:
        return self.label

    @property
    def filed(self) -> tuple[str, str]:
        """What decides the sections that count in it."""
        return self.apparatus, self.line.casefold()

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        yield from super().problems(catalogue)
        if (self.from_station_id is None) != (self.to_station_id is None) or (
            self.from_station_id and self.from_station_id == self.to_station_id
        ):
            yield "to_station", "To station: name two different stations, or none."
        reached = 0
        for place, row in enumerate(self.legs):
            if row and not reached <= row["from_peg"] < row["to_peg"]:
                yield (
                    f"legs.{place}.to_peg",
                    f"Leg {place + 1}: pegs have to rise, and legs may not overlap.",
                )
            reached = row.get("to_peg", reached)
        yield from repeated(self.wire_weights, "wire_weights", "wire", "A wire has two weights.")

    def touches(self, before: Self | None) -> Iterable[str]:
        yield from super().touches(before)
        if not before or before.filed != self.filed:
            yield lines_key(self.campaign_id)
