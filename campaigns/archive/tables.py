"""Which models travel, under what names, and which of their rows are a campaign's.

A model that has a required reference to a campaign, or to anything that a campaign owns, is found
here by itself.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any
from uuid import UUID

from django.apps import apps
from django.db.models import Field, Model, QuerySet
from django.utils.text import slugify

from campaigns import models, registry
from campaigns.models import Campaign, File, Importable, ImportState, Result, Upload
from campaigns.models.files import CARRIED_OUT

Kind = type[Model]

LEFT_OUT: dict[Kind, str] = {
    models.Member: "Roles are given again by the installation that imports.",
    models.Link: "A link opens an account of this installation.",
    models.Job: "Work that is owed is listed in pending.json.",
    models.Change: "Work that is owed is listed in pending.json.",
    models.Heartbeat: "It tells of this installation's workers.",
    models.Program: "The manifest names the program that computed the results.",
    models.Receipt: "It answers the devices of this installation.",
    models.FilePart: "Files travel whole.",
}
# What belongs to the installation, each before that to which it refers, with the fields that
# enter results.
SHARED: dict[Kind, tuple[str, ...]] = {
    models.CertifiedLength: (
        "from_mark",
        "to_mark",
        "length_m",
        "uncertainty_m",
        "level",
        "withdrawn",
    ),
    models.Calibration: ("instrument_id", "valid_from", "valid_until", "values", "withdrawn"),
    models.Instrument: ("kind", "specification"),
    models.DerivedConvention: ("base", "changes"),
    models.Recipe: ("steps",),
}


@dataclass(frozen=True)
class Table:
    """The rows of `subject`, or its history if that is not `model`."""

    name: str
    model: Kind
    subject: Kind

    @property
    def entry(self) -> str:
        return f"{'history' if self.is_history else 'tables'}/{self.name}.json"

    @property
    def is_history(self) -> bool:
        return self.model is not self.subject


def history_of(model: Kind) -> Kind | None:
    return getattr(getattr(model, "history", None), "model", None)


def all_models() -> list[Kind]:
    """Return the models of Feldbuch's own apps, less those of the history."""
    every = apps.get_models(include_auto_created=True)
    histories = {history_of(model) for model in every}
    ours = (model for model in every if model._meta.app_config.name.startswith("campaigns"))
    return [model for model in ours if model not in histories]


@cache
def links(model: Kind) -> "list[tuple[Field[Any, Any], Kind]]":
    fields = model._meta.fields
    return [(f, f.related_model) for f in fields if isinstance(f.related_model, type)]


@cache
def owners() -> dict[Kind, tuple[str, Kind]]:
    """For each model that a campaign owns: the field that leads to its owner, and that model."""
    found: dict[Kind, tuple[str, Kind]] = {Campaign: ("id", Campaign)}
    found[models.BinEntry] = ("campaign", Campaign)
    candidates = [model for model in all_models() if model not in LEFT_OUT and model not in SHARED]
    while nearest := {
        model: (field.name, target)
        for model in candidates
        for field, target in reversed(links(model))
        if model not in found and target in found and not field.null
    }:
        found |= nearest
    return found


def _tables(kinds: list[Kind]) -> list[Table]:
    names: dict[Kind, str] = {r.model: slug for slug, r in registry.resources.items()}
    return [
        Table(names.get(kind) or slugify(str(kind._meta.verbose_name_plural)), model, kind)
        for kind in kinds
        for model in (kind, history_of(kind))
        if model
    ]


def owned() -> list[Table]:
    return _tables(list(owners()))


def shared() -> list[Table]:
    return _tables(list(SHARED))


def _hidden(model: Kind, campaign: UUID) -> QuerySet[Any]:
    return model._base_manager.filter(campaign=campaign, upload__state=ImportState.STORING)


def rows_of(model: Kind, campaign: UUID) -> QuerySet[Any]:
    """Return what the campaign owns, less all that comes with an import that is not stored."""
    field, owner = owners()[model]
    rows = model._default_manager.order_by()
    if owner is not Campaign:
        return rows.filter(**{f"{field}__in": rows_of(owner, campaign)})
    rows = rows.filter(**{field: campaign})
    if model is Upload:
        return rows.filter(state__in=CARRIED_OUT)
    if model is File:
        previews = Upload.objects.filter(campaign=campaign).exclude(state__in=CARRIED_OUT)
        return rows.exclude(sha256="").exclude(pk__in=previews.values("file"))
    if model is Result and Upload.objects.filter(state=ImportState.STORING).exists():
        for method in registry.methods.values():
            rows = rows.exclude(pk__in=_hidden(method.model, campaign).values("pk"))
    return rows


def contents(table: Table, campaign: UUID) -> QuerySet[Any]:
    """Return the campaign's part of a table. A history includes that of deleted records."""
    if not table.is_history:
        return rows_of(table.model, campaign)
    field, owner = owners()[table.subject]
    own = rows_of(owner, campaign).values("pk")
    rows = table.model._default_manager.filter(**{f"{field}__in": own})
    if issubclass(table.subject, Importable):
        return rows.exclude(id__in=_hidden(table.subject, campaign).values("pk"))
    return rows


def foreign_links(record: Model, campaign: UUID) -> "list[Field[Any, Any]]":
    """Return the fields by which one of the installation's records leads into another campaign."""
    return [
        field
        for field, target in links(type(record))
        if target in owners()
        and (pk := getattr(record, field.attname))
        and not rows_of(target, campaign).filter(pk=pk).exists()
    ]
