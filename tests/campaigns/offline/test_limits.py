"""What a form knows offline has to agree with what the server does."""

import json
import re

import pytest

from reductions.units import PRESSURE, TEMPERATURE


@pytest.fixture
def limits(office):
    page = office.observer.page(f"{office.url}met-readings/new/").text
    return json.loads(re.search(r'id="entry"[^>]*>(.*?)</script>', page)[1])["limits"]


def verdict(office, **reading):
    reading |= {"campaign": office.id, "station": office.a["id"]}
    response = office.observer.browser.post(
        "/api/v1/met-readings/check/", reading, "application/json"
    )
    if response.status_code == 400:
        return "error"
    return "warning" if {w["code"] for w in response.json()["warnings"]} - {"log"} else "fine"


def about(span):
    low, high = span
    step = (high - low) * 1e-6
    return [low - step, low + step, high - step, high + step]


def test_the_limits_are_those_of_the_server_in_every_unit(office, limits):
    for unit in PRESSURE:
        rule = limits["rules"]["pressure"]["units"][unit]
        likely = [end / rule["pascals"] for end in limits["places"][office.a["id"]]["likely"]]
        found = [
            verdict(office, pressure=value, pressure_unit=unit)
            for value in about(rule["possible"]) + about(likely)
        ]
        assert " ".join(found) == "error warning warning error warning fine fine warning"
    for unit in TEMPERATURE:
        rule = limits["rules"]["dry"]["units"][unit]
        found = [
            verdict(office, dry=value, temperature_unit=unit)
            for value in about(rule["possible"]) + about(rule["likely"])
        ]
        assert " ".join(found) == "error warning warning error warning fine fine warning"
