"""The ladder, the temperature along the line, and the scatter of the evenings."""

from collections.abc import Mapping
from typing import Any

from campaigns.documents.canvas import (
    ACCENT,
    FAINT,
    INK,
    WARM,
    Drawing,
    drawing,
    label,
    legend_above,
)

WAYS = {"inward": ("<", ACCENT), "outward": (">", WARM), "": ("o", INK)}


def _zero_line(sheet: Drawing, stages: list[str]) -> None:
    sheet.axes.axhline(0, color=FAINT, linewidth=1, zorder=0)
    sheet.axes.set_xticks(range(len(stages)), stages)
    sheet.axes.set_xlim(-0.5, len(stages) - 0.5)


def ladder(values: Mapping[str, Any]) -> Drawing:
    """Each observation against its stage's mean, in ppm, which makes the stages comparable."""
    stages = {
        stage["far_mirror_m"]: (at, stage["excess_um"]) for at, stage in enumerate(values["stages"])
    }
    with drawing() as sheet:
        _zero_line(sheet, [f"{far:g} m\n{excess:+.1f} µm" for far, (_, excess) in stages.items()])
        for direction, (marker, colour) in WAYS.items():
            points = [
                (stages[far][0], (o["excess_um"] - stages[far][1]) / far)
                for o in values["observations"]
                if o["direction"] == direction and (far := o["far_mirror_m"])
            ]
            if points:
                sheet.axes.plot(
                    *zip(*points, strict=True),
                    marker,
                    color=colour,
                    label=direction or "observation",
                )
        sheet.axes.set(ylabel="From the stage's mean (ppm)")
        legend_above(sheet.axes)
    return sheet


def temperatures(values: Mapping[str, Any]) -> Drawing:
    with drawing() as sheet:
        axes, named = sheet.axes, set()
        for observation in values["observations"]:
            direction = observation["direction"]
            points = [(t["position_m"], t["temperature_c"]) for t in observation["temperatures"]]
            name = None if direction in named else direction or "observation"
            axes.plot(
                *zip(*points, strict=True),
                ".-",
                color=WAYS[direction][1],
                linewidth=0.8,
                label=name,
            )
            axes.annotate(
                str(observation["number"]),
                points[-1],
                (4, 0),
                textcoords="offset points",
                fontsize=8,
                verticalalignment="center",
            )
            named.add(direction)
        # The stages multiply, so a plain scale would squeeze the short ones into the corner.
        axes.set_xscale("symlog", linthresh=1, linscale=0.4)
        rungs = [
            0,
            *sorted(
                {o[k] for o in values["observations"] for k in ("middle_mirror_m", "far_mirror_m")}
            ),
        ]
        axes.minorticks_off()
        axes.set_xticks(rungs, [f"{rung:g}" for rung in rungs])
        axes.set(
            xlabel="From the zero mirror (m)",
            ylabel="Corrected temperature (°C)",
            xlim=(-0.1, rungs[-1] * 1.4),
        )
        legend_above(axes)
    return sheet


def evenings(values: Mapping[str, Any]) -> Drawing:
    """Each evening against its stage's plain mean; a larger dot has more weight."""
    rungs = sorted({stage["far_mirror_m"] for stage in values["stages"]})
    setups = list(dict.fromkeys(stage["setup"] for stage in values["stages"]))
    heaviest = max(night["weight"] for stage in values["stages"] for night in stage["evenings"])
    with drawing() as sheet:
        _zero_line(sheet, [f"{rung:g} m" for rung in rungs])
        for number, setup in enumerate(setups):
            beside = 0.4 * (number - (len(setups) - 1) / 2) / len(setups)
            x, y, size = zip(
                *(
                    (
                        rungs.index(stage["far_mirror_m"]) + beside,
                        night["centred_excess_um"] - stage["plain_mean_um"],
                        8 + 40 * night["weight"] / heaviest,
                    )
                    for stage in values["stages"]
                    if stage["setup"] == setup
                    for night in stage["evenings"]
                ),
                strict=True,
            )
            colour, marker = (ACCENT, WARM, INK)[number % 3], "osD^"[number % 4]
            sheet.axes.scatter(
                x,
                y,
                size,
                color=colour,
                marker=marker,
                alpha=0.8,
                linewidths=0,
                label=f" {label(setup)}",
            )
        sheet.axes.set(
            xlabel="Stage; a larger dot has more weight", ylabel="Evening, from the plain mean (µm)"
        )
        legend_above(sheet.axes)
    return sheet
