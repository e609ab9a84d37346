"""The Munich standard baseline of 1958: one evening and one transfer raw, the others by results."""

from collections.abc import Iterator
from typing import Any

from campaigns.examples import Comparison, Example, compare_steps, load_records, steps_in_metres
from campaigns.interferometry.models import Baseline, InterferometerObservation, Transfer
from campaigns.models import Campaign
from campaigns.records.permissions import Actor

CREDIT = (
    "Kneißl and Eichhorn 1959, Bayerische Akademie der Wissenschaften, Abhandlungen, N.F. 98. "
    "Model-transcribed from OCR text. The report prints the raw readings of one evening and one "
    "transfer; the other seven evenings and 17 transfers enter by their printed results."
)


def load(actor: Actor) -> Campaign:
    return load_records(actor, "munich-baseline/records.json")


def steps(campaign: Campaign | None) -> dict[str, dict[str, Any]]:
    """Return the steps, in metres and gon, of the raw evening and transfer, and the baseline."""
    return {
        "evening": steps_in_metres(
            InterferometerObservation.objects.get(campaign=campaign, pressure__gt=0)
        ),
        "transfer": steps_in_metres(Transfer.objects.get(campaign=campaign, method="munich")),
        "baseline": steps_in_metres(Baseline.objects.get(campaign=campaign)),
    }


def compare(campaign: Campaign | None) -> Iterator[Comparison]:
    return compare_steps("munich-baseline/published.csv", steps(campaign))


MUNICH = Example(CREDIT, compare, load)
