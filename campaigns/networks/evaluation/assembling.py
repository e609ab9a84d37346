"""From stations and entries to the core's network."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

import numpy as np

from campaigns.evaluation import Evaluation, or_nan
from campaigns.evaluation.heights import geoid_height
from campaigns.models import Campaign, Instrument, Station
from campaigns.models.base import HeightKind
from campaigns.models.prefetch import Catalogue
from campaigns.networks.evaluation.gathering import Entry
from campaigns.networks.models import TITLES, Network
from reductions.ellipsoid import Ellipsoid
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


def height_of(station: Station, catalogue: Catalogue, row: dict[str, Any]) -> float:
    """Return the height in the campaign's kind, or NaN if that cannot be told."""
    campaign = catalogue.campaign_of(station)
    height, geoid = row.get("height_m", station.height_m), geoid_height(station, catalogue)
    if height is None:
        return math.nan
    if "height_m" in row or station.height_kind in ("", campaign.height_kind):
        return float(height)
    lift = 1 if campaign.height_kind == HeightKind.ELLIPSOIDAL else -1
    return math.nan if geoid is None else float(height + lift * geoid)


def _weights(station: Station, row: dict[str, Any], place: Sequence[float]) -> Iterator[Entry]:
    parts = (
        (Kind.EAST, "position", station.position_accuracy_m),
        (Kind.NORTH, "position", station.position_accuracy_m),
        (Kind.HEIGHT, "height", station.height_accuracy_m),
    )
    for (kind, column, accuracy), value in zip(parts, place, strict=True):
        if row.get(column) == "weighted" and accuracy:
            # It has no key: its row in the datum decides whether it counts.
            link = station.get_absolute_url()
            yield Entry(kind, station.pk, None, value, accuracy, f"Station {station}", link)


def _check_datum(
    network: Network, places: dict[UUID, list[float]], catalogue: Catalogue, evaluation: Evaluation
) -> dict[UUID, dict[str, Any]]:
    """Return the datum's rows by station, less the columns that the dimension has no use for."""
    passed_over = {"1d": "position", "2d": "height"}.get(network.dimension)
    rows = {}
    for number, row in ((number, row) for number, row in enumerate(network.datum) if row):
        station = catalogue.get(Station, UUID(row["station"]))
        where = evaluation.at(f"datum.{number}", f"Datum, {station}")
        rows[station.pk] = row = {name: v for name, v in row.items() if name != passed_over}
        if station.pk not in places:
            where.warn("datum", "station", "no observation of this network reaches it.")
            continue
        for column, known, accuracy in (
            ("position", places[station.pk][0], station.position_accuracy_m),
            ("height", places[station.pk][2], station.height_accuracy_m),
        ):
            if row.get(column) in ("fixed", "weighted") and math.isnan(known):
                where.gap("datum", column, f"the station has no {column} of the campaign's kind.")
            elif row.get(column) == "weighted" and not accuracy:
                where.gap("datum", column, f"give the station's {column} an accuracy above zero.")
    return rows


def _earth(
    network: Network, campaign: Campaign, geoids: Sequence[float | None], evaluation: Evaluation
) -> Earth | None:
    if network.cartesian or network.dimension == "1d":
        return None
    if campaign.coordinate_system and network.plane_height_m is not None:
        message = "The campaign has a coordinate system, so the local plane's height is not used."
        evaluation.warn("plane", "plane_height_m", message)
    levelled = campaign.height_kind == HeightKind.SEA_LEVEL
    return Earth.under(
        [(geoid or 0.0) if levelled else 0.0 for geoid in geoids],
        Ellipsoid.named(campaign.ellipsoid),
        campaign.coordinate_system,
        or_nan(campaign.latitude),
        network.plane_height_m,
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
    if (
        whole.earth
        and True in at_sea_level
        and (campaign.coordinate_system or False in at_sea_level)
    ):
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


def _observation(entry: Entry, catalogue: Catalogue) -> Observation:
    def code(model: type[Station | Instrument], pk: UUID | None) -> str | None:
        return getattr(catalogue.find(model, pk), "code", None)

    instrument = code(Instrument, entry.instrument)
    return Observation(
        entry.kind,
        catalogue.get(Station, entry.station).code,
        code(Station, entry.target),
        entry.value,
        entry.sigma,
        code(Station, entry.backsight),
        entry.instrument_height,
        entry.target_height,
        entry.set,
        entry.place_in_set,
        entry.correlations,
        ", ".join(filter(None, (TITLES[entry.kind], instrument))),
        instrument,
    )


def assemble(
    network: Network, entries: Sequence[Entry], catalogue: Catalogue, evaluation: Evaluation
) -> Assembled | None:
    """Return the core's network, unless the evaluation is then incomplete."""
    campaign = catalogue.campaign_of(network)
    reached = {pk for entry in entries for pk in entry.stations}
    stations = sorted((catalogue.get(Station, pk) for pk in reached), key=lambda s: s.code)
    typed = {UUID(row["station"]): row for row in network.datum if row}
    places = {
        s.pk: [
            or_nan(s.east_m),
            or_nan(s.north_m),
            height_of(s, catalogue, typed.get(s.pk, {})),
        ]
        for s in stations
    }
    rows = _check_datum(network, places, catalogue, evaluation)
    weights = (w for s in stations for w in _weights(s, rows.get(s.pk, {}), places[s.pk]))
    entries = [*entries, *weights]
    try:
        core = build_network(
            [_point(station, places[station.pk], rows.get(station.pk, {})) for station in stations],
            [_observation(entry, catalogue) for entry in entries],
            estimate_scale=network.estimate_scale,
            estimate_constant=network.estimate_constant,
        )
    except NetworkError as error:
        evaluation.report(Level.GAP, "set", "", str(error))
        return None
    index: dict[UUID | None, int] = {s.pk: number for number, s in enumerate(stations)}
    sides = list(_wanted_sides(network, index, core.points.position_role, evaluation))
    geoids = [geoid_height(station, catalogue) for station in stations]
    whole = Assembled(core, _earth(network, campaign, geoids, evaluation), stations, entries, sides)
    _check_place(network, whole, evaluation)
    _check_surfaces(network, campaign, whole, set(geoids), evaluation)
    return whole if evaluation.complete else None
