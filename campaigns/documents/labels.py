"""Names beside the points of a plot: none on another, and none nearer to another point."""

from collections.abc import Mapping
from itertools import islice, product
from typing import TYPE_CHECKING

import numpy as np

from campaigns.documents.canvas import INK, MOST_LABELS, label

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.transforms import Bbox

# Where a name is tried, in points of type: beside its point, and then at the end of a line.
WAYS = ((1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1.5), (0, -1.5), (1.5, 0), (-1.5, 0))
BESIDE, ON_A_LINE = 5, 14
MOST_TRIED = 2 * MOST_LABELS
# In pixels. Points that are nearer than this get one name between them.
SAME_PLACE = 2.0


def name_points(axes: "Axes", places: Mapping[str, tuple[float, float]]) -> None:
    """Name as many as there is room for, the first ones first. Call it when all else is drawn."""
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
