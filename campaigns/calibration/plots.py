"""The residuals of a calibration, for its page and its certificate."""

from collections.abc import Mapping
from typing import Any

from campaigns.documents.canvas import ACCENT, INK, Drawing, drawing


def residuals(values: Mapping[str, Any]) -> Drawing:
    lines = [line for line in values["lines"] if line["residual_mm"] is not None]
    title = "Known − measured" if values["procedure"] == "simplified" else "Residual"
    with drawing(6.0, 2.6) as sheet:
        axes = sheet.axes
        axes.axhline(0, color=INK, linewidth=0.8)
        points = ([line[key] for line in lines] for key in ("distance_m", "residual_mm"))
        axes.plot(*points, "o", color=ACCENT, markersize=4)
        axes.set(xlabel="Distance (m)", ylabel=f"{title} (mm)")
    return sheet
