"""The standard deviation of a sight: its readings', and that of standing over two marks.

Metres and radians. The errors that the sights of one set-up share count for each of them, and
their correlation is not modelled.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from reductions.arrays import Array
from reductions.ellipsoid import ROUGH_RADIUS
from reductions.networks import kinds
from reductions.networks.adjustment import rough_coordinates
from reductions.networks.model import NONE, Correlated, Kind, Network
from reductions.networks.sightings import gather, medians
from reductions.statistics import STRAY_LIMIT, weighted_mean

# Of a distance meter's a + b·S, this share is the same in all shots of a line.
SYSTEMATIC_SHARE = 0.5
CHANCE = 0.05


@dataclass(frozen=True)
class SightErrors:
    """For each observation: the centring per axis and the error of the height, at either end.

    The arrays have the shape (observations, 2), the instrument's end first. `lateral` is the
    error of a direction for each metre of its sight, and `refraction` that of the coefficient k.
    """

    centring: Array
    height: Array
    lateral: Array
    refraction: Array


@dataclass(frozen=True)
class Mean:
    """`strays` says that the repeats differ by far more than their σ."""

    value: float
    sigma: float
    strays: bool


def mean_of_repeats(
    values: Sequence[float], sigmas: Sequence[float], least_share: float = 0.0
) -> Mean:
    """Return the weighted mean, with the larger of its stated error and that from the scatter.

    A scatter that chance explains does not count, as that of a few repeats would make the weights
    random. The σ does not fall below `least_share` of the best repeat's.
    """
    if len(values) == 1:
        return Mean(values[0], sigmas[0], False)
    weights = np.array(sigmas) ** -2.0
    value, from_scatter = weighted_mean(np.array(values), weights)
    stated = 1 / math.sqrt(weights.sum())
    freedom = len(values) - 1
    telling = scipy.special.chdtrc(freedom, freedom * (from_scatter / stated) ** 2) < CHANCE
    sigma = max(from_scatter if telling else stated, least_share * min(sigmas))
    return Mean(value, sigma, from_scatter > STRAY_LIMIT * stated)


def mean_of_shots(values: Sequence[float], of_shot: Sequence[float], shared: float) -> Mean:
    """Return the mean distance of one set-up. `shared` is the error of the air and constants."""
    mean = mean_of_repeats(values, of_shot, SYSTEMATIC_SHARE)
    return replace(mean, sigma=math.hypot(mean.sigma, shared))


def _geometry(network: Network) -> tuple[Array, Array, Array]:
    """Return the horizontal length to target and backsight, and the zenith angle.

    They are taken as measured, and else from rough coordinates; NaN where neither tells.
    """
    seen, zeniths = network.observations, medians(network, Kind.ZENITH_ANGLE)
    lengths = gather(network, network.points.coordinates[:, 2]).lengths
    back = np.where(seen.backsight == NONE, seen.target, seen.backsight)
    lines = [list(zip(seen.station.tolist(), e.tolist(), strict=True)) for e in (seen.target, back)]
    fore, aft = (np.array([lengths[a].get(b, np.nan) for a, b in pairs]) for pairs in lines)
    zenith = np.array([zeniths.get((a, b), zeniths.get((b, a), np.nan)) for a, b in lines[0]])
    lacking = kinds.SIGHT[seen.kind] & np.isnan(fore + aft)
    if np.any(lacking | (kinds.SPATIAL[seen.kind] & np.isnan(zenith))):
        places = rough_coordinates(network)
        there, behind = places[seen.target] - places[seen.station], places[back]
        fore = np.where(np.isnan(fore), np.hypot(*there[:, :2].T), fore)
        aft = np.where(np.isnan(aft), np.hypot(*(behind - places[seen.station])[:, :2].T), aft)
        rise = there[:, 2] + seen.target_height - seen.instrument_height
        zenith = np.where(np.isnan(zenith), np.arctan2(fore, rise), zenith)
    return fore, aft, np.nan_to_num(zenith, nan=math.pi / 2)


@np.errstate(all="ignore")
def sigmas_of_sights(network: Network, errors: SightErrors) -> Array:
    """Return each observation's σ, with the errors of its ends and the terms by its length."""
    seen, (level, back, zenith) = network.observations, _geometry(network)
    sine, cosine = np.sin(zenith), np.cos(zenith)
    slope = np.where(seen.kind == Kind.SLOPE_DISTANCE, seen.value, level / sine)
    centring, height = (errors.centring**2).sum(axis=1), (errors.height**2).sum(axis=1)
    of_direction = centring / level**2 + (errors.lateral * level) ** 2
    # The instrument's centring turns both legs of an angle, and may cancel or double.
    crossed = 2 * errors.centring[:, 0] ** 2 * np.cos(seen.value) / (level * back)
    of_backsight = centring / back**2 + (errors.lateral * back) ** 2
    by_kind = {
        Kind.DIRECTION: of_direction,
        Kind.AZIMUTH: of_direction,
        Kind.ANGLE: of_direction + of_backsight - np.nan_to_num(crossed),
        Kind.DISTANCE: centring,
        Kind.SLOPE_DISTANCE: centring * sine**2 + height * cosine**2,
        Kind.ZENITH_ANGLE: (height * sine**2 + centring * cosine**2) / slope**2
        + (errors.refraction * slope / (2 * ROUGH_RADIUS)) ** 2,
    }
    added = np.select([seen.kind == kind for kind in by_kind], list(by_kind.values()))
    return np.asarray(np.sqrt(seen.sigma**2 + np.nan_to_num(added, posinf=0.0)))


def with_sigmas(network: Network, sigmas: Array) -> Network:
    """Return the network with other σ, and the correlations that it had."""
    ratio = sigmas / network.observations.sigma
    correlated = [
        Correlated(one.members, one.covariance * np.outer(ratio[one.members], ratio[one.members]))
        for one in network.correlated
    ]
    observations = replace(network.observations, sigma=sigmas)
    return replace(network, observations=observations, correlated=correlated)
