"""The plan of a campaign's stations, and the repeats of a side."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from campaigns.documents.canvas import (
    ACCENT,
    FAINT,
    INK,
    MOST_LABELS,
    Drawing,
    drawing,
    label,
    legend_above,
)
from campaigns.documents.numbers import fixed
from campaigns.models import Station
from campaigns.results.sides import Side


def station_plot(stations: Sequence[Station], sides: Sequence[Side]) -> Drawing:
    places = {
        s.pk: (s.east_m, s.north_m)
        for s in stations
        if s.east_m is not None and s.north_m is not None
    }
    with drawing(6.0, 5.0) as sheet:
        axes = sheet.axes
        # One line with gaps: thousands of lines would take seconds.
        path: list[tuple[float, float]] = []
        for side in sides:
            if side.from_station.pk in places and side.to_station.pk in places:
                path += places[side.from_station.pk], places[side.to_station.pk], (math.nan,) * 2
        if path:
            axes.plot(*zip(*path, strict=True), color=ACCENT, linewidth=1)
        for eccentric, marker, size in ((False, "^", 8), (True, "o", 3)):
            chosen = [s for s in stations if s.pk in places and bool(s.centre_id) == eccentric]
            if chosen:
                points = zip(*(places[station.pk] for station in chosen), strict=True)
                axes.plot(*points, marker, color=INK, markersize=size)
        for station in stations if len(places) <= MOST_LABELS else ():
            if station.pk in places and not station.centre_id:
                axes.annotate(
                    label(station)[:30],
                    places[station.pk],
                    xytext=(0, 8),
                    textcoords="offset points",
                    horizontalalignment="center",
                    fontsize=9,
                )
        axes.set(xlabel="East (m)", ylabel="North (m)")
        axes.set_aspect("equal", adjustable="datalim")
        axes.margins(0.22, 0.08)
        axes.locator_params(nbins=4)
    return sheet


@dataclass(frozen=True)
class Repeat:
    """One value of a side, in metres."""

    value: float
    uncertainty: float
    excluded: bool


def repeats_plot(repeats: Sequence[Repeat], mean: float, scatter: float | None) -> Drawing:
    """Plot departures from the mean in mm. Excluded values keep their number, but are not drawn."""
    counted = [(place, r) for place, r in enumerate(repeats, 1) if not r.excluded]
    with drawing() as sheet:
        axes = sheet.axes
        if scatter:
            band = scatter * 1000
            axes.axhspan(-band, band, color=FAINT, alpha=0.4, linewidth=0, label="± scatter")
        axes.axhline(0, color=INK, linewidth=0.8)
        axes.errorbar(
            [place for place, _ in counted],
            [(repeat.value - mean) * 1000 for _, repeat in counted],
            [repeat.uncertainty * 1000 for _, repeat in counted],
            fmt="o",
            color=ACCENT,
            markersize=4,
            linewidth=0.8,
            label="repeat ± its uncertainty",
        )
        axes.set(xlabel="Repeat, in order of time", ylabel=f"mm from {fixed(mean, 4)} m")
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)
        legend_above(axes)
    return sheet
