"""Plots as SVG that follows the page into light and dark."""

import base64
import io
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice, product
from typing import TYPE_CHECKING, Any

import numpy as np
from django.http import HttpResponse

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.transforms import Bbox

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
# Where a name is tried, in points of type: beside its point, and then at the end of a line.
WAYS = ((1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1.5), (0, -1.5), (1.5, 0), (-1.5, 0))
BESIDE, ON_A_LINE = 5, 14
MOST_TRIED = 2 * MOST_LABELS
# In pixels. Points that are nearer than this get one name between them.
SAME_PLACE = 2.0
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
    """Return axes to draw on; afterwards the drawing holds its SVG. Sizes in inches."""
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


def name_points(axes: "Axes", places: Mapping[str, tuple[float, float]]) -> None:
    """Name as many as there is room for, the first ones first. Call it when all else is drawn.

    No name lies on another, or nearer to another point than to its own.
    """
    figure = axes.get_figure(root=True)
    assert figure
    figure.draw_without_rendering()
    pixels = axes.transData.transform(list(places.values()))
    boxes: list[Bbox] = []
    passed = np.zeros(len(places), bool)
    rest = ((n, code) for n, code in enumerate(places) if not passed[n])
    for number, code in islice(rest, MOST_TRIED):
        same = np.abs(pixels - pixels[number]).max(axis=1) < SAME_PLACE
        passed |= same
        text = axes.annotate(label(code), places[code], (0, 0), textcoords="offset points")
        text.set(fontsize=9, in_layout=False)
        for far, (right, up) in product((BESIDE, ON_A_LINE), WAYS):
            text.set(
                position=(offset := (far * right, far * up)),
                ha="left" if right > 0 else "right" if right else "center",
                va="bottom" if up > 0 else "top" if up else "center",
            )
            box = text.get_window_extent().padded(1)
            gaps = np.linalg.norm(np.clip(pixels, box.min, box.max) - pixels, axis=1)
            clear = 1.5 * gaps[number] if far == BESIDE else gaps[number] / 2
            inside = axes.bbox.containsx(box.x0) and axes.bbox.containsx(box.x1)
            if inside and np.all(gaps[~same] > clear) and not box.count_overlaps(boxes):
                boxes.append(box)
                break
        else:
            text.remove()
            continue
        if far == ON_A_LINE:
            line = {"arrowstyle": "-", "color": INK, "linewidth": 0.5, "shrinkA": 0}
            axes.annotate("", places[code], offset, textcoords="offset points", arrowprops=line)
        if len(boxes) == MOST_LABELS:
            break
