"""Schemathesis against the OpenAPI schema, with the world's ids in what it makes up."""

import json
import random
import re
from contextlib import nullcontext, suppress
from importlib import import_module
from unittest import SkipTest

import pytest
from django.core.signals import request_finished, request_started
from django.db import close_old_connections
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis.errors import Unsatisfiable

from campaigns import registry
from geodesy_site.wsgi import application
from tests.campaigns.access.calls import BROAD, taken_back
from tests.campaigns.access.routes import all_routes
from tests.campaigns.access.walk import requests_to

pytestmark = pytest.mark.xdist_group("world")

schemathesis = pytest.importorskip("schemathesis", reason="Schemathesis comes with the dev extra.")
openapi = import_module("schemathesis.specs.openapi.checks")
CHECKS = [
    schemathesis.checks.not_a_server_error,
    openapi.status_code_conformance,
    openapi.content_type_conformance,
    openapi.response_schema_conformance,
]
# In the quick run these stand for all methods, whose routes are the same code.
STANDING_FOR_ALL = ("edm-observations",)


@pytest.fixture(scope="module")
def operations(world):
    """Each operation, with the walk's valid request to it."""
    document = json.loads(world.chief.page("/api/v1/schema/?format=json").content)
    schema = schemathesis.openapi.from_dict(document)
    schema.app = application
    found = []
    for route in (route for route in all_routes() if route.area == "api"):
        for method, url, call in requests_to(world, route):
            if route.name not in ("schema", "docs", "api-root"):
                found.append((route, schema.find_operation_by_path(method, url), url, call))
    assert len({operation.label for _, operation, _, _ in found}) == sum(
        map(len, document["paths"].values())
    )
    return found


@pytest.fixture
def headers(world, operations):
    """The application would close the connection whose transaction takes each case back."""
    token = world.chief.create("tokens")["token"]
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield {"Authorization": f"Token {token}"}
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def ids_in(operation, url):
    return re.fullmatch(re.sub(r"{(\w+)}", r"(?P<\1>[^/]+)", operation.path), url).groupdict()


def is_id(value):
    return isinstance(value, str) and bool(re.fullmatch(r"[0-9a-f-]{36}", value))


def with_real_ids(made_up, valid, others, dice):
    """Put real ids in place of made-up ones: the valid request's, or any."""
    if isinstance(made_up, dict):
        known = valid if isinstance(valid, dict) else {}
        return {k: with_real_ids(v, known.get(k), others, dice) for k, v in made_up.items()}
    if isinstance(made_up, list):
        first = valid[0] if isinstance(valid, list) and valid else None
        return [with_real_ids(item, first, others, dice) for item in made_up]
    return (valid if is_id(valid) else dice.choice(others)) if is_id(made_up) else made_up


def blended(made_up, valid, dice):
    """Change a valid body in a place or two, since one that is all made up never gets far."""
    if isinstance(made_up, dict) and isinstance(valid, dict):
        keys = dice.sample(list(made_up), min(len(made_up), dice.choice((1, 2, 4))))
        return valid | {key: blended(made_up[key], valid.get(key), dice) for key in keys}
    if isinstance(made_up, list) and isinstance(valid, list) and made_up and valid:
        return [blended(made_up[0], valid[0], dice), *valid[1:]]
    return made_up


def mismatches(case, call, headers):
    try:
        with taken_back() if case.method != "GET" else nullcontext():
            if call.prepare:
                call.prepare()
            response = case.call(headers=headers)
        case.validate_response(response, checks=CHECKS)
    except schemathesis.errors.FailureGroup as group:
        for failure in group.exceptions:
            sent = f"{case.query or ''} {case.body!a:.600}"
            yield f"{case.operation.label}: {failure.title}: {failure.message:.400} <- {sent}"


def test_the_answers_to_valid_requests_fit_the_schema(operations, headers):
    found = []
    for route, operation, url, call in operations:
        # A method's other operations answer with the same record, or alike for all methods.
        retrieves = (operation.method, route.kind) in (("get", "*-detail"), ("post", "*-check"))
        if not (BROAD or is_quick(route, operation) or retrieves):
            continue
        body = {} if call.body is None or call.form else {"body": call.body}
        case = operation.Case(path_parameters=ids_in(operation, url), query=call.query, **body)
        if call.form:
            case.body = {k: v[1] if type(v) is tuple else str(v) for k, v in call.body.items()}
            case.media_type = "multipart/form-data"
        found += mismatches(case, call, headers)
    assert not found, "\n".join(found[:20])


def test_a_client_may_ask_for_the_type_that_the_schema_names(world, operations):
    for route, operation, url, call in operations:
        kind = next(
            iter(operation.definition.raw["responses"].get("200", {}).get("content", ())), ""
        )
        if operation.method == "get" and "json" not in kind and is_quick(route, operation):
            answer = world.browser("viewer").get(url, call.query, headers={"Accept": kind})
            assert answer.status_code == 200, url
            answer.getvalue()


def test_what_is_no_route_or_no_text_is_refused_in_json(world):
    assert world.chief.get("stations/no-id/", 404) == {"detail": "Not found."}
    refusal = world.chief.post("campaigns/", {"name": "X", "ellipsoid": "\ud800"}, 400)
    assert list(refusal) == ["ellipsoid"]


def cases_of(operation, mode, count):
    cases = []

    @seed(1)
    @settings(max_examples=count, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
    @given(operation.as_strategy(generation_mode=mode))
    def collect(case):
        cases.append(case)

    # An operation that takes nothing cannot be sent anything wrong.
    with suppress(Unsatisfiable, SkipTest):
        collect()
    return cases


def is_quick(route, operation):
    if route.slug in registry.resources and route.slug not in STANDING_FOR_ALL:
        return route.kind in ("*-export", "*-circle-settings", "*-import-gama")
    # These take the same bodies as `create`.
    repeats = operation.method == "put" or route.kind in ("*-bulk", "*-check")
    return not repeats or route.slug in ("campaigns", "imports")


def test_made_up_requests_meet_no_server_error_and_no_mismatch(world, operations, headers):
    found, dice, tried, kinds = [], random.Random(1), 0, set()
    for route, operation, url, call in operations:
        # In the quick run one list, one history and so on stands for all; not so what writes.
        kind = route.kind if operation.method == "get" else operation.label
        if not BROAD and (kind in kinds or not is_quick(route, operation)):
            continue
        kinds.add(kind)
        office = world.office(route.slug)
        others = [office.a["id"], office.b["id"], office.meter["id"], office.id]
        count = (BROAD or 2) * (3 if route.kind == "*-list" and call.body else 1)
        for case in (
            c for mode in schemathesis.GenerationMode for c in cases_of(operation, mode, count)
        ):
            if dice.random() < 0.9:
                case.path_parameters = ids_in(operation, url)
            case.query = with_real_ids(case.query, call.body, others, dice)
            if not call.form:
                case.body = with_real_ids(case.body, call.body, others, dice)
            if not call.form and dice.random() < 0.75:
                case.body = blended(case.body, call.body, dice)
            found += mismatches(case, call, headers)
            tried += 1
    assert tried > 100
    assert not found, "\n".join(found[:200])
