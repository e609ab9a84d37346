"""Taking back adopted coordinates, and telling whether their source still gives them."""

from collections.abc import Sequence
from uuid import UUID

from django.db import transaction

from campaigns.errors import Conflict
from campaigns.models import Result, Station
from campaigns.models.adoption import Adoption
from campaigns.models.bulk import batches
from campaigns.records.permissions import Actor
from campaigns.records.save import save_all

# Adopted coordinates are rounded to so many decimals of a metre.
DECIMALS = 5
UNCHANGED_M = 5e-5


@transaction.atomic
def take_back(actor: Actor, stations: Sequence[Station]) -> None:
    """Give each station what it had before its last adoption."""
    for station in stations:
        if not station.adoptions:
            raise Conflict(f"{station} has no adopted coordinates. Edit it to change them.")
        vars(station).update(station.adopted[-1].before)
        station.adoptions = station.adoptions[:-1]
    for some in batches(stations):
        save_all(actor, some, reason="Adopted coordinates taken back")


def source_has_changed(adoption: Adoption) -> bool:
    """Whether the network's newest result lacks these coordinates. Unknown counts as unchanged."""
    results = Result.objects.select_related("latest")
    result = results.filter(pk=adoption.network, campaign=UUID(adoption.campaign)).first()
    if result is None or result.latest is None or str(result.latest_id) == adoption.reduction:
        return False
    adopted = {n: v for n, v in adoption.after.items() if n in Station.AXES and v is not None}
    # By its coordinates, as the station may have been renamed in either campaign.
    return not any(
        all(p.get(n) is not None and abs(p[n] - v) <= UNCHANGED_M for n, v in adopted.items())
        for p in result.latest.values.get("points", ())
    )
