"""The models of networks."""

from campaigns.networks.grids import TITLES
from campaigns.networks.models.adjustment import Network, stations_in
from campaigns.networks.models.given import ANGLE_FIELDS, KINDS, GivenObservation
from campaigns.networks.models.planning import NetworkPlan, SightClearance, planned_sights

__all__ = [
    "ANGLE_FIELDS",
    "KINDS",
    "TITLES",
    "GivenObservation",
    "Network",
    "NetworkPlan",
    "SightClearance",
    "planned_sights",
    "stations_in",
]
