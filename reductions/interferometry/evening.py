"""One evening: each observation by itself, and then up the ladder from the gauge.

The order of computing, from short to long, is not the order of observing. Whatever cannot be
reduced is named and left out, and the rest goes on without it.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reductions.conventions import Convention
from reductions.interferometry import parts
from reductions.interferometry.compensator import Compensator, Line, reduce_lines
from reductions.interferometry.gauge import FROM_THE_AIR, FirstMetre, Gauge, Look, first_metre
from reductions.interferometry.pillars import Pillar, Span, is_whole_multiple
from reductions.interferometry.refraction import Refraction, Thermometer, reduce_thermometers
from reductions.statistics import summarise
from reductions.steps import Level, Place, Worksheet
from reductions.units import MICROMETRE, PPM

# The observations of one stage may span this much, plus this share of its length.
STAGE_TOLERANCE, STAGE_DRIFT = 3 * MICROMETRE, 0.15 * PPM
BETWEEN_CENTRINGS = 10 * MICROMETRE
# Thermometers are read to 0.01 K, so no stage counts as more even than that.
LEAST_SPREAD = 0.01


@dataclass(frozen=True)
class Apparatus:
    """Up to `own_chains_to` metres, each observer and direction builds on its own first metre."""

    pillars: Sequence[Pillar]
    gauge: Gauge | None
    compensator: Compensator | None
    filter_wavelength: float
    own_chains_to: float


@dataclass(frozen=True)
class Observation:
    """One stage in one direction by one observer. `builds_on` is the row of another."""

    row: int
    middle: float
    far: float
    direction: str = ""
    observer: str = ""
    builds_on: int | None = None
    lines: Sequence[Line] = ()
    thermometers: Sequence[Thermometer] = ()
    looks: Sequence[Look] = ()

    @property
    def title(self) -> str:
        stage = f"0-{self.middle:g}-{self.far:g} {self.direction}".strip()
        return f"Observation {self.row + 1}, {stage}"


@dataclass(frozen=True)
class Stage:
    """The result at one far mirror: lengths in metres, the spread of temperatures in K.

    `error` is that of the mean of the observations, and `uncertainty` adds the stages below.
    """

    far: float
    excess: float
    spread: float
    directions: int
    error: float = math.nan
    uncertainty: float = math.nan
    centred: float = math.nan


@dataclass(frozen=True)
class Centring:
    row: int
    mirror: float
    readings: Sequence[float]


@dataclass(frozen=True)
class Evening:
    """`given` are stages known only by their results. The pressure is in Pa."""

    pressure: float
    observations: Sequence[Observation]
    centrings: Sequence[Centring] = ()
    given: Sequence[Stage] = ()


@dataclass(frozen=True)
class Reduced:
    """`inherited` is the uncertainty that it shares with all that build on the same mean."""

    observation: Observation
    angle: float
    path: float
    refraction: Refraction
    first_metre: FirstMetre | None
    excess: float
    inherited: float


@dataclass(frozen=True)
class Ladder:
    observations: Sequence[Reduced]
    stages: Sequence[Stage]
    weight: float
    centring: Mapping[float, float]


@dataclass
class _Climb:
    """The state of an evening's reduction on its way up the ladder."""

    evening: Evening
    apparatus: Apparatus
    convention: Convention
    sheet: Worksheet
    reduced: list[Reduced]
    stages: dict[float, Stage]

    def _own_predecessor(self, o: Observation, place: Place) -> Reduced | None:
        below = [r for r in self.reduced if r.observation.far == o.middle]
        if o.builds_on is not None:
            named = next((r for r in below if r.observation.row == o.builds_on), None)
            if named is None:
                message = (
                    f"it builds on observation {o.builds_on + 1}, which has no result at "
                    f"{o.middle:g} m."
                )
                place.gap("ladder", "builds_on", message)
            return named
        crew = (o.direction, o.observer.casefold())
        own = [
            r for r in below if (r.observation.direction, r.observation.observer.casefold()) == crew
        ]
        if o.far > self.apparatus.own_chains_to:
            return None
        return min(own, key=lambda r: abs(r.observation.row - o.row), default=None)

    def _base(self, o: Observation, place: Place) -> tuple[float, float, FirstMetre | None]:
        """Return the excess at the middle mirror, its shared uncertainty, and any first metre."""
        gauge, label = self.apparatus.gauge, f"Excess at {o.middle:g} m"
        if gauge and o.middle == gauge.nominal:
            times = [line.time for line in o.lines if line.time is not None]
            white = self.convention.number(parts.WHITE_LIGHT) * MICROMETRE
            wavelengths = self.apparatus.filter_wavelength, white
            first = first_metre(o.looks, times, gauge, self.evening.pressure, wavelengths, place)
            return first.excess if first else math.nan, 0.0, first
        if o.looks and gauge:
            message = f"the looks at the gauge are not used, as it is {gauge.nominal:g} m long."
            place.warn("gauge", "gauge_looks", message)
        if own := self._own_predecessor(o, place):
            formula = f"from observation {own.observation.row + 1}"
            place.show("base", label, own.excess, "µm", formula, decimals=3)
            return own.excess, own.inherited, None
        if o.builds_on is None:
            if stage := self.stages.get(o.middle):
                place.show("base", label, stage.excess, "µm", "mean of that stage", decimals=3)
                return stage.excess, stage.uncertainty, None
            place.gap(
                "ladder", "middle_mirror_m", f"it waits for a result at the {o.middle:g} m mirror."
            )
        return math.nan, math.nan, None

    def _fits_the_ladder(self, o: Observation, place: Place) -> bool:
        positions = {pillar.position for pillar in self.apparatus.pillars}
        if not is_whole_multiple(o.far, o.middle):
            message = (
                f"{o.far:g} m is no whole multiple of {o.middle:g} m, so there can be no fringes."
            )
        elif strangers := {o.middle, o.far} - positions:
            message = f"the set-up has no pillar at {min(strangers):g} m."
        else:
            return True
        place.gap("ladder", "far_mirror_m", message)
        return False

    def observe(self, o: Observation) -> None:
        place = self.sheet.at(f"observations.{o.row}", o.title)
        if not self._fits_the_ladder(o, place) or self.apparatus.compensator is None:
            return
        base, inherited, first = self._base(o, place)
        angle, path = reduce_lines(o.lines, self.apparatus.compensator, o.far, place)
        air = reduce_thermometers(
            o.thermometers, o.middle, o.far, self.evening.pressure, self.convention, place
        )
        if first and abs(first.temperature - air.near) > FROM_THE_AIR:
            message = (
                f"the quartz is at {first.temperature:.1f} °C, but the air beside it at "
                f"{air.near:.1f} °C."
            )
            place.warn("quartz", "gauge_looks", message)
        times = round(o.far / o.middle)
        excess = times * base + path + air.correction
        formula = f"{times}·(excess at {o.middle:g} m) + K + r"
        place.show(
            "excess", f"Excess at {o.far:g} m", excess, "µm", formula, f"{parts.REPORT}, §7", 3
        )
        if math.isfinite(excess):
            self.reduced.append(Reduced(o, angle, path, air, first, excess, times * inherited))

    def close_stage(self, far: float, place: Place) -> Stage | None:
        own = [reduced for reduced in self.reduced if reduced.observation.far == far]
        if not own:
            return None
        found = summarise(np.array([reduced.excess for reduced in own]))
        low, high = (pick(own, key=lambda reduced: reduced.excess) for pick in (min, max))
        if high.excess - low.excess > STAGE_TOLERANCE + STAGE_DRIFT * far:
            earlier, later = sorted((low.observation, high.observation), key=lambda o: o.row)
            self.sheet.at(f"observations.{later.row}", later.title).warn(
                "disagreement",
                "",
                f"it disagrees with observation {earlier.row + 1} "
                f"({earlier.direction or 'no direction'}) "
                f"by {(high.excess - low.excess) / MICROMETRE:.1f} µm.",
            )
        inherited = float(np.mean([reduced.inherited for reduced in own]))
        uncertainty = math.hypot(np.nan_to_num(found.error_of_mean), np.nan_to_num(inherited))
        directions = max(1, len({reduced.observation.direction for reduced in own} - {""}))
        spread = max(reduced.refraction.spread for reduced in own)
        place.show(
            "excess",
            "Excess",
            found.mean,
            "µm",
            f"mean of {len(own)} observations"
            if own[1:]
            else "observed once, so its own error is unknown and left out",
            f"{parts.REPORT}, §7",
        )
        place.show("error", "Error of that mean", found.error_of_mean, "µm", "√(Σv²/(n·(n − 1)))")
        return Stage(
            far, found.mean, spread, directions, found.error_of_mean, uncertainty or math.nan
        )


def _centring_readings(centrings: Sequence[Centring], sheet: Worksheet) -> dict[float, float]:
    for centring in centrings:
        if (span := float(np.ptp(centring.readings))) > BETWEEN_CENTRINGS:
            place = sheet.at(f"centring.{centring.row}", f"Centring at {centring.mirror:g} m")
            place.warn(
                "centring", "readings_mm", f"the readings are {span / MICROMETRE:.0f} µm apart."
            )
    return {centring.mirror: float(np.mean(centring.readings)) for centring in centrings}


def _centre(
    stage: Stage, pillars: Sequence[Pillar], readings: Mapping[float, float], place: Place
) -> Stage:
    by_position = {pillar.position: pillar for pillar in pillars}
    if not {0, stage.far} <= readings.keys() & by_position.keys():
        return stage
    centred = Span(by_position[0], by_position[stage.far]).centred(
        stage.excess, readings[0], readings[stage.far]
    )
    formula = "excess − σ·(Z_far − Z_ref) + (Z_zero − Z_ref)"
    place.show("centred", "Centred excess", centred, "µm", formula, f"{parts.REPORT}, §8")
    return replace(stage, centred=centred)


def day_weight(stages: Sequence[Stage]) -> float:
    """Return p = n/ΣΔt: the directions observed, over the stages' spreads of temperature (§8)."""
    spreads = sum(max(stage.spread, LEAST_SPREAD) for stage in stages)
    return sum(stage.directions for stage in stages) / spreads if stages else math.nan


def reduce_evening(
    evening: Evening, apparatus: Apparatus, convention: Convention, sheet: Worksheet
) -> Ladder:
    climb = _Climb(evening, apparatus, convention, sheet, [], {})
    readings = _centring_readings(evening.centrings, sheet)
    given = {stage.far: stage for stage in evening.given}
    for far in sorted({observation.far for observation in evening.observations} | given.keys()):
        place = sheet.at(f"stages.{far:g}", f"Stage {far:g} m")
        observations = [o for o in evening.observations if o.far == far]
        if far in given and observations:
            message = (
                f"The stage at {far:g} m has both readings and a given result. Keep one of them."
            )
            sheet.report(Level.GAP, "ladder", "stage_results", message)
            continue
        for observation in observations:
            climb.observe(observation)
        if far in given:
            place.show("excess", "Excess", given[far].excess, "µm", "as entered", "Protocol")
        if stage := given.get(far) or climb.close_stage(far, place):
            climb.stages[far] = _centre(stage, apparatus.pillars, readings, place)
    stages = list(climb.stages.values())
    if stages and math.isnan(stages[-1].centred):
        message = (
            f"Centring: without readings at the 0 m and the {stages[-1].far:g} m mirror, the "
            "evening cannot count towards the baseline."
        )
        sheet.warn("centring", "centring", message)
    weight = day_weight(stages)
    formula = "directions observed / Σ largest spread of temperature in each stage"
    sheet.at("", "The evening").show(
        "weight", "Day weight p", weight, "", formula, f"{parts.REPORT}, §8; inferred"
    )
    return Ladder(
        sorted(climb.reduced, key=lambda reduced: reduced.observation.row), stages, weight, readings
    )
