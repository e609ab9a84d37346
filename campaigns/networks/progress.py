"""What the campaign has measured of a plan.

It is no part of the plan's result, so that an approved plan is not outdated by every protocol.
"""

import math
from collections import Counter
from collections.abc import Sequence
from uuid import UUID

from campaigns.errors import Conflict
from campaigns.evaluation.citations import values_in_force
from campaigns.models import Protocol
from campaigns.networks.evaluation.gathering import (
    Entry,
    entries_of,
    feeding_methods,
    protocols_of,
    without_duplicates,
)
from campaigns.networks.evaluation.values import SIZES, Row, kind_of
from campaigns.networks.models import NetworkPlan
from reductions.networks.kinds import COORDINATES
from reductions.networks.progress import Measured, Measurement, suffice, together

STATES = UNMEASURED, WEAK, MEASURED, APPROVED = ("unmeasured", "weak", "measured", "approved")


def _measured(campaign: UUID) -> Measured[Protocol]:
    """Gather what the results in force would give a horizontal network."""
    entries: list[Entry] = []
    sources: dict[int, Protocol] = {}
    for method in feeding_methods():
        for protocol in protocols_of(method, campaign):
            if (values := values_in_force(protocol)) is not None:
                entries += (own := entries_of(protocol, values, "2d"))
                sources |= dict.fromkeys(map(id, own), protocol)
    measured = Measured[Protocol]()
    for entry in without_duplicates(entries):
        measurement = Measurement(sources[id(entry)], entry.sigma or math.inf)
        measured.add(entry.kind, list(map(str, entry.stations)), entry.set, measurement)
    return measured


def _row(planned: Row, measurements: Sequence[Measurement[Protocol]]) -> Row:
    size = SIZES[planned["small_unit"]]
    # What is measured does not hold the errors of setting up, so neither does its goal.
    planned = planned | {"sigma": planned.get("readings_sigma", planned["sigma"])}
    sigma, reached = planned["sigma"] * size, together(measurements)
    if suffice([m for m in measurements if m.source.locked], sigma):
        state = APPROVED
    else:
        state = MEASURED if suffice(measurements, sigma) else WEAK if measurements else UNMEASURED
    protocols = {measurement.source for measurement in measurements}
    latest = max(protocols, key=lambda protocol: protocol.created_at, default=None)
    kept = ("kind", "from", "backsight", "to", "sigma", "small_unit")
    return {key: planned[key] for key in kept} | {
        "state": state,
        "reached_sigma": reached / size if math.isfinite(reached) else None,
        "protocols": len(protocols),
        "source": latest and str(latest),
        "link": latest and latest.get_absolute_url(),
    }


def progress_of(plan: NetworkPlan) -> list[Row]:
    """Return the observations of the plan in force with their states, the unmeasured first."""
    if (reduction := plan.result.shown) is None or not reduction.complete:
        raise Conflict("The plan has no complete result yet, so nothing can be compared.", plan)
    measured = _measured(plan.campaign_id)
    rows = [
        _row(row, list(measured.of(kind_of(row), row["stations"])))
        for row in reduction.values["observations"]
        if kind_of(row) not in COORDINATES
    ]
    return sorted(rows, key=lambda row: (STATES.index(row["state"]), row["from"], row["to"]))


def counts_of(rows: Sequence[Row]) -> dict[str, int]:
    counted = Counter(row["state"] for row in rows)
    return {state: counted[state] for state in STATES}
