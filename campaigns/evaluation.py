"""What a method makes of one record: its inputs, sources, steps, values and findings."""

import datetime as dt
import hashlib
import json
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from django.utils import timezone
from django.utils.text import capfirst

from campaigns import paths, registry
from campaigns.catalogue import Catalogue
from campaigns.models import CampaignRecord, Instrument, Measurement, Record
from reductions.steps import Level, Trace, Worksheet

# Inputs under these names only word messages: renaming a station outdates no result.
WORDING = frozenset({"name", "place"})


def digest(document: object) -> str:
    return hashlib.sha256(json.dumps(document, sort_keys=True, default=str).encode()).hexdigest()


def _substance(inputs: Any) -> Any:
    """Drop what is empty, so that an input added in a later version changes no fingerprint."""
    if isinstance(inputs, dict):
        return {
            # Most are plain numbers, and a call for each would be felt.
            name: value if type(value) is float else _substance(value)
            for name, value in inputs.items()
            if value is not None and value is not False and name not in WORDING
        }
    return [_substance(item) for item in inputs] if isinstance(inputs, list) else inputs


def optional(value: float) -> float | None:
    """Turn the core's NaN into the None of JSON and the database."""
    return float(value) if math.isfinite(value) else None


@dataclass
class Evaluation(Worksheet):
    inputs: dict[str, Any] = field(default_factory=dict)
    # For each key that it rests on, the record's name and version; None if it is no record.
    sources: dict[str, tuple[str, int] | None] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    # The quantity that it repeats, its value and standard uncertainty in metres.
    repeat: tuple[str, float, float] | None = None

    def fingerprint(self, convention: str) -> str:
        # A convention never changes, so its name stands for all its parts.
        return digest([convention, _substance(self.inputs), sorted(self.sources)])

    def rests_on(self, record: Record, name: str = "") -> None:
        self.sources[record.key] = (name or str(record), record.version)

    def calibration(
        self, catalogue: Catalogue, pk: UUID | None, date: dt.date | None, field: str
    ) -> Mapping[str, Any]:
        """Give the values of the calibration in force on `date`, and note what they rest on."""
        instrument = catalogue.find(Instrument, pk)
        if instrument is None:
            return {}
        self.rests_on(instrument, instrument.full_title)
        every = catalogue.calibrations(instrument)
        begun = [c for c in every if date is None or c.valid_from <= date]
        if date is None or not begun:
            self.sources[instrument.calibrations_key] = None
        if not begun:
            if every:
                self.inputs[f"begins {instrument.pk}"] = every[0].valid_from
                message = (
                    f"{instrument} has no calibration before {every[0].valid_from}, "
                    "so its reading is taken as it is."
                )
                self.warn("calibration", field, message)
            return {}
        used = begun[-1]
        self.rests_on(used)
        if date is None:
            message = f"For want of a date, {instrument} gets its latest calibration."
            self.warn("calibration", field, message)
        elif used.valid_until and used.valid_until < date:
            self.inputs[f"lapsed {used.pk}"] = used.valid_until
            message = f"The calibration of {instrument} lapsed on {used.valid_until}."
            self.warn("calibration", field, f"{message} It is still applied.")
        values: dict[str, Any] = used.values
        return values

    def require(self, record: Record, *names: str) -> None:
        """Report each of these fields that is empty."""
        for name in (name for name in names if getattr(record, name) is None):
            label = capfirst(paths.field_at(type(record), name).verbose_name)
            self.report(Level.GAP, "missing", name, f"{label}: this is missing.")

    def check_clock(self, measurement: Measurement) -> None:
        """Accept what old field books do with dates and times, and say so."""
        if measurement.date is None:
            self.warn("date", "date", "Date: none is given. Add it if the field book has it.")
        elif measurement.date > timezone.now().date() + dt.timedelta(days=1):
            self.warn("date", "date", f"Date: {measurement.date} lies in the future.")
        if measurement.time.startswith("24"):
            self.warn("time", "time", "Time: 24:00 is taken as the midnight that ends that day.")


def take_trace(evaluations: Sequence[Evaluation], trace: Trace) -> None:
    """Hand each evaluation its row of the core's steps and findings."""
    for evaluation, steps, findings in zip(
        evaluations, trace.steps_by_row(), trace.findings, strict=True
    ):
        evaluation.steps += steps
        evaluation.findings += findings


def evaluate(records: Sequence[Record], catalogue: Catalogue) -> list[Evaluation]:
    """Evaluate records of one kind, campaign by campaign, and keep their order."""
    resource = registry.resource_of(type(records[0])) if records else None
    if resource is None or resource.evaluate is None or getattr(resource, "heavy", False):
        return [Evaluation() for _ in records]
    places: dict[UUID, list[int]] = defaultdict(list)
    for place, record in enumerate(records):
        assert isinstance(record, CampaignRecord)
        places[record.campaign_id].append(place)
    found: dict[int, Evaluation] = {}
    for group in places.values():
        evaluations = resource.evaluate([records[place] for place in group], catalogue)
        found.update(zip(group, evaluations, strict=True))
    return [found[place] for place in range(len(records))]
