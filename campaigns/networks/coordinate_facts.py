"""What a coordinate list states in words: system, datum, scale factor and accuracy."""

import math
from collections.abc import Iterator, Sequence
from statistics import fmean

from campaigns.documents.numbers import fixed
from campaigns.evaluation import or_nan
from campaigns.models import Instrument
from campaigns.models.base import HeightKind
from campaigns.networks.coordinate_axes import axes_in
from campaigns.networks.coordinate_basis import Basis, is_cautious
from campaigns.networks.coordinate_points import (
    HEIGHT,
    POSITION,
    Part,
    Point,
    Values,
    factor,
    is_stated,
    natural,
)
from reductions import scale_factor
from reductions.ellipsoid import Ellipsoid
from reductions.projection import coordinate_system
from reductions.units import LENGTH, PPM

Fact = tuple[str, str]
MOST_NAMED, MOST_DAYS = 12, 3
FIGURES = {POSITION: "the semi-major axis of the horizontal ellipse", HEIGHT: "± in height"}


def parts_in(points: Sequence[Point]) -> list[Part]:
    return [part for part in (POSITION, HEIGHT) if any(part in point.parts for point in points)]


def system_name(values: Values) -> str:
    code = values["coordinate_system"]
    return str(coordinate_system(code).name) if code else "Local system"


def height_datum(basis: Basis) -> str:
    """A height that was only assumed is in no datum, whatever the campaign names."""
    campaign, values = basis.campaign, basis.values
    starts = (point["start_height_m"] for point in values["points"])
    observed = any(row["kind"] == "height" for row in values["observations"])
    if values.get("assumes_height") or (not observed and all(height is None for height in starts)):
        return "Local: no height was given"
    kind = "Above sea level" if campaign.height_kind == HeightKind.SEA_LEVEL else "Ellipsoidal"
    return campaign.height_datum or axes_in(values).height_datum or f"{kind} (no datum named)"


def _dates(basis: Basis) -> str:
    days = list(map(str, basis.dates))
    if len(days) > MOST_DAYS:
        return f"{days[0]} to {days[-1]}, on {len(days)} days"
    return ", ".join(days)


def _instrument(tool: Instrument) -> str:
    return f"{tool}, serial number {tool.serial_number}" if tool.serial_number else str(tool)


def _named(codes: Sequence[str], total: int) -> str:
    if len(codes) == total > 2:
        return f"all {total} points"
    more = f" and {len(codes) - MOST_NAMED} more" if len(codes) > MOST_NAMED else ""
    return ", ".join(codes[:MOST_NAMED]) + more


def _datum(values: Values, points: Sequence[Point]) -> Iterator[str]:
    parts = parts_in(points)
    phrases = {"fixed": "Fixed{}", "weighted": "Weighted by their given accuracy{}"}
    if values["defect"]:
        phrases["datum"] = "Free network{}, fitted to the starting coordinates of"
    for role, phrase in phrases.items():
        held: dict[tuple[str, ...], list[str]] = {}
        for part in parts:
            codes = (p.code for p in points if part in p.parts and p.parts[part].role == role)
            if named := tuple(sorted(codes, key=natural)):
                held.setdefault(named, []).append(part.name)
        for named, names in held.items():
            start = phrase.format(f" in {' and '.join(names)}" if len(parts) > 1 else "")
            yield f"{start}{'' if role == 'datum' else ':'} {_named(named, len(points))}."


def _length(values: Values, axis: int, metres: float) -> str:
    axes = axes_in(values)
    return f"{fixed(axes.written(axis, metres), 0)} {LENGTH[axes.units[axis]].symbol}"


def _mean_height(values: Values) -> float:
    if values.get("mean_height_m") is not None:
        return float(values["mean_height_m"])
    heights = (
        point["start_height_m"] if point["height_m"] is None else point["height_m"]
        for point in values["points"]
    )
    return fmean([height for height in heights if height is not None] or [math.nan])


def _scale(basis: Basis) -> str:
    campaign, values = basis.campaign, basis.values
    if basis.network.cartesian:
        return "1: plain Cartesian, with no projection and no reduction for height."
    levelled = campaign.height_kind == HeightKind.SEA_LEVEL
    geoid = values.get("geoid_height_m", campaign.geoid_height_m) if levelled else 0.0
    lift, height = geoid or 0.0, _mean_height(values)
    ellipsoid = Ellipsoid.named(campaign.ellipsoid)
    if code := values["coordinate_system"]:
        placed = [point for point in values["points"] if point["east_m"] is not None]
        east, north = (fmean(point[key] for point in placed) for key in POSITION.keys)
        found = scale_factor.of_projection(code, ellipsoid, east, north, height + lift)
        surface = "projection"
    else:
        # A plane whose height is neither typed nor that of the ground lies on the ellipsoid.
        plane = values.get("plane_height_m", basis.network.plane_height_m)
        above = 0.0 if plane is None else plane + lift
        found = scale_factor.of_plane(ellipsoid, or_nan(campaign.latitude), above, height + lift)
        surface = f"local plane at {_length(values, 2, above - lift)}"
    projection = f"{surface} {found.projection:.7f}"
    if math.isnan(height):
        return f"At the network's centre: {projection}. No height is known for a combined factor."
    where = f"the network's centre and its mean height of {_length(values, 2, height)}"
    if code and levelled:
        where += f" (geoid height {_length(values, 2, lift) if geoid else 'not given, taken as 0'})"
    return (
        f"Combined {found.combined:.7f} ({fixed((found.combined - 1) / PPM, 1)} ppm) = "
        f"{projection} × height {found.height:.7f}, at {where}. "
        "Grid length = ground length × combined factor."
    )


def _adjustment(values: Values) -> str:
    counts = (
        f"{values['observation_count']} observations, redundancy {values['degrees_of_freedom']}"
    )
    if values["global_test"] is None:
        return f"{counts}: nothing could be tested."
    test = f"global test {values['global_test']} at {values['confidence_percent']:g} %"
    if values["global_test"] == "failed" and is_cautious(values):
        test = "better than the stated accuracies"
    return f"{counts}, m₀ = {values['m0']:.2f}, {test}."


def _accuracy(values: Values, parts: Sequence[Part]) -> str:
    figures = " and ".join(f"{FIGURES[part]} ({factor(values, part):.2f} σ)" for part in parts)
    scaled = "the stated accuracies" if is_stated(values) else "the stated accuracies times m₀"
    if is_stated(values) and values["m0_used"] > 1:
        scaled += ", enlarged by m₀"
    return f"95 %: {figures}, relative to the datum. σ is from {scaled}."


def facts(basis: Basis, points: Sequence[Point]) -> list[Fact]:
    values, parts = basis.values, parts_in(points)
    code, placed = values["coordinate_system"], POSITION in parts
    system = f"{system_name(values)} ({code})" if code else system_name(values)
    found = {
        "Office": basis.campaign.office,
        "Campaign": basis.campaign.name,
        "Network": basis.network.label,
        "Measured": _dates(basis),
        "Instruments": "; ".join(dict.fromkeys(map(_instrument, basis.instruments))),
        "Coordinate system": system if placed else "",
        "Height datum": height_datum(basis) if HEIGHT in parts else "",
        "Datum": " ".join(_datum(values, points)),
        "Assumed": " ".join(values.get("assumed") or ()),
        "Scale factor": _scale(basis) if placed else "",
        "Adjustment": _adjustment(values),
        "Accuracy": _accuracy(values, parts),
    }
    return [fact for fact in found.items() if fact[1]]
