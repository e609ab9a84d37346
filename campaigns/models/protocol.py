"""The base of every method's protocol."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar
from uuid import UUID

from django.db import models
from django.urls import reverse

from campaigns import registry
from campaigns.models.base import Measurement, Record
from campaigns.models.bulk import among
from campaigns.models.results import Result
from campaigns.models.weather import MetReading

if TYPE_CHECKING:
    from campaigns.models.prefetch import Catalogue

Kind = TypeVar("Kind", bound=Record)


class State(models.TextChoices):
    DRAFT = "draft"
    SUBMITTED = "submitted"
    RETURNED = "returned"
    APPROVED = "approved"


class Protocol(Measurement):
    """What a crew fills in for one measurement. It is reduced, reviewed and then locked."""

    label = models.CharField(max_length=100, blank=True, help_text="Its number in the field book.")
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT, editable=False)
    review_comment = models.TextField(blank=True, editable=False)
    # The ids of all users who entered or changed its content.
    authors = models.JSONField(default=list, editable=False)
    # Has the protocol's id, and is the one row by which the shared tables know it.
    result = models.OneToOneField(Result, models.PROTECT, editable=False, related_name="+")

    # The met readings that can be typed with it, each with the field that names its station.
    weather_slots: ClassVar[dict[str, str]] = {}

    class Meta:
        abstract = True
        ordering = ["-created_at", "label", "date", "id"]
        indexes = [
            models.Index(fields=["campaign", "-created_at", "label", "date", "id"]),
            models.Index(fields=["label", "campaign"]),
            # Holds all that counting needs.
            models.Index(fields=["campaign", "excluded", "state", "upload", "bin_entry"]),
        ]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(state__in=State.values), name="%(class)s_state_is_known"
            ),
            models.CheckConstraint(
                condition=models.Q(excluded=False) | ~models.Q(exclusion_reason=""),
                name="%(class)s_exclusion_has_a_reason",
            ),
        ]

    def get_absolute_url(self) -> str:
        return reverse(registry.method_of(type(self)).slug, args=[self.campaign_id, self.pk])

    @property
    def locked(self) -> bool:
        return self.state == State.APPROVED

    @cached_property
    def weather(self) -> dict[str, MetReading]:
        """The typed met readings by slot. Change this mapping to change them."""
        if self._state.adding or not self.weather_slots:
            return {}
        return {reading.slot: reading for reading in self.result.readings.all()}

    def content(self) -> dict[str, Any]:
        typed = {slot: reading.content() for slot, reading in self.weather.items()}
        return super().content() | typed

    def references(self) -> Iterator[tuple[type[Record], UUID]]:
        yield from super().references()
        for reading in self.weather.values():
            yield from reading.references()

    def tidy(self, catalogue: "Catalogue") -> None:
        super().tidy(catalogue)
        self.result_id = self.pk
        self.weather = {slot: r for slot, r in self.weather.items() if not r.is_empty}
        for slot, reading in self.weather.items():
            reading.campaign_id, reading.protocol_id, reading.slot = self.campaign_id, self.pk, slot
            reading.station_id = getattr(self, f"{self.weather_slots[slot]}_id")
            reading.date, reading.time = self.date, self.time
            reading.excluded, reading.exclusion_reason = self.excluded, self.exclusion_reason
            reading.tidy(catalogue)

    def touches(self, before: Self | None) -> Iterable[str]:
        return ()

    @classmethod
    def campaign_keys(cls, campaign: UUID) -> Iterable[str]:
        """Return the keys that all protocols of this kind in a campaign publish."""
        return ()

    def published_keys(self) -> Iterable[str]:
        """Return the keys under which other results depend on this protocol's result in force."""
        return self.campaign_keys(self.campaign_id)


def with_weather(records: Collection[Kind]) -> Collection[Kind]:
    """Fetch in one query the met readings that were typed with those that are protocols."""
    typed = {r.pk: r for r in records if isinstance(r, Protocol) and r.weather_slots}
    for protocol in typed.values():
        protocol.weather = {}
    for reading in MetReading.objects.filter(among("protocol", typed)).order_by():
        assert reading.protocol_id
        typed[reading.protocol_id].weather[reading.slot] = reading
    return records
