"""What a method makes of one record: its inputs, sources, steps, values and findings."""

import datetime as dt
import math
from bisect import bisect
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, TypeVar
from uuid import UUID

from django.utils import timezone
from django.utils.text import capfirst

from campaigns import registry
from campaigns.evaluation.fingerprint import Digests, fingerprint
from campaigns.models import CampaignRecord, Instrument, Measurement, Protocol, Record, field_paths
from campaigns.models.prefetch import Catalogue
from reductions.steps import Level, Trace, Worksheet

Stored = TypeVar("Stored", bound=Record)
# A step whose key starts so says where an input came from, and is no figure.
ORIGIN = "origin_"


def optional(value: float) -> float | None:
    """Turn the core's NaN into the None of JSON and the database."""
    return float(value) if math.isfinite(value) else None


def or_nan(value: float | None) -> float:
    """Turn a stored None into the core's NaN."""
    return math.nan if value is None else value


@dataclass
class Evaluation(Worksheet):
    """The steps, findings and values of one record, and what they were computed from."""

    # What the fingerprint covers, by key. `depends_on` and the citations of results fill it.
    inputs: dict[str, Any] = field(default_factory=dict)
    # For each key that it depends on, the record's name and version; None if it is no record.
    sources: dict[str, tuple[str, int] | None] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    # The quantity that it repeats, its value and standard uncertainty in metres.
    repeat: tuple[str, float, float] | None = None
    # Whether it uses a result that is unapproved or outdated, and so cannot count as approved.
    uses_unapproved: bool = False

    def fingerprint(self, convention: str, known: Digests | None = None) -> str:
        return fingerprint(convention, self.inputs, {} if known is None else known)

    def depends_on(self, record: Record, name: str = "") -> None:
        """Note that a record was read, so that a change to it leads to a new reduction."""
        self.sources[record.key] = (name or str(record), record.version)
        self.inputs[record.key] = record

    # Its name in version 0.1.
    rests_on = depends_on

    def watch(self, key: str) -> None:
        """Note that it has to be reduced again when this key, which is no record's, is touched."""
        self.sources[key] = None

    def calibration(
        self,
        catalogue: Catalogue,
        pk: UUID | None,
        date: dt.date | None,
        field: str,
        part: str = "",
    ) -> Mapping[str, Any]:
        """Return the values of the calibration in force on `date`, and note what they depend on."""
        instrument = catalogue.find(Instrument, pk)
        if instrument is None:
            return {}
        self.depends_on(instrument, instrument.full_title)
        every = catalogue.calibrations(instrument, part)
        begun = [c for c in every if date is None or c.valid_from <= date]
        # A new calibration tells only its predecessor's results, and a refused one has none here.
        if date is None or not begun or instrument.has_parts or catalogue.has_refused(instrument):
            self.watch(instrument.calibrations_key)
        if not begun:
            if every:
                message = (
                    f"{instrument} has no calibration before {every[0].valid_from}, "
                    "so its reading is taken as it is."
                )
                self.warn("calibration", field, message)
            return {}
        used = begun[-1]
        self.depends_on(used)
        if date is None:
            message = f"For want of a date, {instrument} gets its latest calibration."
            self.warn("calibration", field, message)
        elif used.valid_until and used.valid_until < date:
            message = f"The calibration of {instrument} lapsed on {used.valid_until}."
            self.warn("calibration", field, f"{message} It is still applied.")
        values: dict[str, Any] = used.values
        return values

    def require(self, record: Record, *names: str) -> None:
        """Report each of these fields that is empty."""
        for name in (name for name in names if getattr(record, name) is None):
            label = capfirst(field_paths.field_at(type(record), name).verbose_name)
            self.report(Level.GAP, "missing", name, f"{label}: this is missing.")

    def check_clock(self, measurement: Measurement) -> None:
        """Accept what old field books do with dates and times, and say so."""
        if measurement.date is None:
            self.warn("date", "date", "Date: none is given. Add it if the field book has it.")
        elif measurement.date > timezone.now().date() + dt.timedelta(days=1):
            self.warn("date", "date", f"Date: {measurement.date} lies in the future.")
        if measurement.time.startswith("24"):
            self.warn("time", "time", "Time: 24:00 is taken as the midnight that ends that day.")


def one_by_one(
    evaluate_one: Callable[[Stored, Catalogue], Evaluation],
) -> Callable[[Sequence[Stored], Catalogue], list[Evaluation]]:
    """Make a method's `evaluate` of a function for one record."""

    @wraps(evaluate_one)
    def evaluate_all(records: Sequence[Stored], catalogue: Catalogue) -> list[Evaluation]:
        return [evaluate_one(record, catalogue) for record in records]

    return evaluate_all


def take_trace(evaluations: Sequence[Evaluation], trace: Trace) -> None:
    """Hand each evaluation its row of the core's steps and findings."""
    for evaluation, steps, findings in zip(
        evaluations, trace.steps_by_row(), trace.findings, strict=True
    ):
        evaluation.steps += steps
        evaluation.findings += findings


def evaluate_as_made(
    evaluate: Callable[[Sequence[Any], Catalogue], list[Evaluation]],
    records: Sequence[Record],
    catalogue: Catalogue,
) -> list[Evaluation]:
    """Evaluate together those of a campaign's records that see the same stations.

    `Station.seen_by` has the rule. A method needs to know nothing of it, as long as it takes its
    stations from the catalogue.
    """
    if not records or not isinstance(records[0], Protocol):
        return evaluate(records, catalogue) if records else []
    while True:
        moments = sorted(catalogue.adopted_at)
        groups: dict[object, list[int]] = defaultdict(list)
        for place, record in enumerate(records):
            # What a network sees also depends on its datum, and on what was adopted from it.
            alone = hasattr(record, "datum")
            groups[record.pk if alone else bisect(moments, record.created_at)].append(place)
        found: dict[int, Evaluation] = {}
        for group in groups.values():
            some = [records[place] for place in group]
            found.update(zip(group, evaluate(some, catalogue.seen_by(some[0])), strict=True))
        # The method may have fetched further stations, whose adoptions part a group.
        if len(groups) == len(records) or len(moments) == len(catalogue.adopted_at):
            return [found[place] for place in range(len(records))]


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
    for campaign, group in places.items():
        evaluations = evaluate_as_made(
            resource.evaluate, [records[place] for place in group], catalogue.within(campaign)
        )
        found.update(zip(group, evaluations, strict=True))
    return [found[place] for place in range(len(records))]
