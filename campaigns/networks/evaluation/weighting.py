"""The σ with which observations enter a network or a plan."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any
from uuid import UUID

import numpy as np

from campaigns.evaluation import Evaluation
from campaigns.models import Station
from campaigns.models.prefetch import Catalogue
from campaigns.networks.evaluation.assembling import Assembled
from campaigns.networks.evaluation.gathering import Entry
from campaigns.networks.models import KINDS, Network
from campaigns.networks.models.weights import (
    CENTRING_MM,
    HEIGHT_ERROR_MM,
    REFRACTION_ERROR,
    either,
)
from reductions.edm.parts import U_CENTRING, U_INSTRUMENT_HEIGHT
from reductions.networks.sight_errors import SightErrors, sigmas_of_sights, with_sigmas
from reductions.units import ARCSECOND, MILLIMETRE


def usual_errors(network: Network, catalogue: Catalogue) -> tuple[float, float]:
    """Return in mm the errors of a centring and a height. A convention may assume larger ones."""
    number = catalogue.convention(catalogue.campaign_of(network)).number
    return (
        either(network.centring_mm, max(CENTRING_MM, number(U_CENTRING))),
        either(network.height_error_mm, max(HEIGHT_ERROR_MM, number(U_INSTRUMENT_HEIGHT))),
    )


def _errors(network: Network, entries: Sequence[Entry], catalogue: Catalogue) -> SightErrors:
    """At the instrument a set-up's own word counts first, and at a target the station's."""
    centring, height = usual_errors(network, catalogue)
    ends = np.zeros((len(entries), 4))
    for row, entry in enumerate(entries):
        if entry.sighted and entry.target:
            near, far = (catalogue.get(Station, pk) for pk in (entry.station, entry.target))
            own = entry.set_up_errors
            ends[row] = (
                either(own.centring, near.centring_mm, centring),
                either(far.centring_mm, own.target_centring, centring),
                either(own.height, near.height_error_mm, height),
                either(far.height_error_mm, own.target_height, height),
            )
    sighted = np.array([entry.sighted for entry in entries])
    return SightErrors(
        ends[:, :2] * MILLIMETRE,
        ends[:, 2:] * MILLIMETRE,
        sighted * (network.lateral_arcsec_per_km or 0.0) * ARCSECOND / 1000,
        sighted * either(network.refraction_error, REFRACTION_ERROR),
    )


def group_of(row: Mapping[str, Any]) -> tuple[object, UUID | None]:
    return KINDS[row["kind"]], UUID(row["instrument"]) if "instrument" in row else None


def _factors(network: Network, entries: Sequence[Entry], evaluation: Evaluation) -> Iterator[float]:
    rows = {group_of(row): (n, row["factor"]) for n, row in enumerate(network.factors) if row}
    idle = {number for number, _ in rows.values()}
    for entry in entries:
        number, factor = rows.get((entry.kind, entry.instrument)) or rows.get(
            (entry.kind, None), (-1, 1.0)
        )
        idle.discard(number)
        yield factor
    for number in sorted(idle):
        place = evaluation.at(f"factors.{number}", f"Factor {number + 1}")
        place.warn("no_effect", "kind", "the network has no observation of this group.")


def weighted(
    network: Network, whole: Assembled, catalogue: Catalogue, evaluation: Evaluation
) -> Assembled:
    """Add the errors of setting up to the sights, and apply each group's factor."""
    sigmas, sighted = whole.network.observations.sigma, any(e.sighted for e in whole.entries)
    if not sighted and not network.factors:
        return whole
    if sighted:
        sigmas = sigmas_of_sights(whole.network, _errors(network, whole.entries, catalogue))
    sigmas = sigmas * list(_factors(network, whole.entries, evaluation))
    entries = [replace(e, sigma=s) for e, s in zip(whole.entries, sigmas.tolist(), strict=True)]
    return replace(whole, network=with_sigmas(whole.network, sigmas), entries=entries)
