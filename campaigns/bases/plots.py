"""Each wire's calibrations over time, and its deviation from the mean."""

import datetime as dt
from collections.abc import Mapping
from typing import Any

from campaigns.documents.canvas import ACCENT, FAINT, Drawing, drawing, label


def calibrations(values: Mapping[str, Any]) -> Drawing:
    with drawing() as sheet:
        axes = sheet.axes
        for wire in (wire for wire in values["wires"] if wire["calibrations"]):
            days: Any = [dt.date.fromisoformat(c["date"]) for c in wire["calibrations"]]
            excesses = [calibration["excess_um"] for calibration in wire["calibrations"]]
            axes.plot(days, excesses, "o-", color=ACCENT, markersize=4, linewidth=0.8)
            axes.annotate(
                label(wire["wire"]),
                (days[-1], excesses[-1]),
                (5, -3),
                textcoords="offset points",
                fontsize=8,
            )
        axes.margins(x=0.1)
        axes.set(ylabel="Excess of the wire (µm)")
    return sheet


def deviations(values: Mapping[str, Any]) -> Drawing:
    wires = values["wires"]
    with drawing() as sheet:
        sheet.axes.axhline(0, color=FAINT, linewidth=1)
        sheet.axes.bar(
            range(len(wires)), [wire["deviation_mm"] for wire in wires], 0.5, color=ACCENT
        )
        sheet.axes.set_xticks(
            range(len(wires)), [f"{label(w['wire'])}\np = {w['weight']:g}" for w in wires]
        )
        sheet.axes.set(ylabel="From the weighted mean (mm)")
    return sheet
