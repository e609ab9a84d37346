"""The traverse sheets and the free stations of a network, as rows of its result."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from uuid import UUID

from campaigns.evaluation import Evaluation, optional
from campaigns.networks.evaluation.assembling import Assembled
from campaigns.networks.evaluation.solving import Solved
from campaigns.networks.evaluation.values import SIZES, Describer, Row
from campaigns.networks.models import Network
from reductions.arrays import Array, Mask
from reductions.networks import earth, traverses
from reductions.networks.adjustment import rough_coordinates
from reductions.networks.control import control_of
from reductions.networks.free_stations import ties
from reductions.networks.model import NetworkError
from reductions.networks.traverses import Legs, Traverse
from reductions.steps import Place
from reductions.units import MILLIMETRE

SYMBOLS = {"cc": " cc", "arcsec": "″"}


def _places(coordinates: Array, wanted: Mask) -> dict[int, complex]:
    rows = enumerate(zip(coordinates.tolist(), wanted.tolist(), strict=True))
    return {point: complex(north, east) for point, ((east, north, _), is_in) in rows if is_in}


def _in_mm(name: str, found: traverses.Measured | None) -> Row:
    value, expected = (part / MILLIMETRE for part in found) if found else (None, None)
    return {f"{name}_mm": value, f"expected_{name}_mm": expected}


def _summary(traverse: Traverse, name: str, small: str, place: Place) -> Row:
    miss, expected = (
        (v / SIZES[small] for v in traverse.angular) if traverse.angular else [None] * 2
    )
    if traverse.angle_fails:
        message = (
            f"its angular misclosure is {miss:.1f}{SYMBOLS[small]}, where {expected:.1f}"
            f"{SYMBOLS[small]} is expected. Check its angles, and the points of its bearings."
        )
        place.warn("misclosure", "", message)
    elif traverse.line_fails:
        line, usual = (value / MILLIMETRE for value in traverse.linear)
        message = (
            f"its linear misclosure is {line:.0f} mm (1 : {traverse.ratio:.0f}), where {usual:.1f} "
            "mm is expected. Check its distances, and the points at its ends."
        )
        place.warn("misclosure", "", message)
    fails = traverse.angle_fails or traverse.line_fails
    return {
        "traverse": name,
        "legs": len(traverse.lengths),
        "length_m": sum(traverse.lengths),
        "misclosure": miss,
        "expected": expected,
        **_in_mm("linear", traverse.linear),
        **_in_mm("along", traverse.along),
        **_in_mm("across", traverse.across),
        # Rounded, as a tiny misclosure would make it noise.
        "ratio": float(f"{min(traverse.ratio, 1e7):.2g}"),
        "verdict": "badly" if fails else "as expected",
        "suspect": fails,
    }


def _legs(traverse: Traverse, whole: Assembled, unit: str) -> Iterator[Row]:
    for number, point in enumerate(traverse.points):
        angle, onward = traverse.angles[number], number < len(traverse.lengths)
        yield {
            "station": whole.stations[point].code,
            "angle": angle and angle / SIZES[unit],
            "bearing": traverse.bearings[number] / SIZES[unit] if onward else None,
            "length_m": traverse.lengths[number] if onward else None,
            "east_m": traverse.places[number].imag,
            "north_m": traverse.places[number].real,
        }


def _named(
    network: Network, whole: Assembled, evaluation: Evaluation
) -> Iterator[tuple[str, str, Sequence[int]]]:
    """Return the path, name and points of each traverse that the network lists."""
    index = {station.pk: number for number, station in enumerate(whole.stations)}
    for number, row in ((number, row) for number, row in enumerate(network.traverses) if row):
        listed = [UUID(one["station"]) for one in row.get("stations", ()) if one]
        if len(listed) < 3 or not index.keys() >= set(listed):
            place = evaluation.at(f"traverses.{number}", f"Traverse {number + 1}")
            place.warn("traverse", "", "list three or more stations that the network reaches.")
        else:
            yield f"traverses.{number}", row.get("name", ""), [index[pk] for pk in listed]


def traverse_rows(
    network: Network, solved: Solved, describe: Describer, evaluation: Evaluation
) -> Row:
    """Return the sheets of the traverses. They need no adjustment, so a failed one has them."""
    whole, found = solved.whole, solved.found
    assert whole
    core, seen = whole.network, whole.network.observations
    rough = found.coordinates if found else rough_coordinates(core)
    if whole.earth:
        value = seen.value + earth.reductions(whole.earth, seen, rough)
        core = replace(core, observations=replace(seen, value=value))
    known = _places(core.points.coordinates, control_of(core, found)[:, 0])
    legs, places = Legs(core), _places(rough, rough[:, 0] == rough[:, 0])
    wanted = list(_named(network, whole, evaluation))
    if not network.traverses:
        wanted = [("", "", line) for line in traverses.find(legs, known)]
    unit, small = describe.angle_units
    sheets: Row = {"traverses": [], "traverse_legs": []}
    for path, name, line in wanted:
        codes = [whole.stations[point].code for point in line]
        name = name or " – ".join(codes if len(codes) < 9 else [*codes[:3], "…", *codes[-3:]])
        place = evaluation.at(path, f"Traverse {name}")
        try:
            traverse = traverses.compute(line, legs, known, places)
        except NetworkError as error:
            place.warn("traverse", "", f"it cannot be computed: {error}")
            continue
        shared = {"number": len(sheets["traverses"]) + 1, "unit": unit, "small_unit": small}
        sheets["traverses"].append(_summary(traverse, name, small, place) | shared)
        sheets["traverse_legs"] += (row | shared for row in _legs(traverse, whole, unit))
    return sheets


def free_station_rows(solved: Solved) -> Iterator[Row]:
    whole, found = solved.whole, solved.found
    assert whole
    assert found
    for tie in ties(whole.network, found, control_of(whole.network, found)[:, 0]):
        residuals = {"along_mm": tie.along, "across_mm": tie.across, "up_mm": tie.up}
        if not math.isnan(tie.length):
            yield {
                "station": whole.stations[tie.station].code,
                "to": whole.stations[tie.target].code,
                "length_m": tie.length,
                **{key: optional(value / MILLIMETRE) for key, value in residuals.items()},
            }
