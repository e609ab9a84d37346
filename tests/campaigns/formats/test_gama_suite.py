"""The networks of GNU Gama's test suite, against Gama's own results."""

import json
from dataclasses import fields, replace

import numpy as np
import pytest

from campaigns.formats import gama
from campaigns.formats.gama.results import document
from reductions.networks.adjustment import adjust
from reductions.networks.model import Role
from tests.support import PUBLIC

# They are under the GPL, and so are not part of Feldbuch.
ABSENT = pytest.param(None, marks=pytest.mark.skip(reason=f"Gama's networks are not in {PUBLIC}"))
pytestmark = each_network = pytest.mark.parametrize(
    "path", sorted(PUBLIC.glob("gama/*.gkf")) or [ABSENT], ids=lambda path: path and path.stem
)
COUNTS = ("observations", "unknowns", "defect", "degrees_of_freedom", "m0_apriori", "m0_used")


def test_results_are_those_of_gama(path):
    """The tolerances are those that come with the reference results."""
    expected = json.loads(path.with_suffix(".expected.json").read_text())
    file = gama.read(path.read_bytes())
    found = document(file, adjust(file.network, a_priori=file.a_priori))
    assert {key: found[key] for key in COUNTS} == {key: expected[key] for key in COUNTS}
    for key in ("sum_of_squares", "m0_aposteriori"):
        assert found[key] == pytest.approx(expected[key], rel=1e-4)
    assert found["points"].keys() == expected["points"].keys()
    for name, values in expected["points"].items():
        for key, value in values.items():
            tolerance = {"rel": 0.002, "abs": 0.001} if key.endswith("mm") else {"abs": 1e-5}
            assert found["points"][name][key] == pytest.approx(value, **tolerance), (name, key)


def test_what_is_written_reads_back_equal(path):
    first = gama.read(path.read_bytes()).network
    second = gama.read(gama.write(first)).network
    assert (second.points.names, second.groups) == (first.points.names, first.groups)
    for one, other in (
        (first.points, second.points),
        (first.observations, second.observations),
        *zip(first.correlated, second.correlated, strict=True),
    ):
        for name in {field.name for field in fields(one)} - {"names"}:
            np.testing.assert_allclose(getattr(other, name), getattr(one, name), rtol=1e-14)


def test_approximate_coordinates_are_not_needed(path):
    network = gama.read(path.read_bytes()).network
    points = network.points
    roles = np.column_stack([points.position_role, points.position_role, points.height_role])
    kept = roles == Role.FIXED if adjust(network).defect == 0 else roles != Role.ADJUSTED
    bare = replace(points, coordinates=np.where(kept, points.coordinates, np.nan))
    np.testing.assert_allclose(
        adjust(replace(network, points=bare)).coordinates,
        adjust(network).coordinates,
        rtol=0,
        atol=1e-6,
    )
