"""The filters of the lists, alike for pages, downloads and the API."""

from collections.abc import Sequence
from typing import Any

import django_filters as filters
from django.db.models import Q, QuerySet

from campaigns import registry
from campaigns.models import Instrument, Protocol, Record, State, Station, Status
from campaigns.models.results import status_conditions

Rows = QuerySet[Any]
RESULT_PARTS = ("latest", "approved", "confirmation", "job", "doubt")
# SQLite fails on a pattern of 50,000 bytes.
LONGEST_SEARCH = 4000


STATUSES = status_conditions("result__")
# A warning is open until a reviewer has approved the result, or the measurement is excluded.
OPEN_WARNINGS = (
    Q(excluded=False)
    & ~Q(state=State.APPROVED)
    & (Q(result__warned=True) | Q(result__doubt__isnull=False))
)


def with_results(rows: Rows, related: Sequence[str] = ()) -> Rows:
    """Fetch what a record's line in a list, or its JSON, needs."""
    if issubclass(rows.model, Protocol):
        related = [*related, *(f"result__{n}" for n in RESULT_PARTS)]
        rows = rows.prefetch_related("result__readings") if rows.model.weather_slots else rows
    # With no names at all, Django would join every table that it can.
    return rows.select_related(*related) if related else rows


def offered(target: type[Record], limit: Any) -> Rows:
    """Return the records to choose from. A kind of instrument includes all that serve as one."""
    if target is Instrument and "kind" in limit:
        return Instrument.objects.filter(kind__in=registry.kinds_serving_as(limit["kind"]))
    return target.objects.complex_filter(limit)


class Picked(filters.UUIDFilter):  # type: ignore[misc]
    """A filter by a record's id. Pages offer the records of `target` that fit `limit`."""

    def __init__(
        self, target: type[Record], limit: dict[str, str] | None = None, **options: Any
    ) -> None:
        super().__init__(**options)
        self.target, self.limit = target, limit or {}


class RecordFilters(filters.FilterSet):  # type: ignore[misc]
    """`searched` names the fields in which the text of `search` is looked for."""

    search = filters.CharFilter(method="search_text", label="Search", max_length=LONGEST_SEARCH)
    campaign = filters.UUIDFilter(label="Campaign")
    imported_with = filters.UUIDFilter("upload", label="Came with the import")

    searched: tuple[str, ...] = ()

    def search_text(self, rows: Rows, name: str, text: str) -> Rows:
        lookups = {f"{field}__icontains": text for field in self.searched}
        return rows.filter(Q(**lookups, _connector=Q.OR))


class StationFilters(RecordFilters):
    code = filters.CharFilter(label="Code")
    provisional = filters.BooleanFilter(label="Provisional")

    searched = ("code", "name", "note")


class MeasurementFilters(RecordFilters):
    """`stations` names the fields of which any may hold the station asked for."""

    station = Picked(Station, method="at_station", label="Station")
    date_from = filters.DateFilter("date", "gte", label="From date")
    date_to = filters.DateFilter("date", "lte", label="To date")
    excluded = filters.BooleanFilter(label="Excluded")

    stations: tuple[str, ...] = ()

    @classmethod
    def get_filters(cls) -> dict[str, filters.Filter]:
        every = super().get_filters()
        return {name: one for name, one in every.items() if name != "station" or cls.stations}

    def at_station(self, rows: Rows, name: str, station: object) -> Rows:
        lookups = {
            f"{field}{path}": station for field in self.stations for path in ("", "__centre")
        }
        return rows.filter(Q(**lookups, _connector=Q.OR))


class MetReadingFilters(MeasurementFilters):
    protocol = filters.UUIDFilter(label="Typed with the protocol")

    searched = ("station__code", "station__name", "note")
    stations = ("station",)


class ProtocolFilters(MeasurementFilters):
    searched: tuple[str, ...] = ("label", "note")

    label = filters.CharFilter(label="Label")
    state = filters.ChoiceFilter(choices=State.choices, label="Review", empty_label="any")
    status = filters.ChoiceFilter(
        choices=Status.choices, method="in_status", label="Result", empty_label="any"
    )
    open_warnings = filters.BooleanFilter(method="has_open_warnings", label="Open warnings")

    def in_status(self, rows: Rows, name: str, status: str) -> Rows:
        return rows.filter(STATUSES[Status(status)])

    def has_open_warnings(self, rows: Rows, name: str, wanted: bool) -> Rows:
        return rows.filter(OPEN_WARNINGS) if wanted else rows.exclude(OPEN_WARNINGS)
