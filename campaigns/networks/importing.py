"""A gama-local file as a new campaign: stations, given observations and their network."""

from collections.abc import Iterator, Sequence
from hashlib import sha256
from io import BytesIO
from pathlib import PurePath
from typing import IO, Any
from uuid import UUID, uuid4, uuid5

import numpy as np
from django.db import transaction

from campaigns.errors import Conflict, Invalid
from campaigns.evaluation import optional
from campaigns.formats import FormatError, gama
from campaigns.formats.limits import MEGABYTE, refuse_large
from campaigns.formats.values import plain
from campaigns.importing import uploads
from campaigns.models import Campaign, ImportState, Record, Station
from campaigns.networks.models import GivenObservation, Network
from campaigns.networks.models.weights import STATED
from campaigns.records.permissions import Actor
from campaigns.records.save import Saved, save_all
from reductions.networks import model
from reductions.networks.kinds import IN_PLAN, LEVELLED, SLOPED
from reductions.networks.model import NONE, Kind, Role
from reductions.units import CENTESIMAL_SECOND, GON, MILLIMETRE

# What a station can have. A file's third axis may be any other, such as a geocentric Z.
HEIGHTS = (-5000, 9000)
# It is stored within its request, in one transaction.
LARGEST_NETWORK = 20 * MEGABYTE


def _short(value: float) -> float:
    """Drop the noise that the way through metres and radians has added."""
    return float(f"{value:.14g}")


def _stations(campaign: Campaign, points: model.Points) -> Iterator[Station]:
    for name, (east, north, height) in zip(points.names, points.coordinates, strict=True):
        yield Station(
            campaign=campaign,
            code=name,
            east_m=optional(east),
            north_m=optional(north),
            height_m=float(height) if HEIGHTS[0] <= height <= HEIGHTS[1] else None,
        )


def _sets(network: model.Network) -> dict[int, dict[str, Any]]:
    """Return the fields that tie each observation to its set of directions or correlated ones."""
    o = network.observations
    found: dict[int, dict[str, Any]] = {}
    circles: dict[int, str] = {}
    for number, block in enumerate(network.correlated, 1):
        correlations = block.correlations
        for place, member in enumerate(block.members.tolist()):
            band = np.trim_zeros(correlations[place, place + 1 :], "b")
            found[member] = {
                "set_name": f"correlated {number}",
                "place_in_set": place + 1,
                "correlations": " ".join(plain(_short(value)) for value in band),
            }
            circles[o.orientation[member]] = found[member]["set_name"]
    for member in np.flatnonzero(o.kind == Kind.DIRECTION).tolist():
        circle = o.orientation[member]
        name = circles.get(circle, f"set {circle + 1}")
        if found.setdefault(member, {"set_name": name})["set_name"] != name:
            raise FormatError("The directions of one set lie in several correlated groups.")
    return found


def _observations(
    campaign: Campaign, network: model.Network, stations: Sequence[Station]
) -> Iterator[GivenObservation]:
    o, sets = network.observations, _sets(network)
    for row, kind in enumerate(map(Kind, o.kind)):
        fields = sets.get(row, {})
        ends = {"from_station": o.station, "to_station": o.target, "backsight": o.backsight}
        fields |= {name: stations[end[row]] for name, end in ends.items() if end[row] != NONE}
        if kind.is_angle:
            fields["angle_gon"] = _short(o.value[row] / GON)
            fields["uncertainty_cc"] = _short(o.sigma[row] / CENTESIMAL_SECOND)
        else:
            fields["length_m"] = float(o.value[row])
            fields["uncertainty_mm"] = _short(o.sigma[row] / MILLIMETRE)
        if kind in SLOPED:
            fields["instrument_height_m"] = float(o.instrument_height[row])
            fields["target_height_m"] = float(o.target_height[row])
        yield GivenObservation(campaign=campaign, kind=kind.name.lower(), **fields)


def _datum(network: model.Network, stations: Sequence[Station]) -> list[dict[str, Any]]:
    """Return a row for each station whose role is not the one that it would have without."""
    points, o = network.points, network.observations
    rows: list[dict[str, Any]] = [{} for _ in stations]
    for column, roles, other, axis in (
        ("position", points.position_role, LEVELLED, 0),
        ("height", points.height_role, IN_PLAN, 2),
    ):
        own = ~np.isin(o.kind, other)
        reached = np.setdiff1d([o.station[own], o.target[own], o.backsight[own]], NONE)
        known = np.isfinite(points.coordinates[reached, axis])
        if np.all((roles[reached] == Role.DATUM) & known):
            continue
        held = np.isin(roles[reached], (Role.FIXED, Role.DATUM)).any()
        for point in reached[(roles[reached] != Role.ADJUSTED) | (known & ~held)]:
            rows[point][column] = Role(roles[point]).name.lower()
    for point, (station, row) in enumerate(zip(stations, rows, strict=True)):
        height = optional(points.coordinates[point, 2])
        counts = points.height_role[point] in (Role.FIXED, Role.DATUM)
        if counts and height is not None and station.height_m is None:
            row["height_m"] = height
    return [{"station": str(s.pk)} | row for s, row in zip(stations, rows, strict=True) if row]


def _save(actor: Actor, records: Sequence[Record], reason: str) -> list[Saved[Record]]:
    try:
        return save_all(actor, records, reason=reason)
    except Invalid as invalid:
        place, problems = next(iter(invalid.rows.items()))
        message = next(iter(problems.values()))[0]
        name = records[place]._meta.verbose_name
        raise FormatError(f"The {name} “{records[place]}” cannot be stored. {message}") from None


def import_campaign(
    actor: Actor, name: str, content: IO[bytes], latitude_deg: float, token: UUID | None = None
) -> Network:
    """Store all of the file or nothing; raise FormatError with the cause.

    Sent twice with one `token`, the same file is stored once.
    """
    refuse_large(content, LARGEST_NETWORK)
    data = content.read()
    pk = uuid5(token or uuid4(), f"{actor.user} {latitude_deg} {sha256(data).hexdigest()}")
    try:
        return _store(actor, name, data, latitude_deg, pk)
    except Conflict:
        if first := Actor(actor.user).visible(Network.objects.filter(campaign=pk)).last():
            return first
        # The first has been removed since.
        return _store(actor, name, data, latitude_deg, uuid4())


@transaction.atomic
def _store(actor: Actor, name: str, data: bytes, latitude_deg: float, pk: UUID) -> Network:
    file, reason = gama.read(data), f"Imported from {name}"
    title = PurePath(name).stem[:100] or "Network"
    campaign = Campaign(name=title, description=file.description[:4000], latitude_deg=latitude_deg)
    campaign.pk = pk
    if not _save(actor, [campaign], reason)[0].created:
        raise Conflict("It is stored already.")
    upload = uploads.keep(actor, campaign, name, BytesIO(data), ImportState.STORED)
    stations = list(_stations(campaign, file.network.points))
    observations = list(_observations(campaign, file.network, stations))
    for record in (*stations, *observations):
        record.upload = upload
    _save(actor, stations, reason)
    _save(actor, observations, reason)
    kinds = set(map(Kind, file.network.observations.kind))
    network = Network(
        campaign=campaign,
        label=title,
        dimension="1d" if kinds <= set(LEVELLED) else "2d" if kinds <= set(IN_PLAN) else "3d",
        takes="all",
        cartesian=True,
        weights=STATED,
        datum=_datum(file.network, stations),
        a_priori=file.a_priori,
        confidence_percent=_short(file.confidence * 100),
        note=" ".join(file.remarks)[:4000],
    )
    _save(actor, [network], reason)
    return network
