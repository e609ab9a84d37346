"""An adjustment or a plan as files: CSV, xlsx, GeoJSON, gama-local XML and the coordinate list."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from campaigns.formats import FormatError, gama
from campaigns.formats.tabular import WRITERS
from campaigns.models import Reduction
from campaigns.networks import coordinate_files
from campaigns.networks.coordinate_list import CoordinateList
from campaigns.networks.evaluation.values import SIZES, Row, kind_of
from campaigns.networks.models import Network, NetworkPlan
from campaigns.networks.progress import progress_of
from campaigns.networks.sheets import PLAN_SHEETS, PROGRESS, SHEETS
from campaigns.tables import writing
from reductions.networks import model
from reductions.networks.datum_checks import ARBITRARY_SCALE
from reductions.networks.model import NONE, Role
from reductions.projection import to_wgs84

GEOJSON, GAMA = "network.geojson", "network.gkf"
FILES = (*(f"{name}.{ending}" for name in SHEETS for ending in WRITERS), GEOJSON, GAMA)
FILES += tuple(coordinate_files.FILES)
PLAN_FILES = tuple(f"{name}.{end}" for name in (*PLAN_SHEETS, PROGRESS.name) for end in WRITERS)


def _features(values: Mapping[str, Any]) -> Iterator[Row]:
    points = [point for point in values["points"] if point["east_m"] is not None]
    east, north = (np.array([point[key] for point in points]) for key in ("east_m", "north_m"))
    if values["coordinate_system"]:
        east, north = to_wgs84(values["coordinate_system"], east, north)
    places = {
        p["station"]: [x, y] for p, x, y in zip(points, east.tolist(), north.tolist(), strict=True)
    }
    for name in ("points", "observations"):
        header, *rows = SHEETS[name].csv_rows(values)
        for properties in (dict(zip(header, row, strict=True)) for row in rows):
            ends = [properties.get(end) for end in ("station", "backsight", "from", "to")]
            line = [places.get(end) for end in ends if end is not None]
            geometry = {"type": "Point", "coordinates": line[0]}
            geometry = {"type": "LineString", "coordinates": line} if len(line) > 1 else geometry
            located = None if None in line else geometry
            yield {"type": "Feature", "geometry": located, "properties": properties}


def geojson(network: Network, values: Mapping[str, Any]) -> str:
    system = values["coordinate_system"]
    note = (
        f"The geometry is in WGS 84, for maps only; east_m and north_m are exact, in {system}."
        if system
        else "The geometry is in local metres, and not in WGS 84."
    )
    features = list(_features(values))
    document = {"type": "FeatureCollection", "name": network.label, "description": note}
    return json.dumps(document | {"features": features}, ensure_ascii=False)


def _floats(rows: Sequence[Any]) -> Any:
    return np.array(rows, dtype=float)


def _indices(rows: Sequence[int]) -> model.Indices:
    return np.array(rows, dtype=np.intp)


def reduced_network(values: Mapping[str, Any]) -> model.Network:
    """Return the network as it was adjusted, with its observations reduced to the plane."""
    points, rows = values["points"], values["observations"]
    index = {point["station"]: number for number, point in enumerate(points)}
    small = _floats([SIZES[row["small_unit"]] for row in rows])
    observed = _floats([row["observed"] * SIZES[row["unit"]] for row in rows])
    observations = model.Observations(
        _indices([kind_of(row) for row in rows]),
        station=_indices([index[row["from"]] for row in rows]),
        target=_indices([index.get(row["to"], NONE) for row in rows]),
        backsight=_indices([index.get(row["backsight"], NONE) for row in rows]),
        value=observed + small * _floats([row["reduction"] for row in rows]),
        sigma=small * _floats([row["sigma"] for row in rows]),
        instrument_height=_floats([row["instrument_height_m"] for row in rows]),
        target_height=_floats([row["target_height_m"] for row in rows]),
        orientation=_indices([row["set"] - 1 if row["set"] else NONE for row in rows]),
        group=_indices([0] * len(rows)),
        instrument=_indices([NONE] * len(rows)),
    )
    return model.Network(
        model.Points(
            list(index),
            _floats(
                [[p[f"start_{axis}_m"] for axis in ("east", "north", "height")] for p in points]
            ),
            *(
                _indices([Role[point[role].upper()] for point in points])
                for role in ("position_role", "height_role")
            ),
        ),
        observations,
        [
            model.Correlated(_indices(block["members"]), _floats(block["covariance"]))
            for block in values["correlated"]
        ],
        ["all"],
    )


def gama_file(network: Network, values: Mapping[str, Any]) -> bytes:
    description = f"{network.label}. Observations are reduced to the plane."
    if values["instruments"]:
        raise FormatError("gama-local XML has no unknowns for an instrument's scale or constant.")
    confidence = values["confidence_percent"] / 100
    return gama.write(reduced_network(values), description, values["a_priori"], confidence)


def _values_for(name: str, files: Sequence[str], reduction: Reduction | None) -> Mapping[str, Any]:
    if name not in files:
        raise Http404(f"The files are: {', '.join(files)}.")
    if reduction is None or not reduction.complete:
        raise Http404("This network has no result.")
    values: Mapping[str, Any] = reduction.values
    return values


def export_plan(plan: NetworkPlan, reduction: Reduction | None, name: str) -> HttpResponseBase:
    values, (stem, _, ending) = _values_for(name, PLAN_FILES, reduction), name.partition(".")
    if stem == PROGRESS.name:
        values = {stem: progress_of(plan)}
    rows = PLAN_SHEETS.get(stem, PROGRESS).csv_rows(values)
    return writing.response(rows, f"{plan} {stem}", ending)


def export(network: Network, reduction: Reduction | None, name: str) -> HttpResponseBase:
    """Return one of the `FILES`, or raise FormatError for what its format cannot hold."""
    values, (stem, _, ending) = _values_for(name, FILES, reduction), name.partition(".")
    if reduction and name in coordinate_files.FILES:
        return coordinate_files.download(CoordinateList.of(network, reduction), name)
    if values.get("scale") and (name == GEOJSON or stem in ("points", "sides")):
        raise FormatError(ARBITRARY_SCALE)
    if ending in WRITERS:
        return writing.response(SHEETS[stem].csv_rows(values), f"{network} {stem}", ending)
    response = (
        HttpResponse(geojson(network, values), content_type="application/geo+json")
        if name == GEOJSON
        else HttpResponse(gama_file(network, values), content_type="application/xml")
    )
    disposition = content_disposition_header(True, f"{slugify(network.label) or stem}.{ending}")
    response["Content-Disposition"] = disposition or "attachment"
    return response
