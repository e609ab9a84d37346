"""What a network will give before it is measured.

Errors and redundancy depend on the figure and the weights alone. So the planned observations get
the values that the proposed coordinates give them, and go through the ordinary adjustment.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from reductions.networks import kinds
from reductions.networks.adjustment import adjust
from reductions.networks.equations import evaluate, lay_out, starting_state
from reductions.networks.model import NONE, Adjustment, Kind, Network, NetworkError
from reductions.networks.wording import observations_named, points_named
from reductions.steps import Worksheet

Key = TypeVar("Key")
Side = tuple[int, int]

# With less redundancy, a blunder has to be 13 σ before it is likely to be found.
POORLY_CHECKED = 0.1


def as_if_measured(network: Network) -> Network:
    """Return every observation the value that it has without error, whatever it had before."""
    blank = replace(network.observations, value=np.zeros(len(network.observations.kind)))
    layout, coordinates = lay_out(replace(network, observations=blank)), network.points.coordinates
    if unplaced := np.flatnonzero((layout.used & np.isnan(coordinates)).any(axis=1)).tolist():
        text = f"A plan needs rough coordinates for {points_named(network, unplaced)}."
        raise NetworkError(text, unplaced)
    values = evaluate(layout, starting_state(layout, coordinates))[0]
    values = np.where(kinds.ANGULAR[blank.kind], values % math.tau, values)
    return replace(network, observations=replace(blank, value=values))


def expect(network: Network, sides: Sequence[Sequence[int]] = ()) -> Adjustment:
    """Return the errors a priori and the redundancy of a planned network; its m₀ means nothing."""
    return adjust(as_if_measured(network), sides=sides, a_priori=True)


def mean_of_sets(sigma: float, sets: int) -> float:
    """Return the σ of a direction's mean over some sets, from that in one."""
    return sigma / math.sqrt(sets)


def angle_sigma(direction: float) -> float:
    """Return the σ of the angle between two directions that each have this one."""
    return direction * math.sqrt(2)


def triangle_angles(
    corners: Sequence[Key], weights: Sequence[float], sigma: float
) -> Iterator[tuple[Key, Key, Key, float]]:
    """Return station, backsight, target and σ of each angle with a weight; `sigma` is of 1."""
    for number, weight in enumerate(weights):
        if weight:
            at, left, right = (corners[(number + step) % 3] for step in range(3))
            yield at, left, right, sigma / math.sqrt(weight)


def with_sighted_sides(network: Network, wanted: Sequence[Side]) -> list[Side]:
    """Return the wanted sides, and after them every other one that is sighted."""
    seen = network.observations
    sighted = (
        (min(start, end), max(start, end))
        for ends in (seen.target, seen.backsight)
        for start, end in zip(seen.station.tolist(), ends.tolist(), strict=True)
        if end != NONE
    )
    known = {frozenset(side) for side in wanted}
    return [*wanted, *sorted({side for side in sighted if frozenset(side) not in known})]


def check_plan(network: Network, expected: Adjustment, sheet: Worksheet) -> None:
    """Warn of a plan without a scale, and of observations that the others hardly check."""
    planned = network.observations.kind
    held = np.sum(expected.sigmas[:, 0] == 0) + np.sum(planned == Kind.EAST)
    if Kind.DISTANCE not in planned and held < 2:
        message = (
            "Nothing gives the network its scale, so these errors are those of its shape alone. "
            "Plan a distance, or fix two stations."
        )
        sheet.warn("scale", "sights", message)
    if poor := np.flatnonzero(expected.redundancy < POORLY_CHECKED).tolist():
        message = f"A blunder would hardly show, as the redundancy is below {POORLY_CHECKED}, in: "
        sheet.warn("redundancy", "", f"{message}{observations_named(network, poor)}.")
