"""From stations and entries to the core's network."""

import statistics
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

import numpy as np

from campaigns.evaluation import Evaluation
from campaigns.evaluation.heights import geoid_height
from campaigns.models import Campaign, Instrument, Station
from campaigns.models.base import HeightKind
from campaigns.models.instrument_names import numbered
from campaigns.models.prefetch import Catalogue
from campaigns.networks.evaluation.datum import Datum, datum_of
from campaigns.networks.evaluation.gathering import Entry
from campaigns.networks.models import TITLES, Network
from campaigns.networks.models.weights import either
from reductions.ellipsoid import ASSUMED_LATITUDE, Ellipsoid
from reductions.networks import model
from reductions.networks.assembly import Observation, Point, build_network
from reductions.networks.earth import Earth
from reductions.networks.kinds import DISTANCES, SLOPED
from reductions.networks.model import NONE, Kind, NetworkError, Role
from reductions.steps import Level

ROLES = {
    "fixed": Role.FIXED,
    "datum": Role.DATUM,
    "weighted": Role.ADJUSTED,
    "adjusted": Role.ADJUSTED,
    "unused": Role.UNUSED,
}


@dataclass(frozen=True)
class Assembled:
    """The core's network, and what stands behind its points and observations, in their order."""

    network: model.Network
    earth: Earth | None
    stations: Sequence[Station]
    entries: Sequence[Entry]
    sides: Sequence[tuple[int, int]]
    coordinate_system: str
    # What a coordinate list says of the frame, as values of the result.
    frame: Mapping[str, Any]

    @property
    def is_sighted(self) -> bool:
        return any(entry.sighted for entry in self.entries)


def _plane_height(network: Network, datum: Datum, mean_height: float | None) -> float | None:
    """Where the system or the heights are assumed, only a plane on the ground means anything."""
    on_the_ground = network.on_the_ground or datum.assumes_height or datum.falls_back
    if network.plane_height_m is None and on_the_ground and mean_height is not None:
        return round(mean_height)
    return network.plane_height_m


def _earth(
    network: Network,
    campaign: Campaign,
    datum: Datum,
    plane_height: float | None,
    geoids: Sequence[float | None],
    evaluation: Evaluation,
) -> Earth | None:
    if network.cartesian or network.dimension == "1d":
        return None
    if datum.coordinate_system and network.plane_height_m is not None:
        message = "The campaign has a coordinate system, so the local plane's height is not used."
        evaluation.warn("plane", "plane_height_m", message)
    levelled = campaign.height_kind == HeightKind.SEA_LEVEL
    return Earth.under(
        [(geoid or 0.0) if levelled else 0.0 for geoid in geoids],
        Ellipsoid.named(campaign.ellipsoid),
        datum.coordinate_system,
        # On a plane at the stations' own height the radius cancels.
        either(campaign.latitude, ASSUMED_LATITUDE),
        plane_height,
        network.refraction_coefficient,
    )


def _check_place(network: Network, whole: Assembled, evaluation: Evaluation) -> None:
    """The reductions depend on where the network lies, so that must not be invented."""
    given, kinds = np.isfinite(whole.network.points.coordinates), {e.kind for e in whole.entries}
    if (
        whole.earth
        and whole.earth.coordinate_system
        and not (given[:, 0].any() or Kind.EAST in kinds)
    ):
        message = "Give a station coordinates: the projection's scale depends on the place."
        evaluation.report(Level.GAP, "place", "datum", message)
    if whole.earth and kinds & set(SLOPED) and not (given[:, 2].any() or Kind.HEIGHT in kinds):
        message = "Give a station a height: each 6.4 m of it changes the scale by 1 ppm."
        evaluation.report(Level.GAP, "place", "datum", message)


def _check_surfaces(
    network: Network,
    campaign: Campaign,
    whole: Assembled,
    geoids: set[float | None],
    evaluation: Evaluation,
) -> None:
    distances = [entry for entry in whole.entries if entry.kind in DISTANCES]
    levelled = campaign.height_kind == HeightKind.SEA_LEVEL
    lifted = levelled and None in geoids
    at_sea_level = {e.at_sea_level if e.kind is Kind.DISTANCE else lifted for e in distances}
    if whole.earth and True in at_sea_level and (whole.coordinate_system or False in at_sea_level):
        evaluation.warn(
            "geoid",
            "",
            "Distances at sea level are taken as if on the ellipsoid, which costs 1 ppm for each "
            "6.4 m of geoid height. Give the campaign a geoid height.",
        )
    if network.dimension != "2d" and not network.cartesian and not levelled and len(geoids) > 1:
        evaluation.warn(
            "geoid_slope",
            "",
            "Levelling and zenith angles follow the geoid, whose height differs between these "
            "stations. Let the campaign's heights be above sea level.",
        )


def _wanted_sides(
    network: Network, index: dict[UUID | None, int], roles: model.Indices, evaluation: Evaluation
) -> Iterator[tuple[int, int]]:
    for number, row in ((number, row) for number, row in enumerate(network.sides) if row):
        start, end = (index.get(UUID(row[name]), NONE) for name in ("from_station", "to_station"))
        if NONE in (start, end) or Role.UNUSED in (roles[start], roles[end]):
            where = evaluation.at(f"sides.{number}", f"Side {number + 1}")
            where.warn("side", "to_station", "an end has no position in this network.")
        else:
            yield start, end


def _point(station: Station, place: Sequence[float], row: dict[str, Any]) -> Point:
    east, north, height = place
    position_role, height_role = (ROLES.get(row.get(name, "")) for name in ("position", "height"))
    return Point(station.code, east, north, height, position_role, height_role)


def _observation(
    entry: Entry, instruments: Mapping[UUID, str], campaign: Campaign, catalogue: Catalogue
) -> Observation:
    def code(pk: UUID | None) -> str | None:
        return getattr(catalogue.find(Station, pk), "code", None)

    instrument = instruments.get(entry.instrument) if entry.instrument else None
    level = entry.level or 0.0
    if entry.level is not None and campaign.height_kind == HeightKind.SEA_LEVEL:
        level += geoid_height(catalogue.get(Station, entry.station), catalogue) or 0.0
    return Observation(
        entry.kind,
        catalogue.get(Station, entry.station).code,
        code(entry.target),
        entry.value,
        entry.sigma,
        code(entry.backsight),
        entry.instrument_height,
        entry.target_height,
        entry.set,
        entry.place_in_set,
        entry.correlations,
        ", ".join(filter(None, (TITLES[entry.kind], instrument))),
        instrument,
        level,
    )


def assemble(
    network: Network,
    entries: Sequence[Entry],
    catalogue: Catalogue,
    evaluation: Evaluation,
    heights: Mapping[UUID, float] | None = None,
    carried_from: Mapping[UUID, UUID] | None = None,
    doubted: Collection[UUID] = (),
) -> Assembled | None:
    """Return the core's network, unless the evaluation is then incomplete.

    `heights` are the stations', known or carried by zenith angles from those in `carried_from`.
    """
    campaign = catalogue.campaign_of(network)
    reached = {pk for entry in entries for pk in entry.stations}
    stations = sorted((catalogue.get(Station, pk) for pk in reached), key=lambda s: s.code)
    carried = heights or {}, carried_from or {}
    datum = datum_of(network, stations, entries, *carried, catalogue, evaluation, doubted)
    entries = [*entries, *datum.entries]
    used = {entry.instrument for entry in entries}
    used |= {pk for kind, pk in network.references() if kind is Instrument}
    instruments = numbered(filter(None, (catalogue.find(Instrument, pk) for pk in used)))
    try:
        core = build_network(
            [_point(s, datum.places[s.pk], datum.rows.get(s.pk, {})) for s in stations],
            [_observation(entry, instruments, campaign, catalogue) for entry in entries],
            estimate_scale=network.estimate_scale,
            estimate_constant=network.estimate_constant,
        )
    except NetworkError as error:
        evaluation.report(Level.GAP, "set", "", str(error))
        return None
    index: dict[UUID | None, int] = {s.pk: number for number, s in enumerate(stations)}
    sides = list(_wanted_sides(network, index, core.points.position_role, evaluation))
    geoids = [geoid_height(station, catalogue) for station in stations]
    known = [height for pk, height in (heights or {}).items() if pk in reached]
    mean_height = statistics.fmean(known) if known else None
    plane_height = _plane_height(network, datum, mean_height)
    earth = _earth(network, campaign, datum, plane_height, geoids, evaluation)
    frame = {
        "assumed": datum.assumed,
        "mean_height_m": mean_height,
        "assumes_height": datum.assumes_height,
        "plane_height_m": None if datum.coordinate_system or not earth else plane_height,
        "geoid_height_m": earth and float(earth.geoid_heights.mean()),
    }
    whole = Assembled(core, earth, stations, entries, sides, datum.coordinate_system, frame)
    _check_place(network, whole, evaluation)
    _check_surfaces(network, campaign, whole, set(geoids), evaluation)
    return whole if evaluation.complete else None
