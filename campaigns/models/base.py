"""What every record that users enter has: an id, a version, a history, and hooks for saving."""

import datetime as dt
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, ClassVar, Self
from zoneinfo import ZoneInfo

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from simple_history.models import HistoricalRecords

from campaigns.formats.values import clock_time, seconds_of_day
from campaigns.models.bin import bin_field
from campaigns.models.files import upload_field
from campaigns.models.grids import GridField
from campaigns.models.staging import ShownRows
from reductions import units

if TYPE_CHECKING:
    from campaigns.models.prefetch import Catalogue

Problem = tuple[str, str]

PRESSURE_UNITS = [(key, unit.symbol) for key, unit in units.PRESSURE.items()]
TEMPERATURE_UNITS = [(key, unit.symbol) for key, unit in units.TEMPERATURE.items()]
LENGTH_UNITS = [(key, unit.symbol) for key, unit in units.LENGTH.items()]
ANGLE_UNITS = [("gon", "gon"), ("deg", "degrees"), ("dms", "degrees, minutes, seconds")]


class HeightKind(models.TextChoices):
    ELLIPSOIDAL = "ellipsoidal", "ellipsoidal"
    SEA_LEVEL = "sea_level", "above sea level"


def between(low: float, high: float) -> list[Any]:
    return [MinValueValidator(low), MaxValueValidator(high)]


def number(
    label: str, low: float | None = None, high: float | None = None, hint: str = ""
) -> "models.FloatField[float | None, float | None]":
    """Declare a number that may be left empty, with the limits of what is possible."""
    validators = [] if low is None or high is None else between(low, high)
    return models.FloatField(label, null=True, blank=True, validators=validators, help_text=hint)


def unit_field(label: str, choices: list[tuple[str, str]]) -> "models.CharField[str, str]":
    """Declare the unit of typed values; left empty, it becomes the campaign's."""
    return models.CharField(label, max_length=16, choices=choices, blank=True)


def target_of(field: "models.Field[Any, Any]") -> "type[Record] | None":
    """Return the kind of record to which a field refers, if it is a reference."""
    model = field.related_model
    return model if isinstance(model, type) and issubclass(model, Record) else None


@lru_cache(maxsize=4096)
def local_moment(date: dt.date, time: str, zone: ZoneInfo) -> dt.datetime:
    """Join a date and a time, with 24:00 as the start of the next day."""
    return dt.datetime.combine(date, dt.time(), zone) + dt.timedelta(seconds=seconds_of_day(time))


class Record(models.Model):
    """Anything that users enter. Its editable fields, less the id, are its content."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    version = models.PositiveIntegerField(default=1, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+"
    )
    history = HistoricalRecords(inherit=True, excluded_fields=["upload", "bin_entry"])
    objects: ClassVar[models.Manager[Self]] = models.Manager()

    # Fields that cannot change once stored, and fields that together name one record.
    fixed: ClassVar[tuple[str, ...]] = ()
    natural_key: ClassVar[tuple[str, ...]] = ()
    # What to do if another record has that name.
    namesake_cure: ClassVar[str] = ""
    # For each field that holds a unit: the campaign's setting it starts from, and its values.
    typed_units: ClassVar[dict[str, tuple[str, tuple[str, ...]]]] = {}
    # Set on a new record that comes from another campaign, with its author, age and version.
    is_moved = False

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        raise NotImplementedError

    @property
    def key(self) -> str:
        """The name under which results say that they depend on this record."""
        return f"{self._meta.model_name}:{self.pk}"

    @classmethod
    @cache
    def content_fields(cls) -> "tuple[models.Field[Any, Any], ...]":
        return tuple(f for f in cls._meta.fields if f.editable and not f.primary_key)

    @classmethod
    @cache
    def grid_fields(cls) -> tuple[GridField, ...]:
        return tuple(field for field in cls._meta.fields if isinstance(field, GridField))

    @classmethod
    @cache
    def _reference_fields(cls) -> tuple[tuple[str, type["Record"]], ...]:
        return tuple((f.attname, m) for f in cls.content_fields() if (m := target_of(f)))

    def content(self) -> dict[str, Any]:
        content = {field.name: getattr(self, field.attname) for field in self.content_fields()}
        for unit, (_, names) in self.typed_units.items():
            if all(content[name] is None for name in names):
                del content[unit]
        return content

    def references(self) -> Iterator[tuple[type["Record"], uuid.UUID]]:
        """Name the records that have to be at hand to check or reduce this one."""
        for name, model in self._reference_fields():
            if pk := getattr(self, name):
                yield model, pk
        for grid in self.grid_fields():
            if rows := getattr(self, grid.name):
                named = grid.grid.references(rows, grid.name)
                yield from ((cell.model, pk) for _, cell, pk in named if pk)

    def tidy(self, catalogue: "Catalogue") -> None:
        """Fill in defaults and settle spellings, so that equal entries compare equal."""
        for field in self.grid_fields():
            setattr(self, field.name, field.grid.tidy(getattr(self, field.name)))

    def problems(self, catalogue: "Catalogue") -> Iterable[Problem]:
        """Name what is impossible in this record, beyond the limits of its single fields."""
        return ()

    def made_so_by(self, field: str, holds: Callable[[Any], bool] = bool) -> int | None:
        """Return the user since whose edit a condition has held for a field, by the history."""
        entries = type(self).history.filter(id=self.pk).order_by("-history_id")
        found = None
        for value, user in entries.values_list(field, "history_user"):
            if not holds(value):
                break
            found = user
        return found

    def overruled(self, before: Self) -> Iterable[int | None]:
        """Return the users whose exclusions this edit undoes."""
        return ()

    def is_only_about(self, upload: uuid.UUID) -> bool:
        """Return whether it has no purpose without an import that it names."""
        return False

    def touches(self, before: Self | None) -> Iterable[str]:
        """Return the keys whose results have to be looked at again after this save."""
        return () if before is None else (self.key,)


class Importable(Record):
    """A record that may have come with a file, and can be put in the bin."""

    upload = upload_field()
    bin_entry = bin_field()

    objects: ClassVar[models.Manager[Self]] = ShownRows()

    class Meta:
        abstract = True


class CampaignRecord(Importable):
    """A record that belongs to one campaign, and is seen by its members only."""

    campaign = models.ForeignKey("campaigns.Campaign", models.PROTECT, related_name="+")

    fixed: ClassVar[tuple[str, ...]] = ("campaign",)

    class Meta:
        abstract = True

    def tidy(self, catalogue: "Catalogue") -> None:
        campaign = catalogue.campaign_of(self)
        for unit, (setting, _) in self.typed_units.items():
            setattr(self, unit, getattr(self, unit) or getattr(campaign, setting))
        super().tidy(catalogue)


class Measurement(CampaignRecord):
    """Something read in the field. It is never deleted, only excluded or put in the bin."""

    date = models.DateField(
        null=True,
        blank=True,
        validators=[MinValueValidator(dt.date(1600, 1, 1)), MaxValueValidator(dt.date(2200, 1, 1))],
    )
    time = models.CharField(
        max_length=16, blank=True, help_text="Local time as HH:MM or HH:MM:SS; 24:00 is accepted."
    )
    note = models.TextField(blank=True, max_length=4000)
    excluded = models.BooleanField(default=False, editable=False)
    exclusion_reason = models.TextField(blank=True, editable=False)

    class Meta:
        abstract = True

    def tidy(self, catalogue: "Catalogue") -> None:
        super().tidy(catalogue)
        with suppress(ValueError):
            self.time = self.time and clock_time(self.time)

    def problems(self, catalogue: "Catalogue") -> Iterable[Problem]:
        try:
            if self.time:
                clock_time(self.time)
        except ValueError as error:
            yield "time", f"Time: {error}"

    def moment(self, zone: ZoneInfo) -> dt.datetime | None:
        return local_moment(self.date, self.time, zone) if self.date and self.time else None

    @property
    def when(self) -> str:
        return f"{self.date or 'no date'} {self.time}".strip()
