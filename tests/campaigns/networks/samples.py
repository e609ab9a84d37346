"""Networks as JSON, and the samples of the contract test."""

from campaigns.jobs import invalidation


def given(office, start=None, end=None, **more):
    ends = {"from_station": (start or office.a)["id"], "to_station": (end or office.b)["id"]}
    return {"campaign": office.id} | ends | more


def distance(office):
    return given(office, length_m=1000.002, uncertainty_mm=2)


def network(office):
    """Two approved distances between the office's stations."""
    for length in (1000.002, 1000.005):
        document = distance(office) | {"length_m": length}
        office.approve(
            office.observer.create("given-observations", **document), "given-observations"
        )
    return {"campaign": office.id, "label": "Net"}


def adjusted(office, **settings):
    """Adjust all that the campaign has, and return the protocol with its result."""
    invalidation.wait_until_idle(60)
    document = {"campaign": office.id, "label": "Net", "takes": "all"} | settings
    return office.reduced(office.observer.create("networks", **document), "networks")


def values(protocol):
    assert protocol["result"]["problems"] == []
    return protocol["result"]["values"]


def points(protocol):
    return {point["station"]: point for point in values(protocol)["points"]}


def fixed(*stations, **roles):
    roles = roles or {"position": "fixed", "height": "fixed"}
    return [{"station": station["id"]} | roles for station in stations]


def sight(start, end, **more):
    return {"from_station": start["id"], "to_station": end["id"]} | more


def plan(office):
    """A triangle on the office's stations, with all its directions and distances."""
    third = office.station("Proposed", east_m=900, north_m=100)
    pairs = ((office.a, office.b), (office.b, third), (third, office.a))
    return {
        "campaign": office.id,
        "label": "Plan",
        "direction_accuracy_arcsec": 1,
        "distance_meter": office.meter["id"],
        "sights": [sight(*pair, measure="all") for pair in pairs],
    }


def clearance(office):
    heights = {"instrument_height_m": 1.5, "target_height_m": 2}
    return given(office, **heights, obstacles=[{"distance_m": 400, "top_m": 455, "name": "Wood"}])


SAMPLES = {
    "network-plans": (plan, {"sets": 4}, {"direction_accuracy_arcsec": None}),
    "sight-clearances": (clearance, {"target_height_m": 5}, {"obstacles": []}),
    "networks": (network, {"a_priori": True}, {"dimension": "1d"}),
    "given-observations": (distance, {"length_m": 1000.003}, {"length_m": None}),
}
