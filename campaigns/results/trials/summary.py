"""What a comparison of conventions found: by part of the convention, by step and by side."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from campaigns import registry
from campaigns.documents.canvas import ACCENT, INK, Drawing, drawing
from campaigns.models import Trial
from campaigns.models.convention import convention_named
from campaigns.results.sides import sides_of
from campaigns.results.trials.compare import differences
from reductions.conventions import Convention, Part

Row = dict[str, Any]


@dataclass(frozen=True)
class Summary:
    parts: list[Row]
    steps: list[Row]
    sides: list[Row]


def _sizes(changes: Sequence[float], unit: str) -> Row:
    """Sum up changes; those in metres become millimetres."""
    factor, unit = (1000, "mm") if unit == "m" else (1, unit)
    mean, largest = fmean(changes) * factor, max(changes, key=abs) * factor
    return {"count": len(changes), "mean": mean, "largest": largest, "unit": unit}


def _worded(convention: Convention, part: Part) -> str:
    value = convention.value(part)
    return part.choices[str(value)] if part.choices else f"{value:.10g} {part.unit}".strip()


def _parts(trial: Trial, effects: dict[tuple[str, str, str], list[float]]) -> list[Row]:
    old, new = convention_named(trial.old_convention), convention_named(trial.new_convention)
    rows = []
    for part in (registry.parts[name] for name in differences(old, new)):
        what = {"part": part.name, "label": part.label}
        what |= {"old": _worded(old, part), "new": _worded(new, part)}
        rows += [
            what | {"figure": figure} | _sizes(changes, unit)
            for (name, figure, unit), changes in effects.items()
            if name == part.name
        ] or [what | {"figure": "", "count": 0, "mean": None, "largest": None, "unit": ""}]
    return sorted(rows, key=lambda row: -abs(row["largest"] or 0))


def summarise(trial: Trial) -> Summary:
    effects: dict[tuple[str, str, str], list[float]] = defaultdict(list)
    steps: dict[tuple[Any, ...], list[float]] = defaultdict(list)
    sides: dict[str, list[list[float]]] = defaultdict(list)
    for row in trial.rows.filter(done=True).defer("values").iterator():
        for name, effect in row.effects.items():
            effects[name, row.figure, row.unit].append(effect)
        for label, unit, old_formula, old, new_formula, new in row.steps:
            steps[label, unit, old_formula, new_formula].append((new or 0) - (old or 0))
        if row.side:
            sides[row.side[0]].append(row.side[1:])
    by_side = []
    for side in (side for side in sides_of(trial.campaign_id) if side.key in sides):
        old, new = map(fmean, zip(*sides[side.key], strict=True))
        by_side.append(
            {
                "side": str(side),
                "quantity": f"{side.method_title}, {side.quantity_title}",
                "count": len(sides[side.key]),
            }
            | {"old_m": old, "new_m": new, "change_mm": (new - old) * 1000}
            | {"change_ppm": (new / old - 1) * 1e6}
        )
    by_step = [
        {"label": label, "old_formula": old_formula, "new_formula": new_formula}
        | _sizes(changes, unit)
        for (label, unit, old_formula, new_formula), changes in steps.items()
    ]
    return Summary(_parts(trial, effects), by_step, by_side)


def plot(trial: Trial) -> Drawing:
    lengths = trial.rows.filter(unit="m", old__isnull=False, new__isnull=False)
    pairs: list[Any] = list(lengths.values_list("old", "new"))
    with drawing() as sheet:
        sheet.axes.axhline(0, color=INK, linewidth=0.8)
        changes = [(new - old) * 1000 for old, new in pairs]
        many = len(pairs) > 2000
        sheet.axes.plot(
            [old / 1000 for old, _ in pairs],
            changes,
            "o",
            color=ACCENT,
            markersize=3,
            rasterized=many,
        )
        sheet.axes.set(xlabel="Length (km)", ylabel="New minus old (mm)")
    return sheet
