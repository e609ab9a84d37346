"""Hiding the records that are in the bin, and those of an import until all of it is stored.

An import writes its records in many short transactions. Each carries the import's id, and the
models' managers leave it out while that import is being stored. One UPDATE then shows them all.
"""

from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar
from uuid import UUID

from django.db import models

from campaigns.models.bulk import among

Stored = TypeVar("Stored", bound=models.Model)

current: ContextVar[UUID | None] = ContextVar("import", default=None)
_shows_bin: ContextVar[bool] = ContextVar("bin", default=False)
_overlooked: ContextVar[models.Q | None] = ContextVar("overlooked", default=None)


@contextmanager
def _setting(variable: ContextVar[Any], value: object) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def staging(upload: UUID) -> AbstractContextManager[None]:
    """Make what is saved here part of this import, and show its records here alone."""
    return _setting(current, upload)


def with_bin() -> AbstractContextManager[None]:
    """Show here also what is in the bin."""
    return _setting(_shows_bin, True)


def overlooking(upload: UUID, but: Collection[UUID]) -> AbstractContextManager[None]:
    """Hide here an import's records, as if it were undone already."""
    return _setting(_overlooked, models.Q(upload=upload) & ~among("pk", but))


class Unstaged(models.Func):
    # Written out, as building a subquery would slow down every query of every record.
    template = (
        "(%(expressions)s IS NULL OR %(expressions)s NOT IN "
        "(SELECT id FROM campaigns_upload WHERE state = 'storing'))"
    )
    output_field = models.BooleanField()


class UnstagedRows(models.Manager[Stored]):
    def get_queryset(self) -> models.QuerySet[Any]:
        shown = models.Q(Unstaged("upload"))
        own = current.get()
        return super().get_queryset().filter(shown | models.Q(upload=own) if own else shown)


class ShownRows(UnstagedRows[Stored]):
    def get_queryset(self) -> models.QuerySet[Any]:
        rows = super().get_queryset()
        if _shows_bin.get():
            return rows
        if overlooked := _overlooked.get():
            rows = rows.exclude(overlooked)
        return rows.filter(bin_entry=None)


class ShownResults(models.Manager[Stored]):
    def get_queryset(self) -> models.QuerySet[Any]:
        rows = super().get_queryset()
        return rows if _shows_bin.get() else rows.filter(removed=False)
