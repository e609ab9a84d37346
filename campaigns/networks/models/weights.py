"""The settings by which networks and plans weigh their sights."""

from django.db import models

from campaigns.models import Protocol
from campaigns.models.base import number
from campaigns.models.prefetch import Catalogue
from campaigns.models.station import SET_UP_ERROR

SET_UPS, STATED = "set_ups", "stated"
CENTRING_MM, HEIGHT_ERROR_MM, REFRACTION_ERROR = 0.5, 1.0, 0.05


def either(*values: float | None) -> float:
    """Return the first that is stated; zero is."""
    return next(value for value in values if value is not None)


class Weighted(Protocol):
    """A network or a plan. Those of version 0.1 have no `weights`, which means as stated."""

    weights = models.CharField(
        max_length=12,
        choices={SET_UPS: "by set-ups", STATED: "only as stated"},
        blank=True,
        help_text="By set-ups: centring and heights are added, and repeats count as one.",
    )
    centring_mm = number(
        "centring error", *SET_UP_ERROR, f"At each end of a sight; {CENTRING_MM:g} if empty."
    )
    lateral_arcsec_per_km = number(
        "error of a direction for each km (″)", 0, 100, "From lateral refraction; 0 if empty."
    )

    class Meta(Protocol.Meta):
        abstract = True

    @property
    def by_set_ups(self) -> bool:
        return self.weights == SET_UPS

    def tidy(self, catalogue: Catalogue) -> None:
        """Unless it is told, a new one has the errors of setting up, and a stored one its own."""
        super().tidy(catalogue)
        if not self.weights:
            stored = type(self).objects.filter(pk=self.pk).values_list("weights", flat=True)
            self.weights = next(iter(stored if catalogue.stored else ()), SET_UPS)
