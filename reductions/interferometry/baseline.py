"""From evenings and transfers to the distances between buried marks (§8, §10, §12).

Stations grow along the line. A set-up measures from its zero mirror towards higher or lower ones.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from reductions.arrays import Array
from reductions.conventions import Convention
from reductions.interferometry import parts
from reductions.interferometry.pillars import Pillar, Span
from reductions.statistics import STRAY_LIMIT, combine, strays, weighted_mean
from reductions.steps import Place
from reductions.units import MICROMETRE, MILLIMETRE_OF_MERCURY, PPM

REPORT = parts.REPORT
# What evenings scatter by: this much, plus this share of the length.
USUAL_SCATTER, USUAL_DRIFT = 5 * MICROMETRE, 0.1 * PPM
# What the uncertainty of a quartz gauge might well be, as a share of its length.
LIKELY_GAUGE_ERROR = 0.05 * PPM


@dataclass(frozen=True)
class Night:
    """An evening's centred excess at one mirror and its own uncertainty, in metres."""

    title: str
    centred: float
    weight: float
    uncertainty: float = math.nan


@dataclass(frozen=True)
class Offset:
    """One transfer: the mirror's station less the mark's, its error, and the centring reading."""

    title: str
    value: float
    error: float
    centring: float


@dataclass(frozen=True)
class StageResult:
    """An evening's excess at a far mirror, with the centring readings at both mirrors. Metres."""

    excess: float
    centring_zero: float
    centring_far: float
    uncertainty: float


@dataclass(frozen=True)
class EveningResult:
    """An evening's centred stages by their far mirrors, its air in °C and its pressure in Pa."""

    title: str
    weight: float
    stages: Mapping[float, StageResult]
    air: float | None
    pressure: float | None
    gauge_uncertainty: float

    def night(self, span: Span) -> Night | None:
        """Centre the stage of this span, so that evenings and transfers share one reference."""
        if (stage := self.stages.get(span.far.position)) is None:
            return None
        centred = span.centred(stage.excess, stage.centring_zero, stage.centring_far)
        return Night(self.title, centred, self.weight, stage.uncertainty)


@dataclass(frozen=True)
class TransferResult:
    """The offset between the mirror at a position and the mark under it."""

    title: str
    mark: str
    mirror: float
    offset: Offset


@dataclass(frozen=True)
class Mark:
    name: str
    station: float
    lateral: float


@dataclass(frozen=True)
class Site:
    """A set-up's place in the line. Metres, °C and Pa; `forward` is +1 towards higher stations.

    `coating` adds those of the two mirrors between which the gauge lies, which it meets bare.
    """

    forward: float
    gauge_length: float
    gauge_uncertainty: float
    coating: float
    zero_above_mark: float
    mark_above_datum: float
    air: float
    pressure: float
    levelling_error: float


@dataclass(frozen=True)
class Estimate:
    value: float
    error: float


@dataclass(frozen=True)
class Length:
    """A distance between marks. `gauge_error` is shared by all that one gauge measured.

    It holds at the level of its zero mirror's mark; `to_datum` brings it to the common one.
    """

    start: Mark
    end: Mark
    value: float
    own_error: float
    gauge_error: float
    to_datum: float

    @property
    def error(self) -> float:
        return math.hypot(self.own_error, self.gauge_error)


def _check_repeats(titles: Sequence[str], values: Array, errors: Array, place: Place) -> None:
    departures, far = strays(values, errors)
    for row in np.flatnonzero(far).tolist():
        place.warn(
            "stray",
            "",
            f"{titles[row]} lies {departures[row] / MICROMETRE:+.0f} µm off the others.",
        )


def _check_nights(nights: Sequence[Night], nominal: float, place: Place) -> None:
    usual = np.full(len(nights), USUAL_SCATTER + USUAL_DRIFT * nominal)
    _check_repeats(
        [night.title for night in nights], np.array([n.centred for n in nights]), usual, place
    )
    heaviest = max(nights, key=lambda night: night.weight)
    if len(nights) > 1 and heaviest.weight > 0.9 * sum(night.weight for night in nights):
        place.warn(
            "weight",
            "",
            f"{heaviest.title} outweighs all the others. Check its spreads of temperature.",
        )


def _error_of_nights(nights: Sequence[Night], scatter: float, far: float, place: Place) -> float:
    """Return the larger of the error from their scatter and that from their own uncertainties."""
    weights = np.array([night.weight for night in nights])
    own = float(combine(weights * [night.uncertainty for night in nights]) / weights.sum())
    error = max(own, scatter)
    usual = (USUAL_SCATTER + USUAL_DRIFT * far) / math.sqrt(len(nights))
    if error * STRAY_LIMIT < usual:
        message = (
            f"the {len(nights)} evenings give an error of only {error / MICROMETRE:.1f} µm, where "
            f"{usual / MICROMETRE:.0f} µm is usual. They may agree by chance: measure another, "
            "and exclude any that was entered twice."
        )
        place.warn("evenings", "", message)
    return error


def mirror_centres(
    span: Span, nights: Sequence[Night], site: Site, convention: Convention, place: Place
) -> Estimate:
    """Return the distance between the centres of two mirrors at their reference readings."""
    source, nominal = f"{REPORT}, §8", span.far.position
    _check_nights(nights, nominal, place)
    for number, night in enumerate(nights):
        place.show(
            f"evening_{number}",
            night.title,
            night.centred,
            "µm",
            f"centred excess; weight {night.weight:.2f}",
        )
    mean, error = weighted_mean(
        *(np.array([getattr(n, name) for n in nights]) for name in ("centred", "weight"))
    )
    if len(nights) == 1:
        error = nights[0].uncertainty
        if math.isnan(error):
            place.gap(
                "evenings", "", "one evening without repeats gives no uncertainty. Measure another."
            )
        else:
            place.warn(
                "evenings",
                "",
                "there is only one evening, whose own scatter understates the error.",
            )
    else:
        error = _error_of_nights(nights, error, nominal, place)
    thickness = ((span.zero.thickness or 0) + (span.far.thickness or 0)) / 2
    coating = -site.coating * nominal / site.gauge_length
    per_mmhg = convention.number(parts.DN_DP) - convention.number(parts.DN_DP_SLOPE) * site.air
    metres_per_mmhg = 8000 * (1 + 0.004 * site.air) / (site.pressure / MILLIMETRE_OF_MERCURY)
    gradient = per_mmhg * PPM * nominal * (span.far.height or 0) / (2 * metres_per_mmhg)
    distance = nominal + mean + thickness + coating + gradient

    place.show("weighted_mean", "Weighted mean", mean, "µm", "Σp·l/Σp", source)
    formula = "√(Σp·v²/((n − 1)·Σp)), or what the evenings' own errors give if that is more"
    place.show("weighted_mean_error", "Its error", error, "µm", formula, source)
    place.show("thickness", "Mirror thickness", thickness, "µm", "half of each end mirror", source)
    place.show("coating", "Coating", coating, "µm", "−(both coatings at the gauge)·L/gauge", source)
    formula = "dn/dp·L·Δh/(2·H), H = 8000·(1 + 0.004·t)/p metres per mmHg"
    place.show(
        "pressure", "Pressure gradient", gradient, "µm", formula, f"{source}; H is Feldbuch's"
    )
    place.show(
        "mirror_centres", "Between the mirror centres s", distance, "m", "L + the above", source, 6
    )
    return Estimate(distance, error)


def mean_offset(
    span: Span,
    pillar: Pillar,
    mark: Mark,
    offsets: Sequence[Offset],
    forward: float,
    place: Place,
    scatter_only: bool = False,
) -> Estimate:
    """Refer a mark's transfers to the reference reading, and average them by their errors.

    The mean has the larger of the errors from those and from the scatter. The report takes the
    `scatter_only`.
    """
    source = f"{REPORT}, §9"
    referred = np.array([o.value - forward * span.shift(pillar, o.centring) for o in offsets])
    titles = [f"Mark {mark.name}, {offset.title}" for offset in offsets]
    _check_repeats(titles, referred, np.array([offset.error for offset in offsets]), place)
    for number, (label, value) in enumerate(zip(titles, referred, strict=True)):
        place.show(
            f"transfer_{mark.name}_{number}", label, value, "µm", "e + f·σ·(Z_ref − Z)", source
        )
    weights = np.array([offset.error**-2 for offset in offsets])
    mean, scatter = weighted_mean(referred, weights)
    stated = float(weights.sum() ** -0.5)
    error, formula = float(np.fmax(stated, scatter)), "the larger of 1/√Σp and that of the scatter"
    if scatter_only and len(offsets) > 1:
        error, formula = scatter, "from the scatter alone, by this convention"
        if scatter * STRAY_LIMIT < stated:
            low, high = (f"{one / MICROMETRE:.1f} µm" for one in (scatter, stated))
            message = (
                f"mark {mark.name} has {low} by its transfers' scatter, {high} by their errors."
            )
            place.warn("transfers", "", f"{message} Choose a convention that takes the larger.")
    place.show(
        f"offset_{mark.name}",
        f"Mirror minus mark {mark.name}",
        mean,
        "µm",
        "mean, weighted by 1/error²",
        source,
    )
    place.show(
        f"offset_{mark.name}_error",
        "Its error",
        error,
        "µm",
        formula,
        source,
    )
    return Estimate(mean, error)


def between_marks(
    centres: Estimate,
    ends: Sequence[tuple[Mark, Estimate]],
    rise: float,
    site: Site,
    convention: Convention,
    place: Place,
) -> Length:
    """Bring the distance of two mirrors down to their marks. `rise` is from zero to far mirror."""
    source, s, radius = f"{REPORT}, §10", centres.value, convention.number(parts.EARTH_RADIUS)
    (start, at_start), (end, at_end) = sorted(ends, key=lambda pair: pair[0].station)
    transfer = at_start.value - at_end.value
    inclination = math.sqrt(s**2 - rise**2) - s
    height = -s * (site.zero_above_mark + rise / 2) / radius
    # The report subtracts this, but a skew line is longer than its projection.
    skew = (end.lateral - start.lateral) ** 2 / (2 * s)
    value = s + transfer + inclination + height + skew
    transfer_error = math.hypot(at_start.error, at_end.error)
    levelling = abs(rise) / s * site.levelling_error
    gauge = site.gauge_uncertainty * s / site.gauge_length
    own = math.hypot(centres.error, transfer_error, levelling)
    length = Length(start, end, value, own, gauge, -s * site.mark_above_datum / radius)

    place.show(
        "transfer", "Transfer", transfer, "µm", "e at the lower station − e at the higher", source
    )
    place.show("inclination", "Inclination", inclination, "µm", "√(s² − Δh²) − s", source)
    place.show("height", "Height", height, "µm", "−s·(zero mirror above its mark + Δh/2)/R", source)
    place.show(
        "non_parallelism", "Non-parallelism", skew, "µm", "Δ²/(2·s)", f"{source}; sign corrected"
    )
    place.show("length", "Length", value, "m", "s + the above", source, 6)
    place.show("evenings_error", "Error of the evenings", centres.error, "µm")
    place.show("transfer_error", "Error of the two transfers", transfer_error, "µm")
    place.show(
        "levelling_error", "Error from the levelling", levelling, "µm", "Δh/s · its error", source
    )
    formula = "u·s/gauge" if gauge else "not stated, and left out"
    place.show("gauge_error", "Error from the gauge", gauge, "µm", formula, "Calibration")
    if not gauge and LIKELY_GAUGE_ERROR * s > own:
        message = (
            "The quartz gauge has no uncertainty, and counts as free of error. Even "
            f"{LIKELY_GAUGE_ERROR / PPM:g} µm a metre would exceed all other errors. Enter it in "
            "the gauge's calibration."
        )
        place.sheet.warn("gauge", "", message)
    place.show("error", "Standard error", length.error, "µm", "√Σ²", source)
    return length


def chains(lengths: Sequence[Length], marks: Sequence[Mark]) -> Iterator[list[Length]]:
    """Find, for each two marks that no one length joins, the fewest lengths that do."""
    for start, end in combinations(sorted(marks, key=lambda mark: mark.station), 2):
        routes: dict[Mark, list[Length]] = {start: []}
        for length in sorted(lengths, key=lambda length: length.start.station):
            if length.start in routes:
                route = [*routes[length.start], length]
                routes[length.end] = min(routes.get(length.end, route), route, key=len)
        if len(routes.get(end, ())) > 1:
            yield routes[end]


def join(chain: Sequence[Length], place: Place) -> Length:
    """Add lengths at the common level. The gauge's share adds plainly, as it is not independent."""
    source = f"{REPORT}, §12"
    for length in chain:
        name = f"{length.start.name}-{length.end.name}"
        place.show(f"part_{name}", f"Marks {name}", length.value, "m", decimals=6)
        place.show(
            f"to_datum_{name}",
            "To the common level",
            length.to_datum,
            "µm",
            "−s·(its mark above that level)/R",
            source,
        )
    value = sum(length.value + length.to_datum for length in chain)
    own = math.hypot(*(length.own_error for length in chain))
    whole = Length(
        chain[0].start, chain[-1].end, value, own, sum(n.gauge_error for n in chain), 0.0
    )
    place.show("length", "Length", value, "m", "sum of the above", source, 6)
    place.show(
        "error",
        "Standard error",
        whole.error,
        "µm",
        "the parts in quadrature; the gauge plainly",
        source,
    )
    return whole
