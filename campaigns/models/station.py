"""Stations and their eccentric marks."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from django.db import models
from django.urls import reverse

from campaigns.models.base import CampaignRecord, HeightKind, Problem, number

if TYPE_CHECKING:
    from campaigns.models.prefetch import Catalogue

UNSTATED_ACCURACY_M = 3.0
# The limits, in mm, of the standard deviation of a centring or of a height above a mark.
SET_UP_ERROR = (0, 1000)
# The fields that are given, replaced and adopted together. The last is the accuracy.
POSITION = ("east_m", "north_m", "position_accuracy_m")
HEIGHT = ("height_m", "height_kind", "height_accuracy_m")
PARTS = (POSITION, HEIGHT)


class Station(CampaignRecord):
    """A marked point. With a `centre` it is an eccentric mark of that station."""

    code = models.CharField(max_length=40, help_text="As the crews write it, such as 7 or 5E.")
    name = models.CharField(max_length=200, blank=True)
    centre = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="marks",
        verbose_name="eccentric mark of",
    )
    east_m = number("east", -1e8, 1e8)
    north_m = number("north", -1e8, 1e8)
    position_accuracy_m = number(
        "accuracy of the coordinates",
        0,
        1e5,
        f"Standard deviation; {UNSTATED_ACCURACY_M:g} m if empty.",
    )
    height_m = number("height", -5000, 9000)
    height_kind = models.CharField(
        "the height is",
        max_length=12,
        choices=HeightKind,
        blank=True,
        help_text="The campaign's kind if empty.",
    )
    height_accuracy_m = number(
        "accuracy of the height", 0, 1000, "Standard deviation; the convention's if empty."
    )
    geoid_height_m = number("geoid height", -120, 120, "The campaign's if empty.")
    provisional = models.BooleanField(
        "the coordinates are provisional",
        default=False,
        help_text="Such as an instrument's own. Networks only start from them.",
    )
    centring_mm = number("centring error", *SET_UP_ERROR, "0 on a pillar; the network's if empty.")
    height_error_mm = number("error of a height above it", *SET_UP_ERROR, "The network's if empty.")
    note = models.TextField(blank=True, max_length=4000)

    natural_key = ("campaign", "code")
    # In the order of `Axes`. They hold metres towards east and north, whatever the system writes.
    AXES = ("east_m", "north_m", "height_m")

    class Meta:
        ordering = ["code", "id"]
        constraints = [
            models.UniqueConstraint(fields=["campaign", "code"], name="station_code_is_unique"),
            models.CheckConstraint(
                condition=models.Q(east_m__isnull=True, north_m__isnull=True)
                | models.Q(east_m__isnull=False, north_m__isnull=False),
                name="station_has_both_coordinates_or_none",
            ),
            models.CheckConstraint(
                condition=~models.Q(centre=models.F("id")), name="station_is_not_its_own_centre"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.code} {self.name}".strip()

    def get_absolute_url(self) -> str:
        return reverse("stations", args=[self.campaign_id, self.pk])

    @property
    def title(self) -> str:
        """What messages call the station."""
        return self.name or f"station {self.code}"

    @property
    def standing(self) -> str:
        """A word for coordinates that are not plain control."""
        return "provisional" if self.provisional and self.is_placed else ""

    def has(self, part: tuple[str, ...]) -> bool:
        return getattr(self, part[0]) is not None

    @property
    def is_placed(self) -> bool:
        return any(map(self.has, PARTS))

    def differs(self, other: "Station", part: tuple[str, ...]) -> bool:
        return any(getattr(self, name) != getattr(other, name) for name in part[:-1])

    def replaces_all_of(self, before: "Station") -> bool:
        """Whether an edit has changed the coordinates, and left none of the old ones."""
        changed = [part for part in PARTS if self.differs(before, part)]
        return bool(changed) and all(part in changed for part in PARTS if self.has(part))

    def problems(self, catalogue: "Catalogue") -> Iterable[Problem]:
        if (self.east_m is None) != (self.north_m is None):
            yield (
                "east_m" if self.east_m is None else "north_m",
                "Give both coordinates or neither.",
            )
        if self.centre_id is None:
            return
        centre = catalogue.get(Station, self.centre_id)
        if centre.pk == self.pk:
            yield "centre", "A station cannot be an eccentric mark of itself."
        elif centre.centre_id:
            yield "centre", f"{centre} is an eccentric mark itself. Choose its centre."
        elif not self._state.adding and self.marks.exists():
            yield "centre", f"{self} has eccentric marks of its own, so it has to stay a centre."
