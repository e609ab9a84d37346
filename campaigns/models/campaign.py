"""A campaign, its members, and the one-time links by which people come in."""

import math
from collections.abc import Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Self
from uuid import UUID
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from django.conf import settings
from django.db import models
from django.urls import reverse
from simple_history.models import HistoricalRecords

from campaigns.models.base import (
    ANGLE_UNITS,
    LENGTH_UNITS,
    PRESSURE_UNITS,
    TEMPERATURE_UNITS,
    HeightKind,
    Problem,
    Record,
    number,
)
from campaigns.models.convention import convention_titles
from campaigns.models.grids import Cell, Grid, GridField, Kind
from reductions import conventions
from reductions.axes import Axes, axes_of
from reductions.ellipsoid import ELLIPSOIDS
from reductions.projection import central_latitude
from reductions.systems import code_of, system_of
from reductions.units import DEGREE

if TYPE_CHECKING:
    from campaigns.models.prefetch import Catalogue

REFUSED = Grid(
    "Refused calibrations",
    "Refusal",
    (
        Cell(
            "calibration",
            "Calibration",
            kind=Kind.REFERENCE,
            target="campaigns.Calibration",
            required=True,
        ),
        Cell("reason", "Reason", kind=Kind.TEXT, required=True),
    ),
    hint="This campaign's results do without these, and take the calibration before, if any. "
    "Empty a row to accept its calibration again.",
    folded=True,
)


class CampaignState(models.TextChoices):
    OPEN = "open"
    # It can be read, and not changed.
    CLOSED = "closed"
    # Its managers see its name, and can restore it.
    REMOVED = "removed"


class Campaign(Record):
    """A piece of field work, with the earth, the convention and the units that hold in it."""

    name = models.CharField(max_length=200)
    description = models.TextField(blank=True, max_length=4000)
    ellipsoid = models.CharField(
        max_length=20, choices=[(key, e[0]) for key, e in ELLIPSOIDS.items()], default="grs80"
    )
    latitude_deg = number("latitude", -90, 90, "Of the area; a tenth of a degree will do.")
    coordinate_system = models.CharField(
        max_length=120,
        blank=True,
        help_text="A code or a name, such as EPSG:2263, LV95 or UTM 32N. A name that fits several "
        "datums means ETRS89, if that is among them. Empty for local coordinates.",
    )
    height_kind = models.CharField(
        "heights are", max_length=12, choices=HeightKind, default=HeightKind.ELLIPSOIDAL
    )
    geoid_height_m = number(
        "geoid height", -120, 120, "Above the ellipsoid. Needed with heights above sea level."
    )
    height_datum = models.CharField(
        max_length=100, blank=True, help_text="Its name for lists, such as DHHN2016."
    )
    office = models.CharField(
        max_length=200, blank=True, help_text="Its name stands on what you hand over."
    )
    time_zone = models.CharField(max_length=64, default="UTC", help_text="Such as Europe/Zurich.")
    convention = models.SlugField(default=conventions.DEFAULT, db_index=False)
    pressure_unit = models.CharField(max_length=8, choices=PRESSURE_UNITS, default="hpa")
    temperature_unit = models.CharField(max_length=8, choices=TEMPERATURE_UNITS, default="c")
    length_unit = models.CharField(max_length=8, choices=LENGTH_UNITS, default="m")
    angle_unit = models.CharField(max_length=8, choices=ANGLE_UNITS, default="gon")
    independent_review = models.BooleanField("nobody approves their own entries", default=False)
    refused_calibrations = GridField(REFUSED)
    state = models.CharField(
        max_length=10, choices=CampaignState, default=CampaignState.OPEN, editable=False
    )

    # The settings that enter every result.
    BASIS = (
        "ellipsoid",
        "latitude_deg",
        "coordinate_system",
        "height_kind",
        "geoid_height_m",
        "time_zone",
        "convention",
        "refused",
    )

    class Meta:
        ordering = ["name", "id"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(latitude_deg__isnull=False) | ~models.Q(coordinate_system=""),
                name="campaign_has_a_place",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("campaign", args=[self.pk])

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def latitude(self) -> float | None:
        """In radians: the one typed, or the middle of a coordinate system that is narrow enough."""
        if self.latitude_deg is not None:
            return self.latitude_deg * DEGREE
        middle = central_latitude(self.coordinate_system) if self.coordinate_system else math.nan
        return None if math.isnan(middle) else middle

    @property
    def axes(self) -> Axes:
        """How its coordinates are written. Local ones are in the crews' unit of length."""
        return axes_of(self.coordinate_system, self.length_unit)

    @property
    def system_name(self) -> str:
        return system_of(self.coordinate_system).name if self.coordinate_system else ""

    @property
    def refused(self) -> set[UUID]:
        """The ids of the calibrations that its results do without."""
        return {UUID(row["calibration"]) for row in self.refused_calibrations if row}

    def tidy(self, catalogue: "Catalogue") -> None:
        super().tidy(catalogue)
        with suppress(ValueError):
            self.coordinate_system = code_of(self.coordinate_system, self.latitude_deg)
            if datum := axes_of(self.coordinate_system).height_datum:
                self.height_datum, self.height_kind = datum, HeightKind.SEA_LEVEL

    def problems(self, catalogue: "Catalogue") -> Iterable[Problem]:
        if self.coordinate_system:
            try:
                # A name that `tidy` has left standing is refused here, with its candidates.
                code_of(self.coordinate_system, self.latitude_deg)
                system_of(self.coordinate_system)
            except ValueError as error:
                yield "coordinate_system", str(error)
        elif self.latitude_deg is None:
            yield "latitude_deg", "Give a latitude or a coordinate system, for the earth's radius."
        try:
            ZoneInfo(self.time_zone)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            yield "time_zone", f"“{self.time_zone}” is no time zone. Try one like Europe/Zurich."
        if self.convention not in (names := convention_titles()):
            yield "convention", f"“{self.convention}” is none of {', '.join(names)}."

    def touches(self, before: Self | None) -> Iterable[str]:
        if before and any(getattr(before, name) != getattr(self, name) for name in self.BASIS):
            yield self.key


class Role(models.TextChoices):
    """Each role may do all that those before it may."""

    VIEWER = "viewer"
    OBSERVER = "observer"
    REVIEWER = "reviewer"
    MANAGER = "manager"


class Member(models.Model):
    """A user's role in a campaign."""

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="members")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="memberships")
    role = models.CharField(max_length=10, choices=Role)
    history = HistoricalRecords()

    class Meta:
        ordering = ["user__username", "id"]
        constraints = [
            models.UniqueConstraint(fields=["campaign", "user"], name="one_role_in_a_campaign"),
            models.CheckConstraint(condition=models.Q(role__in=Role.values), name="known_role"),
        ]

    def __str__(self) -> str:
        return f"{self.user} as {self.role}"


class Link(models.Model):
    """A link that works once. Only the hash of its token is stored."""

    class Purpose(models.TextChoices):
        SETUP = "setup", "first administrator"
        INVITATION = "invitation"
        PASSWORD = "password", "new password"

    digest = models.CharField(max_length=64, unique=True)
    purpose = models.CharField(max_length=10, choices=Purpose)
    campaign = models.ForeignKey(Campaign, models.CASCADE, null=True, related_name="+")
    role = models.CharField(max_length=10, choices=Role, blank=True)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, null=True, related_name="+")
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, null=True, related_name="+"
    )
    expires_at = models.DateTimeField()
    used = models.BooleanField(default=False)

    class Meta:
        ordering = ["-expires_at"]

    def __str__(self) -> str:
        return f"Link for {self.get_purpose_display()}"
