"""The Munich-Ebersberg base of 1958, from the sums of its 64 sections."""

from collections.abc import Iterator

from campaigns.bases.models import Base, WireCalibration
from campaigns.examples import Comparison, Example, compare_steps, load_records, steps_in_metres
from campaigns.models import Campaign
from campaigns.records.permissions import Actor

CREDIT = (
    "Sigl and Herzog 1960, Bayerische Akademie der Wissenschaften, Abhandlungen, N.F. 103. "
    "Model-transcribed from OCR text. The report prints sums, and no single spans. The triangle's "
    "ratio and the earth's radius were solved from printed results, and the straightening is the "
    "printed one, so those three steps are not tested. Many section sums were repaired from "
    "their totals."
)


def load(actor: Actor) -> Campaign:
    return load_records(actor, "munich-base/records.json")


def steps(campaign: Campaign | None) -> dict[str, dict[str, float]]:
    protocols = (
        *Base.objects.filter(campaign=campaign),
        *WireCalibration.objects.filter(campaign=campaign),
    )
    return {protocol.label: steps_in_metres(protocol) for protocol in protocols}


def compare(campaign: Campaign | None) -> Iterator[Comparison]:
    return compare_steps("munich-base/published.csv", steps(campaign))


MUNICH = Example(CREDIT, compare, load)
