"""From stored met readings to the core's input, with their sensors' calibrations."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from campaigns.evaluation import Evaluation, optional, take_trace
from campaigns.models import MetReading, Station
from campaigns.models.prefetch import Catalogue
from campaigns.registry import InstrumentKind
from reductions import units
from reductions.arrays import from_rows
from reductions.atmosphere.checks import check_pressure, check_readings
from reductions.atmosphere.readings import Readings, air_from
from reductions.parameters import Parameter
from reductions.steps import Trace


def _sensor(name: str, suffix: str, unit: str, limit: float) -> InstrumentKind:
    hint = "Added to the reading."
    correction = Parameter(
        f"correction_{suffix}", "Correction", unit, (-limit, limit), required=True, hint=hint
    )
    uncertainty = Parameter(f"uncertainty_{suffix}", "Standard uncertainty", unit, (0, limit))
    return InstrumentKind(name, name.capitalize(), calibration=(correction, uncertainty))


SENSOR_KINDS = (
    _sensor("barometer", "hpa", "hPa", 50),
    _sensor("thermometer", "k", "K", 10),
    _sensor("hygrometer", "percent", "%", 30),
)
# For each sensor: the quantity in the core, and its calibration's suffix and factor.
_CORRECTS = {
    "barometer": ("pressure", "hpa", units.HECTOPASCAL),
    "thermometer": ("dry", "k", 1.0),
    "wet_thermometer": ("wet", "k", 1.0),
    "hygrometer": ("humidity", "percent", 1.0),
}


def in_core(value: float | None, unit: units.Unit) -> float | None:
    return None if value is None else unit.to_core(value)


def scaled(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor


def reading_row(
    reading: MetReading,
    catalogue: Catalogue,
    evaluation: Evaluation,
    prefix: str = "",
    height: float | None = None,
) -> dict[str, Any]:
    """Return one row of `Readings`, and note on `evaluation` what it depends on."""
    station = catalogue.get(Station, reading.station_id)
    degrees = units.TEMPERATURE[reading.temperature_unit]
    evaluation.depends_on(reading, f"Weather at {station}, {reading.when}")
    row = {
        "place": station.title,
        "height": station.height_m if height is None else height,
        "pressure_unit": reading.pressure_unit,
        "temperature_unit": reading.temperature_unit,
        "vapour_unit": reading.vapour_unit,
        "pressure": in_core(reading.pressure, units.PRESSURE[reading.pressure_unit]),
        "dry": in_core(reading.dry, degrees),
        "wet": in_core(reading.wet, degrees),
        "psychrometer_dry": in_core(reading.psychrometer_dry, degrees),
        "humidity": reading.humidity_percent,
        "vapour": in_core(reading.vapour, units.PRESSURE[reading.vapour_unit]),
        "vapour_assumed": reading.vapour_assumed and reading.vapour is not None,
    }
    for sensor, (quantity, suffix, factor) in _CORRECTS.items():
        if row[quantity] is not None and (pk := getattr(reading, f"{sensor}_id")):
            values = evaluation.calibration(catalogue, pk, reading.date, prefix + sensor)
            for name in ("correction", "uncertainty"):
                row[f"{quantity}_{name}"] = scaled(values.get(f"{name}_{suffix}"), factor)
    return row


@np.errstate(all="ignore")
def evaluate_readings(readings: Sequence[MetReading], catalogue: Catalogue) -> list[Evaluation]:
    """Correct and check met readings of one campaign, each by itself."""
    evaluations = [Evaluation() for _ in readings]
    pairs = list(zip(readings, evaluations, strict=True))
    columns = from_rows(Readings, [reading_row(r, catalogue, e) for r, e in pairs])
    convention = catalogue.convention(catalogue.campaign_of(readings[0]))
    air, trace = air_from(columns, convention), Trace(len(readings))
    check_readings(columns, air, convention, trace)
    take_trace(evaluations, trace)
    for row, (reading, evaluation) in enumerate(pairs):
        evaluation.values = {
            "pressure_hpa": optional(air.pressure[row] / units.HECTOPASCAL),
            "temperature_c": optional(air.temperature[row]),
            "vapour_hpa": optional(air.vapour[row] / units.HECTOPASCAL),
        }
        if reading.protocol_id is None and not reading.can_serve_the_log:
            message = "To serve the log it needs a date and a time, and a wet bulb its dry bulb."
            evaluation.warn("log", "", message)
        if reading.time.startswith("24"):
            evaluation.check_clock(reading)
    return evaluations


def checked_pressure(
    value: float | None,
    unit: str,
    place: str,
    height: float | None,
    field: str,
    evaluation: Evaluation,
) -> float | None:
    """Return in Pa a pressure that is no part of a met reading, after the same checks."""
    pascals = in_core(value, units.PRESSURE[unit])
    row = {"place": place, "height": height, "pressure": pascals, "pressure_unit": unit}
    trace = Trace(1)
    check_pressure(from_rows(Readings, [row]), trace, field)
    take_trace([evaluation], trace)
    return pascals
