"""The states of the world's stations in which coordinates can be adopted and taken back."""

from dataclasses import asdict

from campaigns.models import Station
from campaigns.models.adoption import Adoption


def _stations(world):
    campaigns = {world.records[slug]["campaign"] for slug in ("networks", "stations")}
    return Station.objects.filter(campaign__in=campaigns)


def unplaced(world):
    return lambda: _stations(world).update(east_m=None, north_m=None)


def adopted(world):
    network = world.records["networks"]
    source = network["campaign"], "Valley", network["id"], "Net", network["result"]["reduction"]
    entry = Adoption("2025-06-01T10:00+00:00", "", *source, True, {"height_m": 1}, {"height_m": 2})
    return lambda: _stations(world).update(height_m=2, adoptions=[asdict(entry)])
