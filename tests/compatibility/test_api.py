"""The API still serves what each released schema promises.

A release adds its own, and changes none that is there:

    feldbuch spectacular --format openapi-json --file tests/compatibility/VERSION/openapi.json
    xz tests/compatibility/VERSION/openapi.json
"""

import json
import lzma
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest
from django.test import Client

from tests.compatibility.openapi import Comparison

HERE = Path(__file__).parent
FIRST = HERE / "0.1" / "openapi.json.xz"
GONE = object()
STATIONS, SCHEMAS = "paths|/api/v1/stations/", "components|schemas"
SENT, GIVEN = f"{SCHEMAS}|StationRequest", f"{SCHEMAS}|Station"
POINTING = f"{SCHEMAS}|DirectionSetRequest|properties|sets|items|properties|pointings|items"

pytestmark = pytest.mark.slow


def schema_in(file):
    return json.loads(lzma.decompress(file.read_bytes()))


@pytest.fixture(scope="module")
def served():
    return json.loads(Client().get("/api/v1/schema/", {"format": "json"}).content)


@pytest.mark.parametrize(
    "file", sorted({FIRST, *HERE.glob("*/openapi.json.xz")}), ids=lambda f: f.parent.name
)
def test_all_that_was_promised_is_still_served(served, file):
    breaks = sorted(Comparison(schema_in(file), served).breaks())
    assert not breaks, "\n".join(breaks[:40])


def breaks_after(path, value):
    """Compare the stations and direction sets of the first schema with a changed copy."""
    old, new = (schema_in(FIRST) for _ in range(2))
    old["paths"] = {p: old["paths"][p] for p in ("/api/v1/stations/", "/api/v1/direction-sets/")}
    *way, key = path.split("|")
    node = reduce(getitem, way, new)
    if value is GONE:
        del node[key]
    else:
        node[key] = value(node[key]) if callable(value) else value
    return "\n".join(Comparison(old, new).breaks())


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (f"{STATIONS}|post", GONE, "POST /api/v1/stations/: gone"),
        (f"{STATIONS}|post|operationId", "add", "its id is now add"),
        (f"{STATIONS}|post|responses|201", GONE, "201: gone"),
        (f"{STATIONS}|get|parameters", lambda p: p[1:], "?campaign: gone"),
        (f"{STATIONS}|get|parameters", lambda p: [*p, {"name": "x", "required": True}], "?x: now"),
        (f"{SENT}|properties|east_m", GONE, "request.east_m: gone"),
        (f"{SENT}|properties|east_m|nullable", False, "null is no longer taken"),
        (f"{SENT}|properties|code|maxLength", 3, "the maxLength is now 3"),
        (f"{SENT}|properties|height_kind|enum", ["ellipsoidal", ""], "sea_level is gone"),
        (f"{SENT}|required", lambda keys: [*keys, "name"], "request.name: now required"),
        (f"{POINTING}|properties|target", GONE, "request.sets[].pointings[].target: gone"),
        (f"{POINTING}|properties|face_one|oneOf", lambda o: o[:1], "the form string is gone"),
        (f"{GIVEN}|properties|east_m", GONE, "200.results[].east_m: gone"),
        (f"{GIVEN}|properties|east_m|type", "string", "the type number is now string"),
        (f"{GIVEN}|properties|code|nullable", True, "null is now given"),
        (f"{SCHEMAS}|Result|required", [], "result.status: no longer always given"),
        (f"{SCHEMAS}|Photo", GONE, "The component Photo: gone"),
    ],
)
def test_the_comparison_catches_a_break(path, value, message):
    assert message in breaks_after(path, value)


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (f"{SENT}|properties|colour", {"type": "string"}),
        (f"{SENT}|properties|code|maxLength", 1000),
        (f"{SENT}|properties|height_kind|enum", lambda values: [*values, "normal"]),
        (f"{GIVEN}|required", lambda keys: [*keys, "name"]),
        (f"{STATIONS}|delete", {}),
    ],
)
def test_and_lets_an_addition_pass(path, value):
    assert breaks_after(path, value) == ""
