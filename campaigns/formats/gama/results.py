"""An adjustment in the terms of its gama-local file: its axes, its sense of angles and its m₀."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from campaigns.formats.gama import schema
from campaigns.formats.gama.reading import GamaFile
from reductions.networks.model import NONE, Adjustment, Kind, Outlier, Role
from reductions.units import CENTESIMAL_SECOND, GON, MILLIMETRE


def _known(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _points(file: GamaFile, result: Adjustment) -> Iterator[tuple[str, dict[str, float]]]:
    """Return the adjusted coordinates; the ellipse's azimuth runs clockwise from north."""
    points, columns = file.network.points, file.columns
    roles = np.column_stack([points.position_role, points.position_role, points.height_role])
    adjusted = (roles >= Role.ADJUSTED) & ~np.isnan(result.coordinates)
    ellipses = result.ellipses / [MILLIMETRE, MILLIMETRE, GON]
    tables = (adjusted, result.coordinates, result.sigmas / MILLIMETRE, ellipses)
    for name, wanted, place, sigmas, ellipse in zip(
        points.names, *(table.tolist() for table in tables), strict=True
    ):
        axes = [(key, *axis) for key, axis in zip("xyz", columns, strict=True) if wanted[axis[0]]]
        entry = {key: sign * place[column] for key, column, sign in axes}
        entry |= {f"sd_{key}_mm": sigmas[column] for key, column, _ in axes}
        if wanted[0]:
            keys = ("ellipse_major_mm", "ellipse_minor_mm", "ellipse_azimuth_gon")
            entry |= zip(keys, ellipse, strict=True)
        if entry:
            yield name, entry


def _outlier(file: GamaFile, outlier: Outlier) -> dict[str, Any]:
    seen, names, row = file.network.observations, file.network.points.names, outlier.observation
    kind = Kind(seen.kind[row])
    if kind in schema.ELEMENTS:
        element = schema.ELEMENTS[kind]
        sign = -1.0 if kind <= Kind.AZIMUTH and not file.clockwise else 1.0
    else:
        prefix, first = ("", Kind.EAST) if kind >= Kind.EAST else ("d", Kind.VECTOR_EAST)
        axis = [column for column, _ in file.columns].index(kind - first)
        element, sign = prefix + "xyz"[axis], file.columns[axis][1]
    ends = {"from": seen.station[row], "to": seen.target[row], "backsight": seen.backsight[row]}
    blunder = sign * outlier.blunder
    return {
        "kind": element,
        **{key: None if point == NONE else names[point] for key, point in ends.items()},
        "blunder_mm": None if kind.is_angle else blunder / MILLIMETRE,
        "blunder_cc": blunder / CENTESIMAL_SECOND if kind.is_angle else None,
        "statistic": outlier.statistic,
    }


def document(file: GamaFile, result: Adjustment) -> dict[str, Any]:
    """Return the results as plain data. vᵀPv and m₀ are on the scale of the file's `sigma-apr`."""
    m0, test = file.m0_apriori, result.global_test
    return {
        "description": file.description,
        "axes_xy": file.axes,
        "observations": result.observation_count,
        "unknowns": result.unknowns,
        "defect": result.defect,
        "degrees_of_freedom": result.freedom,
        "sum_of_squares": result.sum_of_squares * m0**2,
        "m0_apriori": m0,
        "m0_aposteriori": _known(result.m0 * m0),
        "m0_used": "apriori" if file.a_priori or not result.freedom else "aposteriori",
        "global_test": test
        and {
            "confidence": file.confidence,
            "lower": test.lower * m0,
            "upper": test.upper * m0,
            "passed": test.passed,
        },
        "points": {} if result.arbitrary_scale else dict(_points(file, result)),
        "variance_components": [
            {
                "group": file.network.groups[component.group],
                "count": component.count,
                "redundancy": component.redundancy,
                "factor": _known(component.factor),
            }
            for component in result.variance_components
        ],
        "outliers": [_outlier(file, outlier) for outlier in result.outliers],
        "remarks": [*file.remarks, *result.remarks],
    }
