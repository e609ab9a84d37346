"""The ground swing of a Tellurometer, and the profile of a sounding."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from campaigns.documents.canvas import ACCENT, FAINT, INK, Drawing, drawing, legend_above
from campaigns.edm.evaluation.soundings import profile_of


def ground_swing(values: Mapping[str, Any]) -> Drawing:
    curve = [(point["setting"], point["departure_ns"]) for point in values["ground_swing"]]
    with drawing() as sheet:
        sheet.axes.axhline(0, color=FAINT, linewidth=1)
        sheet.axes.plot(*zip(*curve, strict=True), "o-", color=ACCENT, markersize=4, linewidth=0.8)
        sheet.axes.set(xlabel="Carrier setting", ylabel="From the mean time (ns)")
    return sheet


def profile(values: Mapping[str, Any]) -> Drawing:
    heights = [point["height_m"] for point in values["points"]]
    sounded = [point["refractivity_ppm"] for point in values["points"]]
    between, fitted = np.linspace(min(heights), max(heights)), profile_of(values)
    with drawing() as sheet:
        sheet.axes.plot([fitted.at(h) for h in between], between, color=ACCENT, label="parabola")
        sheet.axes.plot(sounded, heights, "o", color=INK, markersize=4, label="sounded")
        sheet.axes.set(xlabel="Refractivity N (ppm)", ylabel="Height (m)")
        legend_above(sheet.axes)
    return sheet
