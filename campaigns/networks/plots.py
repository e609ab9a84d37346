"""The plots of a network, adjusted or planned, and of a sight over its obstacles."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

import reductions.axes
from campaigns.documents.canvas import (
    ACCENT,
    FAINT,
    INK,
    MOST_LABELS,
    WARM,
    Drawing,
    drawing,
    legend_above,
    name_points,
)
from campaigns.networks.coordinate_axes import axes_in
from reductions.networks.clearance import Ray
from reductions.units import LENGTH

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The largest ellipse's semi-axis is drawn about this share of the median side.
ELLIPSE_SHARE = 0.2
MOST_LINES = 20_000
RAY = ("eye_m", "target_m", "distance_m", "refraction_coefficient", "radius_m")


def round_down(value: float) -> float:
    """Return the largest of 1, 2 and 5 times a power of ten that is not above the value."""
    power = 10.0 ** math.floor(math.log10(value))
    return max((step * power for step in (2, 5) if step * power <= value), default=power)


def _by_rank(points: Sequence[Mapping[str, Any]], values: Mapping[str, Any]) -> list[str]:
    """Return the codes of the fixed points, then of the occupied ones, and then of the rest."""
    occupied = {row["from"] for row in values["observations"]}
    ranked = sorted(
        points,
        key=lambda p: (p["position_role"] != "fixed", p["station"] not in occupied),
    )
    return [point["station"] for point in ranked]


def _label_axes(axes: "Axes", written: reductions.axes.Axes) -> None:
    """Number the axes as the system does, while north stays up."""
    for place, axis in enumerate((axes.xaxis, axes.yaxis)):
        axis.set_label_text(f"{written.names[place]} ({LENGTH[written.units[place]].symbol})")
        if written.signs[place] < 0:
            axis.set_major_formatter(lambda value, _: f"{-value:z.10g}".replace("-", "−"))


def network(
    values: Mapping[str, Any],
    usual: str = "observed",
    marked: str = "suspect",
    *,
    height: float = 6.4,
    ellipse: tuple[str, float] = ("standard", 1.0),
) -> Drawing:
    """`ellipse` is what the ellipses are called, and their size in standard ones."""
    from matplotlib.collections import EllipseCollection, LineCollection

    points = [point for point in values["points"] if point["east_m"] is not None]
    written = axes_in(values)
    unit = LENGTH[written.units[0]].to_core(1.0)
    places = {p["station"]: (p["east_m"] / unit, p["north_m"] / unit) for p in points}
    lines: dict[bool, set[tuple[str, ...]]] = {False: set(), True: set()}
    for row in values["observations"]:
        for end in (row["to"], row["backsight"]):
            if row["from"] in places and end in places:
                lines[row.get("suspect", False)].add(tuple(sorted((row["from"], end))))
    lengths = [math.dist(places[one], places[other]) for one, other in lines[False] | lines[True]]
    spread = float(np.ptp(list(places.values()), axis=0).max())
    side = float(np.median(lengths) if lengths else spread) or 1.0
    many = len(points) > MOST_LABELS
    with drawing(8.0, height) as sheet:
        axes = sheet.axes
        for suspect, colour, width, name in (
            (False, FAINT, 0.8, usual),
            (True, WARM, 2, marked),
        ):
            if 0 < len(lines[suspect]) <= MOST_LINES:
                segments = [[places[end] for end in line] for line in sorted(lines[suspect])]
                axes.add_collection(LineCollection(segments, colors=colour, lw=width, label=name))
        for fixed, marker, name in ((True, "^", "fixed"), (False, "o", "adjusted")):
            chosen = [p for p in points if (p["position_role"] == "fixed") == fixed]
            if chosen:
                size = 7 if fixed else 1 if many else 3
                east, north = zip(*(places[point["station"]] for point in chosen), strict=True)
                axes.plot(east, north, marker, color=INK, markersize=size, label=name)
        if uncertain := [point for point in points if point["major_mm"]]:
            per_mm = ellipse[1] / 1000 / unit
            largest = max(point["major_mm"] for point in uncertain) * per_mm
            times = round_down(ELLIPSE_SHARE * side / largest)
            widths, heights = (
                [2 * times * point[axis] * per_mm for point in uncertain]
                for axis in ("major_mm", "minor_mm")
            )
            ellipses = EllipseCollection(
                widths,
                heights,
                [90 - 0.9 * point["major_azimuth_gon"] for point in uncertain],
                units="xy",
                offsets=[places[point["station"]] for point in uncertain],
                offset_transform=axes.transData,
                facecolors="none",
                edgecolors=ACCENT,
                linewidths=0.6 if many else 1.4,
                zorder=3,
            )
            axes.add_collection(ellipses, autolim=False)
            centres, radii = np.array(ellipses.get_offsets()), np.array(widths)[:, None] / 2
            axes.update_datalim(np.vstack((centres - radii, centres + radii)))
            axes.plot([], [], color=ACCENT, label=f"{ellipse[0]} ellipse × {times:.10g}")
        _label_axes(axes, written)
        axes.set_aspect("equal", adjustable="datalim")
        axes.margins(0.04 if many else 0.08)
        axes.locator_params(nbins=5)
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=5, fontsize=9)
        name_points(axes, {code: places[code] for code in _by_rank(points, values)})
    return sheet


def for_list(values: Mapping[str, Any], factor: float, large: bool) -> Drawing:
    """Draw the plan of a coordinate list, whose ellipses are `factor` standard ones."""
    return network(values, height=6.6 if large else 4.0, ellipse=("95 %", factor))


def plan(values: Mapping[str, Any]) -> Drawing:
    return network(values, "planned")


def profile(values: Mapping[str, Any]) -> Drawing:
    """Draw the level surface flat, so that the ray sags by the bulge."""
    ray = Ray(*(values[key] for key in RAY))
    along = np.linspace(0, ray.length, 100)
    distances, tops = (
        np.array([row[key] for row in values["obstacles"]]) for key in ("distance_m", "top_m")
    )
    with drawing() as sheet:
        axes = sheet.axes
        axes.plot(along / 1000, ray.height(along), color=ACCENT, label="ray")
        if lift := values["raise_both_m"]:
            raised = ray.height(along) + lift
            axes.plot(along / 1000, raised, "--", color=ACCENT, lw=1, label="both ends raised")
        axes.plot(distances / 1000, tops, "^", color=WARM, label="top of an obstacle")
        floor = axes.get_ylim()[0]
        axes.vlines(distances / 1000, floor, tops, color=WARM, lw=1)
        axes.set(xlabel="From the instrument (km)", ylabel="Height (m)", ylim=(floor, None))
        legend_above(axes)
    return sheet
