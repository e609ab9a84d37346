"""The protocol of a distance meter on a test line."""

from collections.abc import Iterable

from django.db import models

from campaigns.calibration import grids
from campaigns.models import Instrument, Protocol
from campaigns.models.base import Problem, between, number
from campaigns.models.grids import GridField, filled, repeated
from campaigns.models.prefetch import Catalogue


class Procedure(models.TextChoices):
    BASELINE = "baseline", "calibration on known lengths"
    FULL = "full", "full test after ISO 17123-4"
    SIMPLIFIED = "simplified", "simplified test after ISO 17123-4"
    PILLARS = "pillars", "certification of pillars"


def judged(
    label: str, default: float, low: float, high: float
) -> "models.FloatField[float, float]":
    return models.FloatField(label, default=default, validators=between(low, high))


class EdmCalibration(Protocol):
    """Lines that test or calibrate a distance meter, or by which it certifies pillars."""

    procedure = models.CharField(max_length=10, choices=Procedure, default=Procedure.BASELINE)
    instrument = models.ForeignKey(
        Instrument, models.PROTECT, related_name="+", limit_choices_to={"kind": "edm"}
    )
    site = models.CharField("baseline or test line", max_length=100, blank=True)
    lines = GridField(grids.LINES)

    contains = models.CharField(
        "earlier calibration in them",
        max_length=10,
        blank=True,
        choices=[("none", "none"), ("earlier", "the one typed here")],
    )
    applied_zero_point_mm = number("its zero point", -5000, 5000)
    applied_scale_ppm = number("its scale", -500, 500)
    reflector_constant_mm = number("reflector constant in them", -1000, 1000)

    slope = models.BooleanField("these are slope distances", default=False)
    pillars = GridField(grids.PILLARS)
    reference_height_m = number("reference height", -500, 9000, "At which the lengths hold.")

    equal_weights = models.BooleanField("equal weights", default=False)
    cyclic = models.BooleanField("look for cyclic terms", default=False)

    stated_sigma_mm = number("stated σ", 0.001, 1000, "Test a of the full test.")
    other_s_mm = number("s of another full test", 0.001, 1000, "Test b, or the simplified test.")
    other_freedom = number("its degrees of freedom", 1, 10_000, "As in this test if empty.")
    stated_zero_point_mm = number("stated zero point", -5000, 5000, "Test c; 0 if empty.")
    tolerance_mm = number("tolerance", 0.001, 1000, "Of the simplified test; 2.5·s if empty.")

    u_temperature_k = judged("temperature", 0.5, 0, 20)
    u_pressure_hpa = judged("pressure (hPa)", 0.5, 0, 50)
    u_humidity_percent = judged("humidity", 5, 0, 50)
    u_centring_mm = judged("centring at one end", 0.2, 0, 50)
    u_instrument_height_mm = judged("height at one end", 0.5, 0, 100)
    display_step_mm = judged("step of the display", 0.1, 0.001, 100)
    judged_freedom = judged("their degrees of freedom", 30, 1, 10_000)

    class Meta(Protocol.Meta):
        verbose_name = "EDM calibration"

    def __str__(self) -> str:
        parts = (self.site, self.instrument.code, self.when)
        return self.label or ", ".join(part for part in parts if part)

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        yield from super().problems(catalogue)
        yield from repeated(self.pillars, "pillars", "name", "The pillar “{}” stands twice.")
        if self.contains != "earlier" and (self.applied_zero_point_mm or self.applied_scale_ppm):
            yield "contains", "An earlier calibration is typed: say that the distances contain it."
        for place, row in filled(self.lines, "from_mark"):
            if row["from_mark"] == row.get("to_mark"):
                yield f"lines.{place}.to_mark", f"Line {place + 1} ends where it starts."
        for place, row in filled(self.lines, "certified"):
            if row.keys() & {"known_m", "known_uncertainty_mm"}:
                message = f"Line {place + 1}: cite a certified length or type one, not both."
                yield f"lines.{place}.certified", message
