"""A baseline, the set-ups that measure its parts, and their evenings and transfers."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Self

from django.db import models
from django.urls import reverse

from campaigns.interferometry import grids
from campaigns.models import CampaignRecord, Protocol
from campaigns.models.base import PRESSURE_UNITS, Problem, between, number, unit_field
from campaigns.models.bin import unique_outside_bin
from campaigns.models.grids import GridField, filled, repeated
from campaigns.models.prefetch import Catalogue
from campaigns.models.weather import instrument_field


class Baseline(Protocol):
    """A standard baseline with its buried marks. Its approved lengths are certified."""

    label = models.CharField("name", max_length=100)
    marks = GridField(grids.MARKS)

    class Meta(Protocol.Meta):
        pass

    def __str__(self) -> str:
        return self.label

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        yield from super().problems(catalogue)
        yield from repeated(self.marks, "marks", "mark", "Two marks are named {}.")


def setups_key(baseline: object) -> str:
    """What a baseline depends on, to learn of a set-up that joins or leaves it."""
    return f"setups:{baseline}"


class Setup(CampaignRecord):
    """One ladder of pillars from one zero mirror, with its gauge, compensator and thermometers."""

    code = models.CharField("name", max_length=40, help_text="Such as “north half”.")
    height_m = number("height of the site", -500, 9000, "Roughly, to check the barometer against.")
    gauge = instrument_field("quartz_gauge", "quartz gauge")
    compensator = instrument_field("compensator")
    filter_wavelength_um = models.FloatField(
        "filter wavelength", default=0.583, validators=between(0.4, 0.8)
    )
    own_chains_to_m = number(
        "separate chains up to",
        0,
        5000,
        "So far, each observer and direction keeps its own first metre. The second stage if empty.",
    )
    pillars = GridField(grids.PILLARS)
    thermometers = GridField(grids.THERMOMETERS)

    baseline = models.ForeignKey(
        Baseline, models.PROTECT, null=True, blank=True, related_name="setups"
    )
    zero_station_m = models.FloatField(
        "station of the zero mirror", default=0, validators=between(-1e5, 1e5)
    )
    descending = models.BooleanField("measured towards lower stations", default=False)
    zero_above_mark_m = number("zero mirror above its mark", -50, 50)
    mark_above_datum_m = number(
        "that mark above the common level", -500, 500, "Needed to join several set-ups."
    )
    levelling_error_mm = models.FloatField(
        "error of the levelling", default=1, validators=between(0, 100)
    )
    mean_air_c = number("mean air temperature", -50, 60, "That of the evenings if empty.")
    mean_pressure = number("mean pressure", hint="That of the evenings if empty.")
    pressure_unit = unit_field("pressure unit", PRESSURE_UNITS)
    note = models.TextField(blank=True, max_length=4000)

    natural_key = ("campaign", "code")
    typed_units = {"pressure_unit": ("pressure_unit", ("mean_pressure",))}

    class Meta:
        ordering = ["code", "id"]
        verbose_name = "set-up"
        constraints = [unique_outside_bin("setup_name_is_unique", "campaign", "code")]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("interferometer-setups", args=[self.campaign_id, self.pk])

    @property
    def ladder(self) -> list[float]:
        return [row["position_m"] for _, row in filled(self.pillars, "position_m")]

    @property
    def own_chains_to(self) -> float:
        return self.ladder[:4][-1] if self.own_chains_to_m is None else self.own_chains_to_m

    @property
    def measurements_key(self) -> str:
        """What a baseline depends on, to learn of this set-up's evenings and transfers."""
        return f"measured:{self.pk}"

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        ladder = self.ladder
        if len(ladder) < 3 or ladder[0] != 0 or any(a >= b for a, b in pairwise(ladder)):
            yield "pillars", "Pillars: give at least three, from 0 m upwards, such as 0, 1, 6."
            return
        for place, row in filled(self.pillars, "position_m"):
            if row["position_m"] == 0 and (row.get("rod_reversed") or row.get("height_m")):
                yield (
                    f"pillars.{place}",
                    "Pillars: heights and the side of the rod count from the zero mirror.",
                )
            elif row["position_m"] and abs(row.get("height_m", 0)) >= row["position_m"] / 2:
                yield f"pillars.{place}.height_m", f"Pillar {place + 1}: no baseline is that steep."
        yield from repeated(
            self.thermometers, "thermometers", "position_m", "Two thermometers hang at {} m."
        )

    def touches(self, before: Self | None) -> Iterable[str]:
        yield from super().touches(before)
        if self.baseline_id:
            yield setups_key(self.baseline_id)


class Measured(Protocol):
    """A protocol that is taken on one set-up, and counts for its baseline."""

    setup = models.ForeignKey(Setup, models.PROTECT, related_name="+", verbose_name="set-up")

    fixed = ("campaign", "setup")

    class Meta(Protocol.Meta):
        abstract = True

    def published_keys(self) -> Iterable[str]:
        return (Setup(pk=self.setup_id).measurements_key,)


class InterferometerObservation(Measured):
    """One evening at the comparator: from raw readings, or known only by its stage results."""

    pressure = number("pressure")
    pressure_unit = unit_field("pressure unit", PRESSURE_UNITS)
    barometer = instrument_field("barometer")
    observations = GridField(grids.OBSERVATIONS)
    centring = GridField(grids.CENTRING)
    stage_results = GridField(grids.STAGE_RESULTS)

    typed_units = {"pressure_unit": ("pressure_unit", ("pressure",))}

    class Meta(Measured.Meta):
        verbose_name = "interferometer evening"

    def __str__(self) -> str:
        return self.label or f"{self.setup}, {self.when}"


class Transfer(Measured):
    """The offset between a mirror and a buried mark, from theodolite directions or as given."""

    class Way(models.TextChoices):
        MUNICH = "munich", "Munich: a theodolite above the mirror"
        FINNISH = "finnish", "Finnish: H sees the far mirror"
        GIVEN = "given", "Known only by its result"

    mark = models.CharField(max_length=100, help_text="Its name in the baseline.")
    mirror_m = models.FloatField(
        "mirror at", validators=between(0, 5000), help_text="Its position in the ladder."
    )
    centring_mm = number("centring reading", 0, 1000)
    method = models.CharField(max_length=10, choices=Way, default=Way.MUNICH)
    sighted_m = number("far mirror at", 0, 5000, "At an end of the ladder, the other end if empty.")
    h_side = models.CharField(
        "H stood",
        max_length=5,
        choices=[("left", "left"), ("right", "right")],
        default="left",
        help_text="Of the line, looking to the far mirror.",
    )
    h_to_mirror_m = number("H to the mirror, C", 0.5, 100, "Horizontal.")
    h_to_mark_m = number("H to the mark, D", 0.5, 100, "Horizontal.")
    h2_to_mirror_m = number("H2 to the mirror, E", 0.5, 100, "Munich method only.")
    error_at_h_cc = number("error of a direction at H", 0.01, 100)
    error_at_mirror_cc = number(
        "error of a direction at T", 0, 100, "In the Finnish method that of β′, and 0 if empty."
    )
    series = GridField(grids.SERIES)
    mirror_minus_mark_um = number(
        "mirror minus mark", -1e6, 1e6, "In stations, which grow along the line."
    )
    error_um = number(
        "its error", 0.01, 1e4, "Beside directions, it replaces their computed error."
    )

    class Meta(Measured.Meta):
        pass

    def __str__(self) -> str:
        return self.label or f"{self.setup}, mark {self.mark}, {self.when}"
