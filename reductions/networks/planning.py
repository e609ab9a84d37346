"""What a network will give before it is measured.

Errors and redundancy depend on the figure and the weights alone. So the planned observations get
the values that the proposed coordinates give them, and go through the ordinary adjustment.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reductions.networks import kinds
from reductions.networks.adjustment import adjust
from reductions.networks.equations import evaluate, lay_out, starting_state
from reductions.networks.model import Adjustment, Network, NetworkError
from reductions.networks.wording import points_named


def as_if_measured(network: Network) -> Network:
    """Give every observation the value that it has without error, whatever it had before."""
    blank = replace(network.observations, value=np.zeros(len(network.observations.kind)))
    layout, coordinates = lay_out(replace(network, observations=blank)), network.points.coordinates
    if unplaced := np.flatnonzero((layout.used & np.isnan(coordinates)).any(axis=1)).tolist():
        text = f"A plan needs rough coordinates for {points_named(network, unplaced)}."
        raise NetworkError(text, unplaced)
    values = evaluate(layout, starting_state(layout, coordinates))[0]
    values = np.where(kinds.ANGULAR[blank.kind], values % math.tau, values)
    return replace(network, observations=replace(blank, value=values))


def expect(network: Network, sides: Sequence[Sequence[int]] = ()) -> Adjustment:
    """Give the errors a priori and the redundancy of a planned network; m₀ means nothing in it."""
    return adjust(as_if_measured(network), sides=sides, a_priori=True)
