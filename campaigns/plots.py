"""Plots as SVG that follows the page into light and dark."""

import base64
import io
import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from django.http import HttpResponse

from campaigns.display import fixed
from campaigns.models import Station
from campaigns.repeats import Side

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK, FAINT, ACCENT, WARM = "#1c2227", "#c3cad0", "#0b5c8a", "#a34a00"
IN_THE_DARK = {INK: "#e4e8eb", FAINT: "#4a545c", ACCENT: "#74bdec", WARM: "#f2a661"}
STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "feldbuch",
    "text.parse_math": False,
    "font.size": 10,
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-9, 9),
    "axes.edgecolor": FAINT,
    "date.converter": "concise",
    "legend.frameon": False,
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.color", "ytick.color"), INK),
}
MOST_LABELS = 60
# Matplotlib's settings are global, and the server has many threads.
_drawing = threading.Lock()


@dataclass
class Drawing:
    axes: "Axes"
    svg: str = ""
    # The same in its light colours only.
    paper_svg: str = ""

    @property
    def data_url(self) -> str:
        return f"data:image/svg+xml;base64,{base64.b64encode(self.paper_svg.encode()).decode()}"

    def png(self, legible: Callable[[str], str]) -> bytes:
        """Draw it for a PDF, with its words as `legible` spells them."""
        import matplotlib
        from matplotlib.text import Text

        figure, file = self.axes.get_figure(root=True), io.BytesIO()
        assert figure
        with _drawing, matplotlib.rc_context(STYLE):
            for text in figure.findobj(Text):
                text.set_text("\n".join(map(legible, text.get_text().split("\n"))))
            figure.savefig(file, format="png", dpi=180)
        return file.getvalue()

    def response(self) -> HttpResponse:
        return HttpResponse(self.svg, content_type="image/svg+xml")


@contextmanager
def drawing(width: float = 6.0, height: float = 3.4) -> Iterator[Drawing]:
    """Give axes to draw on; afterwards the drawing holds its SVG. Sizes in inches."""
    # Imported late: it would add half a second to every command.
    import matplotlib
    from matplotlib.figure import Figure

    with _drawing, matplotlib.rc_context(STYLE):
        figure = Figure(figsize=(width, height), layout="constrained")
        sheet = Drawing(figure.add_subplot())
        yield sheet
        text = io.StringIO()
        figure.savefig(text, format="svg", transparent=True, metadata={"Date": None})
    svg, dark = text.getvalue(), ""
    sheet.paper_svg = svg
    for place, (light, night) in enumerate(IN_THE_DARK.items()):
        svg = svg.replace(f": {light}", f": var(--c{place}, {light})")
        dark += f"--c{place}:{night};"
    style = f"<style>@media (prefers-color-scheme: dark){{:root{{{dark}}}}}</style>"
    sheet.svg = svg.replace("<defs>", f"<defs>{style}", 1)


def legend_above(axes: "Axes") -> None:
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4)


def label(text: object) -> str:
    """Drop the control characters that XML cannot hold."""
    return "".join(character for character in str(text) if character.isprintable())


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
