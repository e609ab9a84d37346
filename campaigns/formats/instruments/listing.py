"""A survey as flat rows, with every value in the unit that its key names."""

from collections.abc import Callable, Iterator
from typing import Any

from campaigns.formats.instruments.survey import Air, Angle, Length, Survey
from reductions import units

Row = dict[str, Any]


def _metres(length: Length | None) -> float | None:
    return None if length is None else length.metres


def _gon(angle: Angle | None) -> float | None:
    return None if angle is None else angle.gon


def _in(table: units.Units, value: float | None, unit: str, wanted: str) -> float | None:
    if value is None or unit == wanted:
        return value
    return table[wanted].from_core(table[unit].to_core(value))


def _weather(air: Air | None, prefix: str = "") -> Row:
    air = air or Air()
    return {
        f"{prefix}temperature_c": _in(
            units.TEMPERATURE, air.temperature, air.temperature_unit, "c"
        ),
        f"{prefix}pressure_hpa": _in(units.PRESSURE, air.pressure, air.pressure_unit, "hpa"),
        f"{prefix}humidity_percent": air.humidity_percent,
    }


def shots(survey: Survey) -> Iterator[Row]:
    for number, setup in enumerate((setup for setup in survey.setups if setup.shots), 1):
        for shot in setup.shots:
            yield {
                "from_station": setup.station,
                "to_station": shot.target or None,
                "direction_gon": _gon(shot.direction),
                "zenith_gon": _gon(shot.zenith),
                "slope_distance_m": _metres(shot.slope_distance),
                "horizontal_distance_m": _metres(shot.horizontal_distance),
                "height_difference_m": _metres(shot.height_difference),
                "instrument_height_m": _metres(shot.instrument_height),
                "target_height_m": _metres(shot.target_height),
                "ppm": shot.ppm,
                "ppm_applied": shot.ppm_applied,
                "prism_constant_m": shot.prism_constant_m,
                "prism_constant_applied": shot.prism_constant_applied,
                **_weather(shot.air),
                **_weather(shot.air_at_target, "target_"),
                "date": shot.date.isoformat() if shot.date else None,
                "time": shot.time or None,
                "code": shot.code or None,
                "withdrawn": shot.withdrawn,
                "remark": shot.remark or None,
                "setup": number,
                "line": shot.line,
            }


def points(survey: Survey) -> Iterator[Row]:
    for point in survey.points:
        yield {
            "name": point.name or None,
            "east_m": _metres(point.east),
            "north_m": _metres(point.north),
            "height_m": _metres(point.height),
            "height_sigma_m": _metres(point.height_sigma),
            "code": point.code or None,
            "computed": point.computed,
            "line": point.line,
        }


def levels(survey: Survey) -> Iterator[Row]:
    for reading in survey.staff_readings:
        yield {
            "point": reading.point or None,
            "sight": reading.sight or None,
            "reading_m": reading.reading.metres,
            "distance_m": _metres(reading.distance),
            "count": reading.count,
            "scatter_m": _metres(reading.scatter),
            "line": reading.line,
        }


LISTS: dict[str, Callable[[Survey], Iterator[Row]]] = {
    "shots": shots,
    "points": points,
    "levels": levels,
}
