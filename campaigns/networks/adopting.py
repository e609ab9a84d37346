"""Making a network's adjusted coordinates the stations' own, here or in another campaign."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from django.db import transaction
from django.utils import timezone

from campaigns.errors import Conflict, Invalid
from campaigns.evaluation import digest
from campaigns.importing.points import differences, meet
from campaigns.models import Campaign, Reduction, Role, Station, Status
from campaigns.models.adoption import Adoption
from campaigns.models.bulk import batches
from campaigns.models.station import HEIGHT, PARTS, POSITION
from campaigns.networks.models import Network
from campaigns.records import adoptions
from campaigns.records.permissions import Actor
from campaigns.records.save import save_all
from reductions.axes import coordinate_sigma
from reductions.projection import coordinate_system
from reductions.units import MILLIMETRE

ROLES = {POSITION: "position_role", HEIGHT: "height_role"}


@dataclass(frozen=True)
class Offer:
    """A station as it is stored and as it would become. Unless `proposed`, it loses control."""

    stored: Station
    station: Station
    proposed: bool
    change: str

    @property
    def code(self) -> str:
        return self.station.code

    @property
    def is_new(self) -> bool:
        return self.stored._state.adding


@dataclass(frozen=True)
class Preview:
    network: Network
    reduction: Reduction
    target: Campaign
    offers: list[Offer]
    # How many stations have these coordinates already.
    unchanged: int

    @property
    def approved(self) -> bool:
        return self.reduction.pk == self.network.result.approved_id

    @property
    def assumed(self) -> list[str]:
        return list(self.reduction.values.get("assumed") or ())

    @property
    def proposed(self) -> list[Offer]:
        return [offer for offer in self.offers if offer.proposed]

    @property
    def token(self) -> str:
        """Changes with anything that the preview shows."""
        seen = [(offer.code, offer.is_new, offer.stored.version) for offer in self.offers]
        return digest([self.reduction.pk, self.target.pk, seen])[:20]


def _in_force(network: Network) -> Reduction:
    result = network.result
    if network.excluded:
        raise Conflict("The network is excluded. Include it again first.")
    if result.waiting:
        raise Conflict("The network is being computed. Try again in a moment.")
    if result.status is Status.OUTDATED:
        raise Conflict("The approved result is outdated. Have a reviewer accept the new one first.")
    if result.status is not Status.CURRENT or result.in_force is None:
        raise Conflict("The network has no result. Its page says what is missing.")
    return result.in_force


def _same_grid(one: str, other: str) -> bool:
    return one == other or bool(
        one and other and coordinate_system(one) == coordinate_system(other)
    )


def _obstacle(values: Mapping[str, Any], source: Campaign, target: Campaign) -> str:
    """Say why the coordinates would be wrong in the target, and what to do."""
    system, assumed = values.get("coordinate_system", ""), " ".join(values.get("assumed") or ())
    if target == source and not target.coordinate_system:
        return ""
    if assumed or not system:
        return (
            f"The result is in a local system of its own, so it does not fit “{target}”. {assumed} "
            f"Give “{source}” a coordinate system and control points, and adjust it on those."
        ).replace("  ", " ")
    if not _same_grid(system, target.coordinate_system):
        return (
            f"The result is in {system}, and “{target}” in "
            f"{target.coordinate_system or 'a local system'}. Feldbuch does not transform "
            f"coordinates. Choose a campaign in {system}, or correct that one's settings."
        )
    datums = {c.height_datum.casefold() for c in (source, target)} - {""}
    has_heights = any(point["height_role"] != "unused" for point in values["points"])
    if has_heights and (source.height_kind != target.height_kind or len(datums) > 1):
        one, other = (
            f"{c.get_height_kind_display()} {c.height_datum}".strip() for c in (source, target)
        )
        return (
            f"The heights are {one} here, and {other} in “{target}”. Correct that campaign's "
            "settings, or take the positions from a 2D network."
        )
    return ""


def _accuracy(*sigmas_mm: float | None) -> float | None:
    sigma = coordinate_sigma([sigma or 0.0 for sigma in sigmas_mm]) * MILLIMETRE
    return round(sigma, adoptions.DECIMALS + 1) or None


def _given(point: Mapping[str, Any], own: Station | None, with_fixed: bool) -> Station:
    """Return a point's adjusted parts. Another campaign also gets the fixed ones."""
    given = Station(code=point["station"], name=point["name"] * with_fixed)
    sigmas = {
        POSITION: _accuracy(point["sigma_east_mm"], point["sigma_north_mm"]),
        HEIGHT: _accuracy(point["sigma_height_mm"]),
    }
    for part in PARTS:
        fixed = point[ROLES[part]] == "fixed"
        if (
            point[ROLES[part]] != "unused"
            and point[part[0]] is not None
            and (with_fixed or not fixed)
        ):
            for name in (name for name in part if name in Station.AXES):
                setattr(given, name, round(point[name], adoptions.DECIMALS))
            setattr(given, part[-1], getattr(own, part[-1], None) if fixed else sigmas[part])
    return given


def _offers(network: Network, values: Mapping[str, Any], target: Campaign) -> Iterator[Offer]:
    own, there = (
        {station.code: station for station in Station.objects.filter(campaign=campaign)}
        for campaign in (network.campaign_id, target.pk)
    )
    for point in values["points"]:
        code = point["station"]
        given = _given(point, own.get(code), target.pk != network.campaign_id)
        if not given.is_placed:
            continue
        stored = there.get(code) or Station(campaign=target, code=code)
        given.name = "" if stored.name else given.name
        found = meet(stored, given, target, replace=True)
        # What came from this network before is not control that it would overrule.
        ours = {n for a in stored.adopted if a.network == str(network.pk) for n in a.after}
        moved = [n for part in PARTS if found.station.differs(stored, part) for n in part[:-1]]
        names = [name for name in moved if name in Station.AXES]
        change = differences(stored, found.station, target, names)
        yield Offer(stored, found.station, ours.issuperset(found.disputed), change)


def preview(network: Network, target: Campaign) -> Preview:
    """List what would change in the target, or raise Conflict with the reason and the cure."""
    reduction = _in_force(network)
    if obstacle := _obstacle(reduction.values, network.campaign, target):
        raise Conflict(obstacle)
    every = list(_offers(network, reduction.values, target))
    offers = [o for o in every if o.change or o.stored.provisional]
    return Preview(network, reduction, target, offers, len(every) - len(offers))


def _noted(offer: Offer, source: Adoption) -> Station:
    station, stored = offer.station, offer.stored
    parts = [
        part
        for part in PARTS
        if (stored.provisional and stored.has(part))
        or any(getattr(station, name) != getattr(stored, name) for name in part)
    ]
    names = [name for part in parts for name in part]
    before = {name: getattr(stored, name) for name in (*names, "provisional")}
    after = {name: getattr(station, name) for name in names}
    # Those of another campaign hold for all, as a control list does.
    if not source.is_from(station.campaign_id):
        station.end_overwritten_adoptions()
    station.adoptions = [*station.adoptions, asdict(source) | {"before": before, "after": after}]
    return station


def _reason(shown: Preview) -> str:
    network, state = shown.network, "approved" if shown.approved else "not approved"
    place = "" if shown.target == network.campaign else f" of the campaign “{network.campaign}”"
    computed = f"{shown.reduction.created_at:%Y-%m-%d %H:%M} UTC"
    return f"Adopted from the network “{network.label}”{place} ({state}, as computed on {computed})"


@transaction.atomic
def adopt(
    actor: Actor, shown: Preview, codes: Collection[str] | None = None, token: str | None = None
) -> list[Offer]:
    """Adopt the offers for these stations, or else the proposed ones; all or none."""
    actor.require(Role.OBSERVER, shown.target.pk)
    if token not in (None, shown.token):
        raise Conflict(
            "The result or a station has changed meanwhile. Look at the new differences."
        )
    wanted = {offer.code for offer in shown.proposed} if codes is None else set(codes)
    if unknown := wanted - {point["station"] for point in shown.reduction.values["points"]}:
        raise Invalid.of("stations", f"The network has no station “{min(unknown)}”.")
    network = shown.network
    source = Adoption(
        timezone.now().isoformat(),
        actor.user.get_username() if actor.user else "",
        str(network.campaign_id),
        network.campaign.name,
        str(network.pk),
        network.label,
        str(shown.reduction.pk),
        shown.approved,
        {},
        {},
    )
    chosen = [offer for offer in shown.offers if offer.code in wanted]
    for some in batches([_noted(offer, source) for offer in chosen]):
        save_all(actor, some, reason=_reason(shown))
    return chosen


def adopted_from(network: Network, target: Campaign) -> list[Station]:
    """Return the stations whose last adoption is from this network."""
    stations = Station.objects.filter(campaign=target).exclude(adoptions=[])
    return [s for s in stations if s.adopted and s.adopted[-1].network == str(network.pk)]


def take_back(actor: Actor, network: Network, target: Campaign) -> list[Station]:
    """Take back the last adoption of each station that has it from this network."""
    actor.require(Role.OBSERVER, target.pk)
    stations = adopted_from(network, target)
    adoptions.take_back(actor, stations)
    return stations
