"""The changes to a network that its result suggests. Each edits the record, and saves nothing."""

from collections.abc import Collection, Mapping
from typing import Any

from campaigns.errors import Conflict, Invalid
from campaigns.models import Instrument, Station
from campaigns.models.instrument_names import numbered
from campaigns.networks import grids
from campaigns.networks.evaluation.datum import PARTS
from campaigns.networks.models import TITLES, Network

# With less redundancy, a group's estimated factor is off by more than 30 % by chance.
LEAST_REDUNDANCY = 5.0


def exclude(network: Network, keys: Collection[str], reason: str) -> None:
    if not keys or not reason:
        raise Invalid.of("reason", "Tick the observations to exclude, and say why.")
    include(network, keys)
    network.exclusions += [{"key": key, "reason": reason} for key in keys]


def include(network: Network, keys: Collection[str]) -> None:
    if not keys:
        raise Invalid.of("key", "Tick the exclusions to take back.")
    network.exclusions = [row for row in network.exclusions if row and row["key"] not in keys]


def _current_values(network: Network) -> Mapping[str, Any]:
    latest = network.result.latest
    if network.result.waiting or not latest or latest.protocol_version != network.version:
        raise Conflict(
            "The network is being adjusted again. Look at its new result first.", network
        )
    values: Mapping[str, Any] = latest.values
    return values


def estimated_factors(values: Mapping[str, Any]) -> dict[str, float]:
    """Return by group the factors whose redundancy, as the page rounds it, is enough."""
    groups = (
        g for g in values.get("groups", ()) if round(g["redundancy"] or 0, 1) >= LEAST_REDUNDANCY
    )
    return {group["group"]: group["factor"] for group in groups if group["factor"]}


def apply_factors(network: Network) -> None:
    """Multiply each group's factor by its estimated variance component."""
    if not (estimated := estimated_factors(_current_values(network))):
        message = f"No group has the redundancy of {LEAST_REDUNDANCY:g} that an estimate needs."
        raise Invalid.of("factors", message)
    kinds = {title: kind.name.lower() for kind, title in TITLES.items()}
    old = {(row["kind"], row.get("instrument")): row["factor"] for row in network.factors if row}
    new, (least, most) = dict(old), grids.FACTORS.cells[-1].limits
    assert network.result.latest
    sources = (key.partition(":") for key in network.result.latest.sources)
    used = Instrument.objects.filter(pk__in=[pk for kind, _, pk in sources if kind == "instrument"])
    instruments = {name: str(pk) for pk, name in numbered(used).items()}
    for group, factor in estimated.items():
        title, _, code = group.partition(", ")
        key = kinds[title], instruments.get(code)
        product = factor * old.get(key, old.get((key[0], None), 1.0))
        new[key] = min(max(float(f"{product:.3g}"), least), most)
    network.factors = [
        {"kind": kind, "instrument": instrument, "factor": factor}
        for (kind, instrument), factor in new.items()
    ]


def release_control(network: Network) -> None:
    """Let the network adjust the control points that do not fit.

    Where too few would be left to hold it, they stay in a free datum, and so strain nothing.
    """
    rows = {row["station"]: dict(row) for row in network.datum if row}
    stations = Station.objects.filter(campaign=network.campaign_id)
    values = _current_values(network)
    for misfit in values.get("control", ()):
        part = misfit["part"]
        loose = {other["station"] for other in values["control"] if other["part"] == part}
        held = {p["station"] for p in values.get("points", ()) if p[f"{part}_role"] == "fixed"}
        role = "datum" if held and len(held - loose) < PARTS[part][2] else "adjusted"
        pk = str(stations.get(code=misfit["station"]).pk)
        rows.setdefault(pk, {"station": pk})[part] = role
    network.datum = list(rows.values())
