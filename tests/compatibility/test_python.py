"""Programs written against a release still import what it had.

Each release adds a python.json: its modules, each with the functions and classes that stay.
"""

import json
from importlib import import_module
from pathlib import Path

import pytest

from campaigns.moved import MOVED

RELEASES = sorted(Path(__file__).parent.glob("*/python.json"))


@pytest.mark.parametrize("file", RELEASES, ids=lambda file: file.parent.name)
def test_every_module_imports_with_its_functions_and_classes(file):
    released = json.loads(file.read_text())
    modules = {name: import_module(name) for name in released}
    lost = [
        f"{module}.{name}"
        for module, names in released.items()
        for name in names
        if not callable(getattr(modules[module], name, None))
    ]
    assert (lost, len(released) > 400) == ([], True)


def test_an_old_name_is_the_very_module_of_today():
    from campaigns.field import delivering

    from campaigns import saving
    from campaigns.records import save

    assert saving is save
    assert (save.__name__, save.__spec__.name) == ("campaigns.records.save",) * 2
    assert delivering.__name__ == "campaigns.offline.delivering"
    assert all(import_module(old) is import_module(new) for old, new in MOVED.items())


def test_a_method_written_for_0_1_still_notes_its_inputs_and_sources():
    from campaigns.evaluation import Evaluation
    from campaigns.models import Station

    one, other, station = (
        Evaluation(inputs={"x": 1}),
        Evaluation(inputs={"x": 2}),
        Station(code="A"),
    )
    assert one.fingerprint("iag-1999") != other.fingerprint("iag-1999")
    one.rests_on(station, "Station A")
    assert one.sources == {station.key: ("Station A", 1)}
