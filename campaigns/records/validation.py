"""The checks of the save path, which import previews and the file commands also run."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.text import capfirst

from campaigns.errors import Problems
from campaigns.evaluation import Evaluation, evaluate
from campaigns.models import CampaignRecord, Instrument, Protocol, Record, Upload
from campaigns.models.base import Problem, target_of
from campaigns.models.grids import GridField
from campaigns.models.prefetch import Catalogue
from reductions.steps import Finding, Level


@dataclass
class Checked:
    """The errors that refuse a record, and its evaluation as far as it could be made."""

    problems: Problems
    evaluation: Evaluation


def _is_storable(value: object) -> bool:
    """Return whether both databases can hold a value, however deep its JSON goes."""
    if isinstance(value, float):
        return math.isfinite(value)
    if isinstance(value, str):
        return "\x00" not in value and not any("\ud800" <= c <= "\udfff" for c in value)
    if isinstance(value, dict):
        return all(map(_is_storable, [*value, *value.values()]))
    return not isinstance(value, list) or all(map(_is_storable, value))


def _reference_problem(
    record: Record, target: Record | None, name: object, kinds: Sequence[str]
) -> str | None:
    foreign = isinstance(target, CampaignRecord | Upload) and target.campaign_id != getattr(
        record, "campaign_id", None
    )
    if target is None or foreign:
        return f"there is no such {name} here."
    if getattr(target, "bin_entry_id", None):
        return f"the {name} “{target}” is in the bin. Restore it there, or choose another."
    if kinds and isinstance(target, Instrument) and not target.serves_as(*kinds):
        return f"{target} is of the kind “{target.kind}”, not “{' or '.join(kinds)}”."
    return None


def _field_problem(
    record: Record, field: "models.Field[Any, Any]", catalogue: Catalogue
) -> str | None:
    value = getattr(record, field.attname)
    if value is None or value == "":
        return None if field.blank else "this is needed."
    if isinstance(field, models.ForeignKey):
        target = catalogue.find(target_of(field) or Record, value)
        kinds = list(dict(field.get_limit_choices_to()).values())  # type: ignore[arg-type]
        return _reference_problem(record, target, field.related_model._meta.verbose_name, kinds)
    # A bad cell gets a message of its own, which names its place.
    if isinstance(field, GridField) and (bad := list(field.grid.problems(value, field.name))):
        return None if _is_storable([*map(list, bad)]) else "it holds text that is not plain."
    if not _is_storable(value):
        return "it holds something that is neither a finite number nor plain text."
    if field.max_length and isinstance(value, str) and len(value) > field.max_length:
        return f"it has {len(value)} characters, and {field.max_length} fit."
    try:
        field.validate(value, record)
        field.run_validators(value)
    except ValidationError as error:
        first = error.error_list[0]
        limit = (first.params or {}).get("limit_value")
        if first.code in ("min_value", "max_value"):
            side = "below the lowest" if first.code == "min_value" else "above the highest"
            return f"{value} is {side} possible value, {limit}. Check the unit and the digits."
        if first.code == "invalid_choice":
            return f"“{value}” is none of {', '.join(str(key) for key, _ in field.flatchoices)}."
        return error.messages[0]
    return None


def _grid_problems(record: Record, catalogue: Catalogue) -> Iterator[Problem]:
    for field in record.grid_fields():
        rows = getattr(record, field.name)
        yield from field.grid.problems(rows, field.name)
        for path, cell, pk in field.grid.references(rows, field.name):
            target, name = catalogue.find(cell.model, pk), cell.model._meta.verbose_name
            if message := _reference_problem(record, target, name, cell.kinds):
                yield path, f"{cell.label}: {message}"


def _own_problems(record: Record, catalogue: Catalogue) -> list[Problem]:
    """Check the single fields first: the record's own rules may rely on them."""
    found = [
        (field.name, f"{capfirst(field.verbose_name)}: {message}")
        for field in record.content_fields()
        if (message := _field_problem(record, field, catalogue))
    ]
    found = found or list(_grid_problems(record, catalogue)) or list(record.problems(catalogue))
    if not found and isinstance(record, Protocol):
        for slot, reading in record.weather.items():
            found += [(f"{slot}.{name}", text) for name, text in _own_problems(reading, catalogue)]
    return found


def _namesakes(records: Sequence[Record], catalogue: Catalogue) -> Iterator[tuple[int, Problem]]:
    """Find records whose name another has taken, in the database or earlier in the batch."""
    model = type(records[0])
    if not model.natural_key:
        return
    last = model.natural_key[-1]
    names = [tuple(r.serializable_value(name) for name in model.natural_key) for r in records]
    owners: dict[tuple[Any, ...], Any] = {}
    if catalogue.stored:
        wanted = {name[-1] for name in names if _is_storable(name[-1])}
        stored = model.objects.filter(**{f"{last}__in": wanted})
        owners = {row[1:]: row[0] for row in stored.values_list("pk", *model.natural_key)}
    for place, (record, name) in enumerate(zip(records, names, strict=True)):
        if owners.setdefault(name, record.pk) != record.pk:
            taken = f"Another {model._meta.verbose_name} has the {last} “{name[-1]}”."
            yield place, (last, f"{taken} {record.namesake_cure}".strip())


def check(records: Sequence[Record], catalogue: Catalogue) -> list[Checked]:
    """Check tidied records of one kind, as far as running the core on those that are valid."""
    if not records:
        return []
    own = [_own_problems(record, catalogue) for record in records]
    for place, problem in _namesakes(records, catalogue):
        own[place].append(problem)
    valid = iter(evaluate([r for r, bad in zip(records, own, strict=True) if not bad], catalogue))
    checked = []
    for bad in own:
        findings = [Finding(Level.ERROR, "field", *problem) for problem in bad]
        evaluation = Evaluation(findings=findings) if bad else next(valid)
        problems: Problems = defaultdict(list)
        for finding in evaluation.findings:
            if finding.level is Level.ERROR:
                problems[finding.field].append(finding.message)
        checked.append(Checked(dict(problems), evaluation))
    return checked
