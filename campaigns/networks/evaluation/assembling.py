"""From stations and entries to the core's network."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar
from uuid import UUID

import numpy as np

from campaigns.evaluation import Evaluation
from campaigns.evaluation.heights import geoid_height
from campaigns.models import Campaign, Instrument, Station
from campaigns.models.base import HeightKind
from campaigns.models.prefetch import Catalogue
from campaigns.networks.evaluation.gathering import IN_PLAN, LEVELLED, SPATIAL, Entry
from campaigns.networks.models import DISTANCES, TITLES, Network
from reductions.ellipsoid import Ellipsoid
from reductions.networks import model
from reductions.networks.earth import Earth
from reductions.networks.model import NONE, Kind, Role
from reductions.steps import Level

Key = TypeVar("Key", bound=Hashable)

REFRACTION = 0.13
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
    """Give the height in the campaign's kind, or NaN if that cannot be told."""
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
    """Give the datum's rows by station, less the columns that the dimension has no use for."""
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


def _roles(
    column: str,
    stations: Sequence[Station],
    rows: dict[UUID, dict[str, Any]],
    entries: Sequence[Entry],
    known: Sequence[bool],
) -> model.Indices:
    """Give what the datum says of each station. If it holds none, all known ones are the datum."""
    other = LEVELLED if column == "position" else IN_PLAN
    reached = {pk for entry in entries if entry.kind not in other for pk in entry.stations}
    said = [rows.get(s.pk, {}).get(column) if s.pk in reached else "unused" for s in stations]
    observed = (Kind.EAST, Kind.NORTH) if column == "position" else (Kind.HEIGHT,)
    held = {"fixed", "datum"} & set(said) or any(entry.kind in observed for entry in entries)
    # Without any coordinates the frame is arbitrary, and all stations share the datum.
    nothing_known = not any(k and word != "unused" for k, word in zip(known, said, strict=True))
    return np.array(
        [
            ROLES[word or ("datum" if (is_known or nothing_known) and not held else "adjusted")]
            for word, is_known in zip(said, known, strict=True)
        ],
        dtype=np.intp,
    )


def _numbered(keys: Sequence[Key | None]) -> tuple[model.Indices, list[Key]]:
    numbers: dict[Key, int] = {}
    found = [NONE if key is None else numbers.setdefault(key, len(numbers)) for key in keys]
    return np.array(found, dtype=np.intp), list(numbers)


def _correlated(entries: Sequence[Entry], evaluation: Evaluation) -> Iterator[model.Correlated]:
    sets: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for number, entry in enumerate(entries):
        if entry.place_in_set:
            sets[entry.set].append((entry.place_in_set, number))
    for name, members in sets.items():
        places, numbers = zip(*sorted(members), strict=True)
        rank = {place: rank for rank, place in enumerate(places)}
        if len(rank) < len(places):
            evaluation.at("", f"Set {name}").gap("set", "", "two observations have one place.")
        elif any(entries[number].correlations for number in numbers):
            matrix = np.eye(len(places))
            for place, number in members:
                for later, coefficient in enumerate(entries[number].correlations, place + 1):
                    if later in rank:
                        pair = rank[place], rank[later]
                        matrix[pair] = matrix[pair[::-1]] = coefficient
            if np.linalg.eigvalsh(matrix)[0] <= 0:
                evaluation.at("", f"Set {name}").gap("set", "", "its correlations are impossible.")
            sigmas = np.array([entries[number].sigma for number in numbers])
            yield model.Correlated(np.array(numbers), matrix * np.outer(sigmas, sigmas))


def _earth(
    network: Network, campaign: Campaign, geoids: Sequence[float | None], evaluation: Evaluation
) -> Earth | None:
    if network.cartesian or network.dimension == "1d":
        return None
    if campaign.coordinate_system and network.plane_height_m is not None:
        message = "The campaign has a coordinate system, so the local plane's height is not used."
        evaluation.warn("plane", "plane_height_m", message)
    levelled = campaign.height_kind == HeightKind.SEA_LEVEL
    lifts = np.array([(geoid or 0.0) if levelled else 0.0 for geoid in geoids])
    k, plane = network.refraction_coefficient, network.plane_height_m
    return Earth(
        Ellipsoid.named(campaign.ellipsoid),
        campaign.coordinate_system,
        math.nan if campaign.latitude is None else campaign.latitude,
        0.0 if plane is None else plane + float(lifts.mean()),
        REFRACTION if k is None else k,
        lifts,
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
    if whole.earth and kinds & set(SPATIAL) and not (given[:, 2].any() or Kind.HEIGHT in kinds):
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


def assemble(
    network: Network, entries: Sequence[Entry], catalogue: Catalogue, evaluation: Evaluation
) -> Assembled:
    campaign = catalogue.campaign_of(network)
    reached = {pk for entry in entries for pk in entry.stations}
    stations = sorted((catalogue.get(Station, pk) for pk in reached), key=lambda s: s.code)
    typed = {UUID(row["station"]): row for row in network.datum if row}
    places = {
        s.pk: [
            *(math.nan if value is None else value for value in (s.east_m, s.north_m)),
            height_of(s, catalogue, typed.get(s.pk, {})),
        ]
        for s in stations
    }
    rows = _check_datum(network, places, catalogue, evaluation)
    weights = (w for s in stations for w in _weights(s, rows.get(s.pk, {}), places[s.pk]))
    entries = [*entries, *weights]
    coordinates = np.array(list(places.values()))
    points = model.Points(
        [station.code for station in stations],
        coordinates,
        _roles("position", stations, rows, entries, np.isfinite(coordinates[:, 0]).tolist()),
        _roles("height", stations, rows, entries, np.isfinite(coordinates[:, 2]).tolist()),
    )
    index: dict[UUID | None, int] = {s.pk: number for number, s in enumerate(stations)}
    codes = [getattr(catalogue.find(Instrument, e.instrument), "code", None) for e in entries]
    paired = list(zip(entries, codes, strict=True))
    group, groups = _numbered([", ".join(filter(None, (TITLES[e.kind], c))) for e, c in paired])
    instrument, instruments = _numbered([c if e.kind in DISTANCES else None for e, c in paired])
    circles = [(e.set, e.station) if e.kind is Kind.DIRECTION else None for e in entries]
    observations = model.Observations(
        kind=np.array([entry.kind for entry in entries], dtype=np.intp),
        station=np.array([index[entry.station] for entry in entries]),
        target=np.array([index.get(entry.target, NONE) for entry in entries]),
        backsight=np.array([index.get(entry.backsight, NONE) for entry in entries]),
        value=np.array([entry.value for entry in entries]),
        sigma=np.array([entry.sigma for entry in entries]),
        instrument_height=np.array([entry.instrument_height for entry in entries]),
        target_height=np.array([entry.target_height for entry in entries]),
        orientation=_numbered(circles)[0],
        group=group,
        instrument=instrument,
    )
    core = model.Network(
        points,
        observations,
        list(_correlated(entries, evaluation)),
        groups,
        instruments,
        network.estimate_scale,
        network.estimate_constant,
    )
    sides = list(_wanted_sides(network, index, points.position_role, evaluation))
    geoids = [geoid_height(station, catalogue) for station in stations]
    whole = Assembled(core, _earth(network, campaign, geoids, evaluation), stations, entries, sides)
    _check_place(network, whole, evaluation)
    _check_surfaces(network, campaign, whole, set(geoids), evaluation)
    return whole
