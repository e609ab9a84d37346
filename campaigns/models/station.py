"""Stations and their eccentric marks."""

import copy
from collections.abc import Iterable
from typing import TYPE_CHECKING

from django.db import models
from django.urls import reverse

from campaigns.models.adoption import Adoption, is_adoption
from campaigns.models.base import CampaignRecord, HeightKind, Problem, Record, number
from campaigns.models.bin import unique_outside_bin

if TYPE_CHECKING:
    from campaigns.models.prefetch import Catalogue

UNSTATED_ACCURACY_M = 3.0
# The limits, in mm, of the standard deviation of a centring or of a height above a mark.
SET_UP_ERROR = (0, 1000)
# The fields that are given, replaced and adopted together. The last is the accuracy.
POSITION = ("east_m", "north_m", "position_accuracy_m")
HEIGHT = ("height_m", "height_kind", "height_accuracy_m")
PARTS = (POSITION, HEIGHT)
# The roles in a network's datum that make use of a station's coordinates.
HOLDING = {"fixed", "weighted", "datum"}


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
    # The fields of an `Adoption` for each that still holds, the last at the end.
    adoptions = models.JSONField(default=list, blank=True, editable=False)

    natural_key = ("campaign", "code")
    namesake_cure = "If the two are one mark, merge them on the page of either."
    # In the order of `Axes`. They hold metres towards east and north, whatever the system writes.
    AXES = ("east_m", "north_m", "height_m")

    class Meta:
        ordering = ["code", "id"]
        constraints = [
            unique_outside_bin("station_code_is_unique", "campaign", "code"),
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
        if self.provisional and self.is_placed:
            return "provisional"
        return "adopted" if self.adoptions else ""

    @property
    def adopted(self) -> list[Adoption]:
        return [Adoption(**entry) for entry in self.adoptions]

    @property
    def sources(self) -> list[tuple[Adoption, str]]:
        """The adoptions from which the present coordinates are, each with what it gave."""
        last = {
            word: place
            for place, adoption in enumerate(self.adopted)
            for part, word in ((POSITION, "position"), (HEIGHT, "height"))
            if part[0] in adoption.after and self.has(part)
        }
        return [
            (self.adopted[place], " and ".join(word for word in last if last[word] == place))
            for place in sorted(set(last.values()))
        ]

    def seen_by(self, protocol: Record) -> "Station":
        """Return the station as a protocol or a network is computed with it.

        What was made before an adoption sees what the station had then, so that adopting outdates
        nothing, unless it names the station in its datum. No network ever sees what was adopted
        from itself, or after that. Coordinates from another campaign hold for all.
        """
        own = [adoption for adoption in self.adopted if adoption.is_from(self.campaign_id)]
        named = any(
            row.get("station") == str(self.pk)
            and HOLDING & {row.get("position"), row.get("height")}
            for row in getattr(protocol, "datum", ())
            if row
        )
        for place, adoption in enumerate(own):
            later = adoption.moment > protocol.created_at
            if adoption.network == str(protocol.pk) or (later and not named):
                earlier = copy.copy(self)
                for unseen in reversed(own[place:]):
                    vars(earlier).update(unseen.before)
                return earlier
        return self

    def end_overwritten_adoptions(self) -> None:
        """A position or a height that is overwritten is no longer adopted, and holds for all."""
        ended: set[str] = set()
        for part in PARTS:
            last = [a.after for a in self.adopted if part[0] in a.after][-1:]
            if any(after.get(name) != getattr(self, name) for after in last for name in part[:-1]):
                ended.update(part)
        kept = (
            entry
            | {
                key: {n: v for n, v in entry[key].items() if n not in ended}
                for key in ("before", "after")
            }
            for entry in self.adoptions
        )
        self.adoptions = [entry for entry in kept if entry["after"]]

    def has_valid_adoptions(self) -> bool:
        fields: dict[str, tuple[type, ...]] = dict.fromkeys(
            (*POSITION, *HEIGHT), (float, int, type(None))
        )
        fields |= {"height_kind": (str,), "provisional": (bool,)}
        return all(is_adoption(entry, fields) for entry in self.adoptions)

    def tidy(self, catalogue: "Catalogue") -> None:
        super().tidy(catalogue)
        if self.adoptions:
            self.end_overwritten_adoptions()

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
