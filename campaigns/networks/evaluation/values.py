"""An adjustment as the values of a reduction: tables of rows whose keys name their units."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from campaigns.evaluation import optional
from campaigns.models import Station
from campaigns.models.prefetch import Catalogue
from campaigns.networks.evaluation.assembling import Assembled
from campaigns.networks.evaluation.gathering import Entry
from reductions.arrays import Array
from reductions.networks.earth import sights
from reductions.networks.model import NONE, Adjustment, Kind, Role
from reductions.units import ARCSECOND, CENTESIMAL_SECOND, DEGREE, GON, MILLIMETRE, PPM

Row = dict[str, Any]
SIZES = {
    "m": 1.0,
    "mm": MILLIMETRE,
    "gon": GON,
    "cc": CENTESIMAL_SECOND,
    "deg": DEGREE,
    "arcsec": ARCSECOND,
}
# The keys of an observation's row whose values are in its `unit`, and in its `small_unit`.
IN_UNIT = ("observed", "adjusted", "angle", "bearing")
IN_SMALL_UNIT = (
    "sigma",
    "reduction",
    "residual",
    "adjusted_sigma",
    "smallest_blunder",
    "blunder",
    "misclosure",
    "expected",
)
WITH_ANGLES = ("observations", "outliers", "excluded", "traverses", "traverse_legs")


@dataclass(frozen=True)
class Describer:
    """Words an entry. A value is in `unit`, and whatever is small beside it in `small_unit`."""

    catalogue: Catalogue
    in_gon: bool

    @property
    def angle_units(self) -> tuple[str, str]:
        return ("gon", "cc") if self.in_gon else ("deg", "arcsec")

    def __call__(self, entry: Entry) -> Row:
        unit, small = self.angle_units if entry.kind.is_angle else ("m", "mm")
        ends = {"from": entry.station, "to": entry.target, "backsight": entry.backsight}
        return {
            "key": entry.key,
            "kind": entry.kind.name.lower(),
            **{end: pk and self.catalogue.get(Station, pk).code for end, pk in ends.items()},
            "source": entry.source,
            "link": entry.link,
            "unit": unit,
            "small_unit": small,
            "observed": entry.value / SIZES[unit],
            "sigma": entry.sigma / SIZES[small],
        }


def _named(names: Sequence[str], values: Array, unit: float = 1.0) -> Row:
    return {name: optional(value / unit) for name, value in zip(names, values, strict=True)}


def _points(whole: Assembled, found: Adjustment) -> Iterator[Row]:
    points = whole.network.points
    for number, station in enumerate(whole.stations):
        place, start = found.coordinates[number], points.coordinates[number]
        yield {
            "station": station.code,
            "name": station.name,
            "link": station.get_absolute_url(),
            "position_role": Role(points.position_role[number]).name.lower(),
            "height_role": Role(points.height_role[number]).name.lower(),
            **_named(("east_m", "north_m", "height_m"), place),
            **_named(("start_east_m", "start_north_m", "start_height_m"), start),
            **_named(
                ("sigma_east_mm", "sigma_north_mm", "sigma_height_mm"),
                found.sigmas[number],
                MILLIMETRE,
            ),
            **_named(("major_mm", "minor_mm"), found.ellipses[number, :2], MILLIMETRE),
            "major_azimuth_gon": optional(found.ellipses[number, 2] / GON),
        }


def _observations(
    whole: Assembled, found: Adjustment, reductions: Array, describe: Describer
) -> Iterator[Row]:
    small = np.column_stack(
        (reductions, found.residuals, found.adjusted_sigmas, found.smallest_blunder)
    )
    suspects = {outlier.observation for outlier in found.outliers}
    orientations = whole.network.observations.orientation.tolist()
    for number, entry in enumerate(whole.entries):
        row = describe(entry)
        yield row | {
            "adjusted": optional((entry.value + found.residuals[number]) / SIZES[row["unit"]]),
            **_named(
                ("reduction", "residual", "adjusted_sigma", "smallest_blunder"),
                small[number],
                SIZES[row["small_unit"]],
            ),
            "redundancy": optional(found.redundancy[number]),
            "studentised": optional(found.studentised[number]),
            "suspect": number in suspects,
            "set": None if orientations[number] == NONE else orientations[number] + 1,
            "instrument_height_m": entry.instrument_height,
            "target_height_m": entry.target_height,
        }


def _sides(whole: Assembled, found: Adjustment) -> Iterator[Row]:
    if not whole.sides:
        return
    start, end = np.array(whole.sides).T
    arcs = sights(whole.earth, found.coordinates, start, end).arc if whole.earth else start * np.nan
    for (one, other), (length, sigma), arc in zip(whole.sides, found.sides, arcs, strict=True):
        yield {
            "from": whole.stations[one].code,
            "to": whole.stations[other].code,
            "plane_m": optional(length),
            "ellipsoidal_m": optional(arc),
            "sigma_mm": optional(sigma / MILLIMETRE),
        }


def _instruments(whole: Assembled, found: Adjustment) -> Iterator[Row]:
    network = whole.network
    for number, code in enumerate(network.instruments):
        scale, constant = np.stack((found.instrument_values, found.instrument_sigmas))[:, number].T
        row: Row = {"instrument": code}
        if network.estimate_scale:
            row |= _named(("scale_ppm", "sigma_scale_ppm"), scale, PPM)
        if network.estimate_constant:
            row |= _named(("constant_mm", "sigma_constant_mm"), constant, MILLIMETRE)
        if len(row) > 1:
            yield row


def _without_lengths(found: Adjustment) -> Adjustment:
    unknown = np.full_like(found.coordinates, np.nan)
    return replace(found, coordinates=unknown, sigmas=unknown, ellipses=unknown)


def values_of(whole: Assembled, found: Adjustment, reductions: Array, describe: Describer) -> Row:
    observations = list(_observations(whole, found, reductions, describe))
    test, scaled = found.global_test, not found.arbitrary_scale
    return {
        "scale": None if scaled else "arbitrary",
        "m0": optional(found.m0),
        "m0_used": found.m0_used,
        "degrees_of_freedom": int(found.freedom),
        "observation_count": int(found.observation_count),
        "unknowns": int(found.unknowns),
        "defect": int(found.defect),
        "sum_of_squares": float(found.sum_of_squares),
        "global_test": test and ("passed" if test.passed else "failed"),
        "points": list(_points(whole, found if scaled else _without_lengths(found))),
        "observations": observations,
        "outliers": [
            (row := observations[outlier.observation])
            | {
                "blunder": outlier.blunder / SIZES[row["small_unit"]],
                "statistic": outlier.statistic,
            }
            for outlier in found.outliers
        ],
        "groups": [
            {
                "group": whole.network.groups[component.group],
                "count": int(component.count),
                "redundancy": optional(component.redundancy),
                "factor": optional(component.factor),
            }
            for component in found.variance_components
        ],
        "sides": list(_sides(whole, found)) if scaled else [],
        "instruments": list(_instruments(whole, found)),
        # By the observations' places in their list, in metres and radians.
        "correlated": [
            {"members": block.members.tolist(), "covariance": block.covariance.tolist()}
            for block in whole.network.correlated
        ],
        "has_positions": scaled and bool(np.isfinite(found.coordinates[:, 0]).any()),
    }


def kind_of(row: Row) -> Kind:
    return Kind[row["kind"].upper()]


def _in_gon(row: Row) -> Row:
    if row.get("small_unit") != "arcsec":
        return row
    factors = dict.fromkeys(IN_UNIT, DEGREE / GON)
    factors |= dict.fromkeys(IN_SMALL_UNIT, ARCSECOND / CENTESIMAL_SECOND)
    converted = {key: row[key] * factor for key, factor in factors.items() if row.get(key)}
    return row | converted | {"unit": "gon", "small_unit": "cc"}


def comparable(values: Mapping[str, Any]) -> Row:
    """Return the values with all angles in gon, so that the campaign's unit outdates nothing.

    The ellipses' azimuths are left out, as that of a circle is rounding noise, and so are the
    instruments' codes.
    """
    tables = (key for key in WITH_ANGLES if values.get(key))
    points = [point | {"major_azimuth_gon": None} for point in values.get("points", ())]
    unnamed = {
        table: [row | {name: None} for row in values.get(table, ())]
        for table, name in (("groups", "group"), ("instruments", "instrument"))
    }
    return {
        **values,
        "points": points,
        **unnamed,
        **{key: list(map(_in_gon, values[key])) for key in tables},
    }
