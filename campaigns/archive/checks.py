"""What must hold in an imported campaign, beyond the constraints of the database."""

from collections.abc import Iterable, Iterator
from typing import Any
from uuid import UUID

from django.db.models import F, Q

from campaigns import registry
from campaigns.archive import rows, tables
from campaigns.archive.tables import Table
from campaigns.evaluation import digest
from campaigns.formats import FormatError
from campaigns.models import (
    BinEntry,
    Protocol,
    Recipe,
    Record,
    Reduction,
    Result,
    State,
    Station,
    Upload,
)
from campaigns.models.prefetch import Catalogue
from campaigns.removal import edits

FINDING = ("level", "code", "field", "message")


def _is_finding(finding: Any) -> bool:
    return isinstance(finding, dict) and all(isinstance(finding.get(key), str) for key in FINDING)


def _is_source(source: Any) -> bool:
    return source is None or (isinstance(source, list) and list(map(type, source)) == [str, int])


def _is_list_of(items: Any, *types: type) -> bool:
    return isinstance(items, list) and all(type(item) in types for item in items)


def _is_valid(reduction: Reduction) -> bool:
    return (
        isinstance(reduction.values, dict)
        and _is_list_of(reduction.step_values, float, int)
        and isinstance(reduction.findings, list)
        and all(map(_is_finding, reduction.findings))
        and isinstance(reduction.sources, dict)
        and all(map(_is_source, reduction.sources.values()))
    )


def row_problems(record: Any) -> Iterator[str]:
    model: tables.Kind = type(record)
    for field in rows.grids_of(model):
        yield from (text for _, text in field.grid.problems(getattr(record, field.name), ""))
    if isinstance(record, Reduction) and not _is_valid(record):
        yield "its values, steps, findings or sources are malformed."
    elif isinstance(record, Recipe):
        if not _is_list_of(record.steps, dict) or digest(record.steps) != record.pk:
            yield "its steps do not match its digest."
    elif isinstance(record, Station) and not record.has_valid_adoptions():
        yield "its adoptions are malformed."
    elif isinstance(record, BinEntry | Upload) and not all(map(edits.is_valid, record.edits)):
        yield "its edits are malformed."
    elif isinstance(record, BinEntry) and not record.has_valid_successors():
        yield "its successors are malformed."
    elif isinstance(record, Result) and record.method not in registry.methods:
        yield f"this Feldbuch knows no method “{record.method}”. Update it."
    elif isinstance(record, Protocol) and record.result_id != record.pk:
        yield "it names the result of another protocol."


def require_valid(records: Iterable[Record]) -> None:
    """Hold stored records to the rules under which they are entered."""
    for record in records:
        for _, message in record.problems(Catalogue([record])):
            raise FormatError(f"The archive's {record._meta.verbose_name} “{record}”: {message}")


def require_closed(table: Table, campaign: UUID, count: int) -> None:
    """Refuse rows that belong to another campaign, or refer to something outside their own."""
    own = tables.contents(table, campaign)
    if own.count() != count:
        raise FormatError(f"{table.entry} has rows that are not part of the archive's campaign.")
    named = [(field.attname, target) for field, target in tables.links(table.model)]
    for name, target in [*named, *([("id", table.subject)] if table.is_history else [])]:
        if target not in tables.owners():
            continue
        inside = tables.rows_of(target, campaign).values("pk")
        naming = own.filter(**{f"{name}__isnull": False})
        if table.is_history:
            # A history may name what has been deleted since.
            naming = naming.filter(**{f"{name}__in": target._base_manager.values("pk")})
        # Counted, as PostgreSQL's NOT IN takes quadratic time on long tables.
        if naming.filter(**{f"{name}__in": inside}).count() != naming.count():
            raise FormatError(f"{table.entry}: a row's {name} is not in the archive's campaign.")


def require_whole_results(campaign: UUID) -> None:
    results = Result.objects.filter(campaign=campaign)
    for name in ("latest", "approved", "confirmation"):
        if results.exclude(**{name: None}).exclude(**{f"{name}__result": F("pk")}).exists():
            raise FormatError(f"A result's {name} reduction is that of another protocol.")
    for slug, method in registry.methods.items():
        protocols = method.model.objects.filter(campaign=campaign)
        paired = protocols.filter(result__method=slug).count()
        if not protocols.count() == paired == results.filter(method=slug).count():
            raise FormatError(f"The archive's {slug} and their results do not match.")
        locked, approved = Q(state=State.APPROVED), Q(result__approved__isnull=False)
        if protocols.filter((locked & ~approved) | (approved & ~locked)).exists():
            raise FormatError(f"The review state of the archive's {slug} contradicts a result.")
    recipes = Recipe.objects.filter(
        pk__in=(reductions := tables.rows_of(Reduction, campaign)).values("recipe")
    )
    lengths = {recipe.pk: len(recipe.steps) for recipe in recipes}
    for pk, recipe, values in reductions.values_list("pk", "recipe", "step_values").iterator(100):
        if len(values) != lengths[recipe]:
            raise FormatError(f"The steps of reduction {pk} do not match its recipe.")
