"""The Heerbrugg networks, through database and task."""

import pytest

from campaigns import registry
from campaigns.edm import example as distances
from campaigns.jobs import invalidation
from campaigns.networks import example
from campaigns.networks.models import Network
from campaigns.records.permissions import Actor
from campaigns.records.save import save
from tests.support import EXAMPLES, rows


def test_table_8_7_and_the_surviving_measurements(office):
    heerbrugg = registry.examples["heerbrugg"]
    campaign = heerbrugg.load(Actor(None))
    invalidation.wait_until_idle(120)
    assert [c for c in heerbrugg.compare(campaign) if not c.within] == []
    values = Network.objects.get(label=example.SURVIVING).result.shown.values
    assert (values["observation_count"], values["degrees_of_freedom"]) == (19, 8)
    printed = rows(EXAMPLES / "heerbrugg/adjusted-sides.csv")
    sides = {"-".join(sorted((row["from"], row["to"]))): row for row in values["observations"]}
    for side in printed:
        found = sides[side["side"]]["adjusted"]
        assert found == pytest.approx(side["length_m"], abs=3 * side["error_m"])


def test_the_raw_readings_alone_are_a_singular_network(office):
    campaign = distances.load(Actor(None))
    network = save(Actor(None), Network(campaign=campaign, label="Raw", takes="all")).record
    invalidation.wait_until_idle(120)
    reduction = Network.objects.get(pk=network.pk).result.shown
    assert reduction.values["m0"] is None
    assert "The part 1, 2 can turn about 5" in reduction.problems[0]["message"]
