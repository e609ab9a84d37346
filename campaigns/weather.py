"""From stored met readings to the core's input: sensors, calibrations and the stations' logs."""

import datetime as dt
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

import numpy as np

from campaigns.catalogue import Catalogue
from campaigns.evaluation import Evaluation, optional, take_trace
from campaigns.models import Campaign, MetReading, Station
from campaigns.models.weather import log_key
from campaigns.registry import InstrumentKind
from reductions import units
from reductions.arrays import from_rows
from reductions.atmosphere.checks import check_readings
from reductions.atmosphere.readings import Readings, air_from
from reductions.parameters import Parameter
from reductions.steps import Trace

# Readings further apart are not interpolated; past WIDE_GAP they are, with a warning.
WIDEST_GAP = dt.timedelta(hours=3)
WIDE_GAP = dt.timedelta(hours=1)
# A reading on one side only may stand in up to NEAREST; past NEAR, with a warning.
NEAREST = dt.timedelta(minutes=30)
NEAR = dt.timedelta(minutes=10)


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
    """Give one row of `Readings`, and note on `evaluation` what it rests on."""
    station = catalogue.get(Station, reading.station_id)
    degrees = units.TEMPERATURE[reading.temperature_unit]
    evaluation.rests_on(reading, f"Weather at {station}, {reading.when}")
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
        if reading.protocol_id is None and not (
            reading.date and reading.time and _is_usable(reading)
        ):
            message = "Without date, time, pressure and dry bulb it cannot serve as a log entry."
            evaluation.warn("log", "", message)
        if reading.time.startswith("24"):
            evaluation.check_clock(reading)
    return evaluations


def _is_usable(reading: MetReading) -> bool:
    return reading.pressure is not None and reading.dry is not None and not reading.excluded


def _days_around(moment: dt.datetime) -> set[dt.date]:
    # A little more than the widest gap, for 24:00 and for a change of the clocks.
    reach = WIDEST_GAP + dt.timedelta(minutes=61)
    return {(moment - reach).date(), (moment + reach).date()}


def _minutes(seconds: float) -> str:
    return f"{seconds / 60:.0f} minutes"


@dataclass(frozen=True)
class Entry:
    seconds: float
    reading: MetReading


class Logs:
    """The met logs of some stations around some moments. Typed readings count as entries too."""

    def __init__(
        self,
        campaign: Campaign,
        wanted: Iterable[tuple[UUID, dt.datetime]],
        typed: Iterable[MetReading],
        catalogue: Catalogue,
    ) -> None:
        self.catalogue, self.zone = catalogue, campaign.zone
        days = {(station, day) for station, moment in wanted for day in _days_around(moment)}
        readings: dict[UUID, MetReading] = {}
        if days and catalogue.stored:
            readings = MetReading.objects.filter(
                station__in={station for station, _ in days}, date__in={day for _, day in days}
            ).in_bulk()
        readings.update({reading.pk: reading for reading in typed})
        self.entries: dict[UUID, list[Entry]] = defaultdict(list)
        for reading in sorted(readings.values(), key=lambda r: (r.created_at, r.pk)):
            wanted_here = (reading.station_id, reading.date) in days and _is_usable(reading)
            if wanted_here and (moment := reading.moment(campaign.zone)):
                self.entries[reading.station_id].append(Entry(moment.timestamp(), reading))
        for entries in self.entries.values():
            entries.sort(key=lambda entry: entry.seconds)
        catalogue.add(entry.reading for entries in self.entries.values() for entry in entries)

    def weather(
        self, station: Station, moment: dt.datetime, evaluation: Evaluation, prefix: str
    ) -> dict[str, Any]:
        """Give `earlier`, `later` and `fraction` for a moment, or nothing if the log is silent."""
        for day in _days_around(moment):
            evaluation.sources[log_key(station.pk, day)] = None
        entries, now = self.entries[station.pk], moment.timestamp()
        place = bisect_left(entries, now, key=lambda entry: entry.seconds)
        around = entries[max(place - 1, 0) : place + 1]
        if not around:
            return {}

        def row(entry: Entry) -> dict[str, Any]:
            return reading_row(entry.reading, self.catalogue, evaluation, prefix)

        def warn(text: str) -> None:
            evaluation.warn("log", f"{prefix}pressure", f"Met log of {station.title}: {text}")

        if moment.utcoffset() != moment.replace(fold=1).utcoffset():
            warn("the clocks changed at this hour, so the order of its entries is in doubt.")
        nearest = min(around, key=lambda entry: abs(entry.seconds - now))
        away, gap = abs(nearest.seconds - now), around[-1].seconds - around[0].seconds
        if away and 0 < gap <= WIDEST_GAP.total_seconds():
            if gap > WIDE_GAP.total_seconds():
                warn(f"the two readings around this time lie {_minutes(gap)} apart.")
            fraction = (now - around[0].seconds) / gap
            return {"earlier": row(around[0]), "later": row(around[1]), "fraction": fraction}
        if away > NEAREST.total_seconds():
            return {}
        if away > NEAR.total_seconds():
            warn(f"the only reading near this time is {_minutes(away)} away, and is used as it is.")
        return {"earlier": row(nearest)}
