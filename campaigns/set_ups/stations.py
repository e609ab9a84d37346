"""The stations that a typed or corrected set-up names by their codes."""

from uuid import UUID

from campaigns.errors import Invalid
from campaigns.models import Station
from campaigns.records.permissions import Actor
from campaigns.records.save import save


class Codes:
    """Finds a station by its code, or adds it. For use within the set-up's transaction."""

    def __init__(self, actor: Actor, campaign: UUID) -> None:
        self.actor, self.campaign = actor, campaign
        self.ids: dict[str, UUID] = {}
        self.added: list[str] = []

    def find(self, code: str, field: str) -> UUID:
        if code not in self.ids:
            station = Station.objects.filter(campaign=self.campaign, code=code).first()
            if station is None:
                try:
                    station = save(self.actor, Station(campaign_id=self.campaign, code=code)).record
                except Invalid as invalid:
                    raise Invalid.of(field, str(invalid)) from None
                self.added.append(code)
            self.ids[code] = station.pk
        return self.ids[code]
