"""Instruments of every kind, and their dated calibrations. Both belong to the installation."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Self

from django.db import models
from django.urls import reverse

from campaigns import registry
from campaigns.models.base import Importable, Problem, Record
from campaigns.models.bin import unique_outside_bin
from reductions.parameters import Parameter, clean_values

if TYPE_CHECKING:
    from campaigns.models.prefetch import Catalogue

TOTAL_STATION = registry.InstrumentKind(
    "total_station",
    "Total station",
    parts=("theodolite", "edm"),
    implied={"carrier": "light"},
    usual=("accuracy_arcsec", "sigma_a_mm", "sigma_b_ppm"),
)


def _parameter_problems(
    field: str, parameters: Sequence[Parameter], given: dict[str, Any]
) -> list[Problem]:
    labels = {parameter.name: f"{parameter.label}: " for parameter in parameters}
    errors = clean_values(parameters, given)[1]
    return [(f"{field}.{name}", labels.get(name, "") + text) for name, text in errors.items()]


def _without_blanks(values: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value not in (None, "")}


class Instrument(Importable):
    """One physical instrument. Its kind says which data and calibration values it has."""

    kind = models.CharField(max_length=30)
    code = models.CharField(
        max_length=60, db_index=True, help_text="Short, as tables name it. Once in a campaign."
    )
    name = models.CharField("make and model", max_length=200, blank=True)
    serial_number = models.CharField(max_length=100, blank=True)
    specification = models.JSONField(default=dict, blank=True)
    keeper = models.ForeignKey(
        "campaigns.Campaign",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="kept by",
        help_text="The reviewers and managers of this campaign may change and calibrate it too.",
    )
    note = models.TextField(blank=True, max_length=4000)
    # It is no longer offered for new work.
    retired = models.BooleanField(default=False, editable=False)

    fixed = ("kind",)
    natural_key = ("keeper", "code")
    namesake_cure = "Choose another code, or another campaign as its keeper."

    class Meta:
        ordering = ["kind", "code", "created_at", "id"]
        constraints = [
            unique_outside_bin("instrument_code_is_unique", "keeper", "code"),
            unique_outside_bin("unkept_instrument_code_is_unique", "code", keeper=None),
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.code})" if self.name else self.code

    def get_absolute_url(self) -> str:
        return reverse("instrument", args=[self.pk])

    @property
    def full_title(self) -> str:
        """Its name after its kind, unless the name already starts with that."""
        return str(self) if str(self).startswith(self.kind_title) else f"{self.kind_title} {self}"

    @property
    def kind_title(self) -> str:
        return registry.instrument_kinds[self.kind].title

    @property
    def data(self) -> dict[str, Any]:
        """Its specification, with what its kind implies."""
        return {**registry.instrument_kinds[self.kind].implied, **self.specification}

    @property
    def has_parts(self) -> bool:
        return bool(registry.instrument_kinds[self.kind].parts)

    def serves_as(self, *kinds: str) -> bool:
        return self.kind in registry.kinds_serving_as(*kinds)

    @property
    def calibrations_key(self) -> str:
        """What a result depends on if no date singles out one calibration."""
        return f"calibrations:{self.pk}"

    def tidy(self, catalogue: "Catalogue") -> None:
        kind = registry.instrument_kinds.get(self.kind)
        self.specification = {
            name: value
            for name, value in _without_blanks(self.specification).items()
            if not kind or kind.implied.get(name) != value
        }

    def problems(self, catalogue: "Catalogue") -> Iterable[Problem]:
        kind = registry.instrument_kinds.get(self.kind)
        if kind is None:
            return [("kind", f"“{self.kind}” is none of {', '.join(registry.instrument_kinds)}.")]
        return _parameter_problems("specification", kind.specification, self.specification) or [
            (f"specification.{name}", message) for name, message in kind.check(self.data)
        ]


class Calibration(Record):
    """An instrument's corrections, in force from a date until the next calibration."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="calibrations")
    valid_from = models.DateField()
    valid_until = models.DateField(
        null=True, blank=True, help_text="Later measurements still use it, with a warning."
    )
    values = models.JSONField(default=dict, blank=True)
    certificate = models.CharField(max_length=200, blank=True, help_text="Laboratory and number.")
    withdrawn = models.BooleanField(default=False, help_text="Kept on record, but not applied.")
    note = models.TextField(blank=True, max_length=4000)

    # The protocol whose approval made it. It is then changed by that protocol's review alone.
    result = models.ForeignKey(
        "campaigns.Result", models.PROTECT, null=True, editable=False, related_name="+"
    )

    fixed = ("instrument",)

    class Meta:
        ordering = ["valid_from", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["instrument", "valid_from"],
                condition=models.Q(withdrawn=False),
                name="one_calibration_a_day",
            ),
            models.CheckConstraint(
                condition=models.Q(valid_until__gte=models.F("valid_from")),
                name="calibration_ends_after_its_start",
            ),
        ]

    def __str__(self) -> str:
        return f"Calibration of {self.instrument} from {self.valid_from}"

    def get_absolute_url(self) -> str:
        return reverse("instrument", args=[self.instrument_id])

    def tidy(self, catalogue: "Catalogue") -> None:
        self.values = _without_blanks(self.values)

    def values_of(self, part: str) -> dict[str, Any]:
        """Return the values that belong to one kind of instrument."""
        names = {parameter.name for parameter in registry.instrument_kinds[part].calibration}
        return {name: value for name, value in self.values.items() if name in names}

    def _others(self) -> models.QuerySet["Calibration"]:
        in_force = Calibration.objects.filter(instrument=self.instrument_id, withdrawn=False)
        return in_force.exclude(pk=self.pk)

    def problems(self, catalogue: "Catalogue") -> Iterable[Problem]:
        kind = registry.instrument_kinds[catalogue.get(Instrument, self.instrument_id).kind]
        yield from _parameter_problems("values", kind.calibration, self.values)
        if self.valid_until and self.valid_until < self.valid_from:
            yield "valid_until", f"{self.valid_until} is before the start, {self.valid_from}."
        if not self.withdrawn and self._others().filter(valid_from=self.valid_from).exists():
            yield "valid_from", f"Another calibration starts on {self.valid_from}. Change that one."

    def touches(self, before: Self | None) -> Iterable[str]:
        yield self.key
        if self.instrument.has_parts:
            # Its values decide for which of the parts it is in force.
            yield self.instrument.calibrations_key
        if not before or (before.valid_from, before.withdrawn) != (self.valid_from, self.withdrawn):
            # It may now take over from its predecessor, or from no calibration at all.
            yield self.instrument.calibrations_key
            if predecessor := self._others().filter(valid_from__lte=self.valid_from).last():
                yield predecessor.key
