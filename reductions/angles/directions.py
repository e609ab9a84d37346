"""The directions of a station, from sets or from Schreiber's angles. In radians."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from reductions.angles import faces, station
from reductions.angles.faces import Pointing
from reductions.angles.notation import JORDAN, LEAST_SQUARES, Notation
from reductions.angles.precision import FINEST_DIRECTION, LEAST_REDUNDANCY, Scatter, adopt
from reductions.angles.station import Adjusted, Reading
from reductions.circle import wrap
from reductions.steps import Place, Worksheet
from reductions.units import ARCSECOND

TITLE = "Station adjustment"
# Judges the scatter where no accuracy is stated.
COARSE_ERROR = 10 * ARCSECOND


@dataclass(frozen=True)
class Setting:
    """The stated error of one pointing in both faces, and the calibrated error of the axis."""

    notation: Notation
    stated: float | None = None
    calibrated: float | None = None
    # A total station corrects single faces itself, and also sights a target for its distance alone.
    total_station: bool = False


@dataclass(frozen=True)
class Directions:
    """`circles` are uncorrelated readings that say all that the protocol says.

    `error` is that of weight 1, one direction in both faces, and NaN if it is not known.
    """

    adjusted: Adjusted
    cofactors: Sequence[float]
    circles: Sequence[Reading]
    error: float
    collimation: float = math.nan
    error_of_mean_angle: float = math.nan


@dataclass(frozen=True)
class Angle:
    """One measurement of the clockwise angle between two targets, as the mean of both faces."""

    row: int
    repeat: int
    left: str
    right: str
    value: float


def _adjust(
    readings: Sequence[Reading], names: Mapping[str, str], field: str, place: Place
) -> Adjusted | None:
    groups = station.bundles(readings)
    if len(groups) > 1:
        listed = (", ".join(dict.fromkeys(names[r.target] for r in group)) for group in groups)
        message = (
            f"nothing ties these groups of targets together: {' | '.join(listed)}. "
            "Measure from a target of one to a target of the other, or make two protocols."
        )
        place.gap("singular", field, message)
    return station.adjust(readings) if len(groups) == 1 else None


def _on_one_circle(adjusted: Adjusted, cofactors: Sequence[float]) -> list[Reading]:
    pairs = zip(adjusted.directions.items(), cofactors, strict=True)
    return [Reading(0, target, value, 1 / cofactor) for (target, value), cofactor in pairs]


def check_pointings(
    adjusted: Adjusted, pointings: Sequence[Pointing], field: str, setting: Setting, at: Place
) -> bool:
    """Warn of the pointing that fits worst, if any does not fit; return whether there is one."""
    rows = station.misfits(adjusted, {row: [row] for row in range(len(pointings))}, setting.stated)
    if rows:
        row, others = rows[-1], "; ".join(pointings[other].title for other in rows[:-1]).strip()
        residual = adjusted.residuals[row]
        # What the reading misses the others by: its residual over its redundancy number.
        miss = -adjusted.explained_by([row]).squares / (adjusted.readings[row].weight * residual)
        message = (
            f"the {'zenith angle' if 'zenith' in field else 'direction'} is "
            f"{setting.notation.spell_small(miss)} off its repeats. It is misread, or the "
            "instrument moved, or another mark was sighted."
        )
        if others:
            message += f" The fault may as well lie here: {others}. A further set would tell."
        pointings[row].place(at.sheet).warn("misfit", field, message)
    return bool(rows)


def check_scatter(adjusted: Adjusted, worst: str, field: str, setting: Setting, at: Place) -> None:
    """Warn of a wide scatter: several bad readings hide each other from the single tests."""
    expected = setting.stated or COARSE_ERROR
    if station.too_wide(adjusted.scatter, expected):
        found, allowed = map(setting.notation.spell_small, (adjusted.scatter.error, expected))
        origin = "is stated" if setting.stated else "would be a coarse theodolite's"
        message = (
            f"the readings scatter by {found}, where {allowed} {origin}. The largest residual is "
            f"here: {worst}. Look for several bad readings, or for poor seeing."
        )
        at.warn("scatter", field, message)


def largest_residual(adjusted: Adjusted) -> int:
    return int(np.argmax(np.abs(adjusted.residuals)))


def _check_sets(
    adjusted: Adjusted, pointings: Sequence[Pointing], setting: Setting, place: Place
) -> None:
    sets, notation = station.by_circle(adjusted.readings), setting.notation
    for row, pointing in enumerate(pointings):
        at = Place(place.sheet, pointing.place(place.sheet).path, f"Set {pointing.set + 1}")
        value, residual = adjusted.readings[row].value, adjusted.residuals[row]
        notation.show(at, "direction", f"To {pointing.name}", value, "freed of the collimation")
        if adjusted.scatter.redundancy:
            notation.show_small(at, "residual", "v", residual, "adjusted − read", LEAST_SQUARES)
    if check_pointings(adjusted, pointings, "face_one", setting, place):
        return
    bad = station.misfits(adjusted, sets, setting.stated)
    for number in bad:
        row = max(sets[number], key=lambda row: abs(adjusted.residuals[row]))
        message = (
            f"it does not fit the other sets; its largest residual is "
            f"{notation.spell_small(adjusted.residuals[row])}, at {pointings[row].name}. "
            "The circle may have slipped, or the stand turned."
        )
        place.sheet.at(f"sets.{number}", f"Set {number + 1}").warn("set", "", message)
    if not bad:
        check_scatter(adjusted, pointings[largest_residual(adjusted)].title, "sets", setting, place)


def from_sets(
    pointings: Sequence[Pointing], setting: Setting, sheet: Worksheet
) -> Directions | None:
    """Adjust the horizontal readings. With complete sets this is Jordan's mean (§5)."""
    place, notation = sheet.at("", TITLE), setting.notation
    sightings = faces.related(
        [*map(faces.horizontal, pointings)], faces.HORIZONTAL, notation, sheet
    )
    collimation, assumed = faces.axis_error(
        sightings,
        faces.HORIZONTAL,
        setting.calibrated,
        setting.stated,
        notation,
        place,
        setting.total_station,
    )
    sizes = Counter(
        number for number, _ in {(s.pointing.set, s.pointing.target) for s in sightings}
    )
    used = [sighting for sighting in sightings if sizes[sighting.pointing.set] > 1]
    directed = {sighting.pointing.target for sighting in used}
    alone = {s.pointing.set: s.pointing.target for s in sightings if sizes[s.pointing.set] == 1}
    for number, target in sorted(alone.items()):
        if setting.total_station and (
            target in directed or len(set(alone.values()) | directed) < 2
        ):
            continue
        message = "one target alone gives no angle, so its horizontal readings are not used."
        sheet.at(f"sets.{number}", f"Set {number + 1}").warn("alone", "", message)
    readings = [
        Reading(s.pointing.set, s.pointing.target, s.value(assumed), s.weight) for s in used
    ]
    adjusted = _adjust(readings, {p.target: p.name for p in pointings}, "sets", place)
    if adjusted is None:
        return None
    _check_sets(adjusted, [sighting.pointing for sighting in used], setting, place)
    error = adopt(
        adjusted.scatter, setting.stated, FINEST_DIRECTION, notation.small, "accuracy_arcsec", place
    )
    circles = station.means(readings)
    weights = np.zeros((pointings[-1].set + 1, len(adjusted.directions)))
    for mean in circles:
        weights[mean.circle, list(adjusted.directions).index(mean.target)] = mean.weight
    # If all sets weigh their targets alike, the adjusted directions act as uncorrelated.
    if np.linalg.matrix_rank(weights) == 1:
        cofactors = (1 / weights.sum(axis=0)).tolist()
        circles = _on_one_circle(adjusted, cofactors)
    else:
        cofactors = adjusted.direction_cofactors().tolist()
    return Directions(adjusted, cofactors, circles, error, collimation)


def _check_angles(
    adjusted: Adjusted,
    angles: Sequence[Angle],
    names: Mapping[str, str],
    setting: Setting,
    place: Place,
) -> None:
    def title(angle: Angle) -> str:
        return f"Angle {angle.row + 1}, {names[angle.left]} to {names[angle.right]}"

    def miss(some: Sequence[Angle]) -> float:
        whole = adjusted.angle(some[0].left, some[0].right)[0]
        return float(np.mean(wrap(whole - np.array([angle.value for angle in some]))))

    notation = setting.notation
    rows: dict[int, list[int]] = defaultdict(list)
    for number, angle in enumerate(angles):
        rows[angle.row] += [2 * number, 2 * number + 1]
    of_row = {row: [angle for angle in angles if angle.row == row] for row in rows}
    places = {row: place.sheet.at(f"angles.{row}", title(some[0])) for row, some in of_row.items()}
    for row, some in of_row.items():
        mean = (adjusted.angle(some[0].left, some[0].right)[0] - miss(some)) % math.tau
        notation.show(places[row], "mean", "Mean", mean, f"of {len(some)} measurements")
        notation.show_small(places[row], "residual", "v", miss(some), "adjusted − mean")
    singles = station.misfits(adjusted, station.by_circle(adjusted.readings), setting.stated)
    whole = station.misfits(adjusted, rows, setting.stated)
    # An angle that is wrong in all its measurements is not the fault of the worst of them.
    rest = adjusted.scatter.squares - sum(
        adjusted.explained_by(rows[row]).squares for row in whole[:1]
    )
    if singles and whole:
        alone = adjusted.scatter.squares - adjusted.explained_by([2 * singles[0]]).squares
        singles = singles if alone <= 4 * rest + (4 * (setting.stated or 0)) ** 2 else []
    for angle in (angles[number] for number in singles):
        message = (
            f"measurement {angle.repeat + 1} does not fit; its residual is "
            f"{notation.spell_small(miss([angle]))}. It is misread, or the instrument moved."
        )
        places[angle.row].warn("misfit", f"measurements.{angle.repeat}.angle", message)
    for row in () if singles else whole:
        message = (
            "it does not fit the other combinations; the residual of its mean is "
            f"{notation.spell_small(miss(of_row[row]))}. Check its targets, and that it is "
            "counted clockwise."
        )
        places[row].warn("misfit", "", message)
    if not singles and not whole:
        worst = title(angles[largest_residual(adjusted) // 2])
        check_scatter(adjusted, worst, "angles", setting, place)


def from_angles(
    angles: Sequence[Angle], names: Mapping[str, str], setting: Setting, sheet: Worksheet
) -> Directions | None:
    """Adjust angles, each measurement being a set of two directions.

    With all combinations measured equally often this is r_j = Σ a_ij/n.
    """
    place, notation = sheet.at("", TITLE), setting.notation
    readings, pairs = [], defaultdict(list)
    for number, angle in enumerate(angles):
        readings += [Reading(number, angle.left, 0.0), Reading(number, angle.right, angle.value)]
        clockwise = angle.value if angle.left < angle.right else -angle.value
        pairs[min(angle.left, angle.right), max(angle.left, angle.right)].append(clockwise)
    if (adjusted := _adjust(readings, names, "angles", place)) is None:
        return None
    _check_angles(adjusted, angles, names, setting, place)
    every = list(combinations(adjusted.directions, 2))
    place.show("combinations", "Combinations", len(every), "", "n·(n − 1)/2", f"{JORDAN}, §5", 0)
    if missing := [pair for pair in every if tuple(sorted(pair)) not in pairs]:
        listed = ", ".join(f"{names[left]} to {names[right]}" for left, right in missing)
        message = f"not measured: {listed}. The other angles are adjusted by least squares."
        place.warn("combinations", "angles", message)

    circles = station.means(
        [
            Reading(number, target, value)
            for number, (pair, values) in enumerate(pairs.items())
            for measured in values
            for target, value in zip(pair, (0.0, measured), strict=True)
        ]
    )
    between = station.adjust(circles).scatter
    repeats = len(angles) / len(pairs)
    of_mean = between.error * math.sqrt(2 / repeats)
    formula = "√(Σv²/(angles − targets + 1))"
    notation.show_small(place, "mean_angle", "Error of a mean angle", of_mean, formula)
    # Repeats share errors, such as lateral refraction, that show only between the combinations.
    telling = between.redundancy >= LEAST_REDUNDANCY and between.error > adjusted.scatter.error
    scatter: Scatter = between if telling else adjusted.scatter
    error = adopt(
        scatter, setting.stated, FINEST_DIRECTION, notation.small, "accuracy_arcsec", place
    )
    cofactors = adjusted.direction_cofactors().tolist()
    if not missing and len({len(values) for values in pairs.values()}) == 1:
        circles = _on_one_circle(adjusted, cofactors)
    return Directions(adjusted, cofactors, circles, error, error_of_mean_angle=of_mean)
