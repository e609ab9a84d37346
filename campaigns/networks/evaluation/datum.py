"""What holds a network: its listed stations, the known ones, or else what is assumed."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from campaigns.evaluation import Evaluation, or_nan
from campaigns.evaluation.heights import geoid_height
from campaigns.models import Station
from campaigns.models.base import HeightKind
from campaigns.models.prefetch import Catalogue
from campaigns.networks.evaluation.gathering import Entry
from campaigns.networks.models import Network
from campaigns.networks.models.weights import either
from reductions.networks.assumptions import BEARING_SIGMA, ORIGIN, first_sight
from reductions.networks.kinds import DISTANCES, SLOPED
from reductions.networks.model import Kind

# Coordinates that state a larger error, in metres, are no control.
ROUGH_M = 0.1
# For each column of the datum: its axis, the station's accuracy, and how many stations hold it.
PARTS = {"position": (0, "position_accuracy_m", 2), "height": (2, "height_accuracy_m", 1)}
BEARINGS = {Kind.AZIMUTH, Kind.VECTOR_EAST, Kind.VECTOR_NORTH, Kind.EAST, Kind.NORTH}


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


def assumed_height(network: Network, stations: Sequence[Station], catalogue: Catalogue) -> float:
    """Return the height to start from if none is known. In a projection it bears on the scale."""
    placed = any(station.east_m is not None for station in stations)
    projected = placed and catalogue.campaign_of(network).coordinate_system
    return 0.0 if projected else either(network.plane_height_m, ORIGIN[2])


@dataclass
class Datum:
    """By station: east, north and height with NaN for the unknown, and the row of its roles."""

    places: dict[UUID, list[float]]
    rows: dict[UUID, dict[str, Any]]
    coordinate_system: str
    # Observed coordinates, and an assumed bearing. They have no keys, as nothing excludes them.
    entries: list[Entry] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    assumes_height: bool = False
    # From the campaign's coordinate system to a local one.
    falls_back: bool = False

    def knowing(self, axis: int) -> list[UUID]:
        return [pk for pk, place in self.places.items() if not math.isnan(place[axis])]

    def give_role(self, pk: UUID, column: str, role: str) -> None:
        self.rows.setdefault(pk, {}).setdefault(column, role)

    def holding(self, column: str) -> int:
        return sum(row.get(column) in ("fixed", "weighted", "datum") for row in self.rows.values())


def _listed(
    network: Network, places: dict[UUID, list[float]], catalogue: Catalogue, evaluation: Evaluation
) -> dict[UUID, dict[str, Any]]:
    """Return the datum's rows by station, less the columns that the dimension has no use for."""
    passed_over = {"1d": "position", "2d": "height"}.get(network.dimension)
    rows = {}
    for number, row in ((number, row) for number, row in enumerate(network.datum) if row):
        station = catalogue.get(Station, UUID(row["station"]))
        where = evaluation.at(f"datum.{number}", f"Datum, {station}")
        if station.pk not in places:
            where.warn("datum", "station", "no observation of this network reaches it.")
            continue
        rows[station.pk] = row = {name: v for name, v in row.items() if name != passed_over}
        for column, (axis, accuracy, _) in PARTS.items():
            if row.get(column) in ("fixed", "weighted") and math.isnan(places[station.pk][axis]):
                where.gap("datum", column, f"the station has no {column} of the campaign's kind.")
            elif row.get(column) == "weighted" and not getattr(station, accuracy):
                where.gap("datum", column, f"give the station's {column} an accuracy above zero.")
    return rows


def _derived(
    network: Network, stations: Sequence[Station], entries: Sequence[Entry], column: str
) -> set[UUID]:
    """Return the stations that are provisional, or adopted from any of these same observations."""
    adopted = {
        station.pk: adoption.moment
        for station in stations
        for adoption, parts in station.sources
        if column in parts and adoption.is_from(network.campaign_id)
    }
    return {station.pk for station in stations if station.provisional} | {
        pk
        for entry in (entries if adopted else ())
        for pk in entry.stations
        if pk in adopted and entry.entered and entry.entered < adopted[pk]
    }


def _hold_known(
    network: Network, datum: Datum, column: str, entries: Sequence[Entry], catalogue: Catalogue
) -> bool:
    """Let control hold the network before other coordinates. Return whether it is too little."""
    axis, name, enough = PARTS[column]
    stations = [catalogue.get(Station, pk) for pk in datum.knowing(axis)]
    derived = _derived(network, stations, entries, column)
    if not network.holds_known:
        for pk in derived if len(stations) - len(derived) >= enough else ():
            datum.give_role(pk, column, "adjusted")
        return False
    for station in (station for station in stations if station.pk not in derived):
        if (accuracy := getattr(station, name) or 0) <= ROUGH_M:
            datum.give_role(station.pk, column, "weighted" if accuracy else "fixed")
    rough = [station for station in stations if column not in datum.rows.get(station.pk, {})]
    for station in rough if (too_little := datum.holding(column) < enough) else ():
        datum.give_role(station.pk, column, "datum")
    return too_little and bool(rough)


def _observed(station: Station, row: dict[str, Any], place: Sequence[float]) -> Iterator[Entry]:
    parts = ((Kind.EAST, "position"), (Kind.NORTH, "position"), (Kind.HEIGHT, "height"))
    for (kind, column), value in zip(parts, place, strict=True):
        if row.get(column) == "weighted" and (accuracy := getattr(station, PARTS[column][1])):
            link = station.get_absolute_url()
            yield Entry(kind, station.pk, None, value, accuracy, f"Station {station}", link)


def _assume_position(datum: Datum, entries: Sequence[Entry], catalogue: Catalogue) -> UUID | None:
    """Assume what is lacking of origin and bearing, and return the station that has the bearing."""
    placed, kinds = datum.knowing(0), {entry.kind for entry in entries}
    if len(placed) > 1 or Kind.EAST in kinds or datum.holding("position") > len(placed):
        return None
    if not placed and datum.coordinate_system:
        datum.assumed.append(
            f"No station has coordinates, so these are local ones, not {datum.coordinate_system}."
        )
        datum.coordinate_system, datum.falls_back = "", True
    # Given directions without any position stay a free network.
    directions = [e for e in entries if e.kind is Kind.DIRECTION and (e.sighted or placed)]
    lengths = {e.side: e.value for e in entries if e.kind in DISTANCES}
    sights = [(e.stations[0], e.stations[1]) for e in directions]
    if (row := first_sight(sights, lengths, next(iter(placed), None))) is None:
        return None
    sight = directions[row]
    code = catalogue.get(Station, sight.station).code
    if not placed:
        datum.places[sight.station][:2] = ORIGIN[:2]
        datum.give_role(sight.station, "position", "fixed")
        datum.assumed.append(f"{code} is put at east {ORIGIN[0]:g} m and north {ORIGIN[1]:g} m.")
    if not kinds & BEARINGS:
        far = catalogue.get(Station, sight.stations[1]).code
        north = f"towards {far} from" if sight.reading is None else "the zero of the circle at"
        bearing = (sight.target, sight.reading or 0.0, BEARING_SIGMA, "Assumed bearing", sight.link)
        datum.entries.append(Entry(Kind.AZIMUTH, sight.station, *bearing))
        datum.assumed.append(f"No bearing is known, so north is {north} {code}.")
    return sight.station


def _assume_height(
    network: Network,
    datum: Datum,
    entries: Sequence[Entry],
    heights: Mapping[UUID, float],
    carried_from: Mapping[UUID, UUID],
    origin: UUID | None,
    catalogue: Catalogue,
) -> None:
    sloped = [e for e in entries if e.kind in SLOPED or e.level is not None]
    if datum.knowing(2) or not sloped or any(entry.kind is Kind.HEIGHT for entry in entries):
        return
    start = origin if origin in carried_from else sloped[0].station
    assert start
    start = carried_from.get(start, start)
    stations = [catalogue.get(Station, pk) for pk in datum.places]
    # The plane and the distances' levels follow `heights`, which points set aside may have given.
    height = heights.get(start, assumed_height(network, stations, catalogue))
    datum.assumes_height = True
    if network.dimension == "3d" and start in datum.places:
        datum.places[start][2] = height
        datum.give_role(start, "height", "fixed")
    cost = " Each 6.4 m that this is off changes the scale by 1 ppm." * bool(
        datum.coordinate_system
    )
    code = catalogue.get(Station, start).code
    datum.assumed.append(f"No height is known, so {code} is put at {height:g} m.{cost}")


def datum_of(
    network: Network,
    stations: Sequence[Station],
    entries: Sequence[Entry],
    heights: Mapping[UUID, float],
    carried_from: Mapping[UUID, UUID],
    catalogue: Catalogue,
    evaluation: Evaluation,
    doubted: Collection[UUID] = (),
) -> Datum:
    """`carried_from` has for each station that from which zenith angles carry its `heights`.

    The positions of the `doubted` stations are not used.
    """
    typed = {UUID(row["station"]): row for row in network.datum if row}
    places = {
        s.pk: [or_nan(s.east_m), or_nan(s.north_m), height_of(s, catalogue, typed.get(s.pk, {}))]
        for s in stations
    }
    for pk in places.keys() & doubted:
        places[pk][:2] = math.nan, math.nan
    system = "" if network.cartesian else catalogue.campaign_of(network).coordinate_system
    datum = Datum(places, _listed(network, places, catalogue, evaluation), system)
    columns = (column for column in PARTS if not network.is_idle(f"datum.{column}"))
    if loose := [c for c in columns if _hold_known(network, datum, c, entries, catalogue)]:
        datum.assumed.append(
            f"Too few stations are known, so the datum in {' and '.join(loose)} depends on rough "
            "or provisional coordinates."
        )
    if network.by_set_ups and network.dimension != "1d" and not network.cartesian:
        origin = _assume_position(datum, entries, catalogue)
        _assume_height(network, datum, entries, heights, carried_from, origin, catalogue)
    for station in stations:
        datum.entries += _observed(station, datum.rows.get(station.pk, {}), places[station.pk])
    if datum.assumed:
        evaluation.warn("assumed", "datum", " ".join(datum.assumed))
    return datum
