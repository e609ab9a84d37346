"""Plots as SVG that follows the page into light and dark."""

import base64
import io
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from django.http import HttpResponse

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
