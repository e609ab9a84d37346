"""The limits by which a form checks its numbers without a connection.

They are worked out here, from what the save path and the core check. The page only compares.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from django.db import models

from campaigns.forms.base import RecordForm
from campaigns.models import MetReading, Protocol, field_paths
from campaigns.models.base import target_of
from campaigns.models.grids import Grid, Kind
from reductions import units
from reductions.atmosphere import checks

Rule = dict[str, Any]
FULL_CIRCLE = {"gon": 400, "deg": 360}


def _span(limits: Sequence[float]) -> list[float | None]:
    return [round(limit, 9) if math.isfinite(limit) else None for limit in limits]


def _in_each(table: units.Units, **spans: Sequence[float]) -> dict[str, Rule]:
    return {
        key: {name: _span([unit.from_core(end) for end in span]) for name, span in spans.items()}
        | {"symbol": unit.symbol}
        for key, unit in table.items()
    }


_PRESSURE = {
    key: spans | {"pascals": units.PRESSURE[key].to_core(1.0)}
    for key, spans in _in_each(units.PRESSURE, possible=checks.POSSIBLE_PRESSURE).items()
}
_TEMPERATURE = _in_each(
    units.TEMPERATURE, possible=checks.POSSIBLE_TEMPERATURE, likely=checks.LIKELY_TEMPERATURE
)
_VAPOUR = _in_each(units.PRESSURE, possible=checks.POSSIBLE_VAPOUR)
# For each reading of the air: the field with its unit, and the limits in each unit.
AIR = {
    "pressure": ("pressure_unit", _PRESSURE),
    "vapour": ("vapour_unit", _VAPOUR),
    **dict.fromkeys(("dry", "wet", "psychrometer_dry"), ("temperature_unit", _TEMPERATURE)),
}


def _place_field(form: RecordForm, path: str) -> str | None:
    """Name the field that says where a pressure was read."""
    slots = form.record.weather_slots if isinstance(form.record, Protocol) else {}
    own = next((name for name in ("station", form.asks_first) if name in form.paths), None)
    return slots.get(path.partition(".")[0], own)


def _places(form: RecordForm, names: set[str]) -> dict[str, Rule]:
    """Return the height of each place that can be chosen, and the likely pressures there in Pa."""
    found = {}
    for model in {target_of(field_paths.field_at(type(form.record), name)) for name in names}:
        assert model
        rows: models.QuerySet[Any] = model.objects.all()
        rows = rows.filter(campaign=form.record.serializable_value("campaign"))
        for pk, height in rows.exclude(height_m=None).values_list("pk", "height_m"):
            likely = checks.likely_pressure(checks.standard_pressure(np.array(height)))
            found[str(pk)] = {"height": round(height), "likely": _span([*map(float, likely)])}
    return found


def _field_rule(form: RecordForm, path: str) -> Rule:
    field = field_paths.field_at(type(form.record), path)
    rule: Rule = {"label": str(form.fields[path].label), "needed": form.fields[path].required}
    if not isinstance(field, models.FloatField):
        return rule
    ends = {getattr(v, "code", ""): getattr(v, "limit_value", 0) for v in field.validators}
    span = (ends.get("min_value", -math.inf), ends.get("max_value", math.inf))
    if field.model is MetReading and field.name == "humidity_percent":
        span = checks.POSSIBLE_HUMIDITY
    rule |= {"number": True, "possible": _span(span)}
    unit, by_unit = AIR.get(field.name, ("", {}))
    if unit and (chooser := path.removesuffix(field.name) + unit) in form.paths:
        rule |= {"unitField": chooser, "units": by_unit}
        if field.name == "pressure":
            rule["placeField"] = _place_field(form, path)
    return rule


def _grid_rules(grid: Grid, path: str) -> Iterator[tuple[str, Rule]]:
    for cell in grid.cells:
        rule: Rule = {"label": cell.label}
        if cell.kind is Kind.ANGLE:
            circles = {unit: {"possible": [None, full]} for unit, full in FULL_CIRCLE.items()}
            rule |= {"unitField": "angle_unit", "units": circles}
        elif cell.kind in (Kind.NUMBER, Kind.WHOLE, Kind.NUMBERS):
            rule |= {"number": True, "several": cell.kind is Kind.NUMBERS}
            rule |= {"possible": _span(cell.limits), "symbol": cell.unit}
        yield f"{path}.*.{cell.name}", rule
    for name, inner in grid.grids.items():
        yield from _grid_rules(inner, f"{path}.*.{name}")


def limits_of(form: RecordForm) -> dict[str, Any]:
    """Return a rule for each path, with * for a row's place."""
    rules = {path: _field_rule(form, path) for path in form.paths}
    for name, bound in form.grids.items():
        rules.update(_grid_rules(bound.grid, name))
    named = {rule["placeField"] for rule in rules.values() if rule.get("placeField")}
    return {"rules": rules, "places": _places(form, named)}
