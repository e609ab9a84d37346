"""Hiding the records of an import until all of it is stored.

An import writes its records in many short transactions. Each carries the import's id, and the
models' managers leave it out while that import is being stored. One UPDATE then shows them all.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar
from uuid import UUID

from django.db import models

Stored = TypeVar("Stored", bound=models.Model)

current: ContextVar[UUID | None] = ContextVar("import", default=None)


@contextmanager
def staging(upload: UUID) -> Iterator[None]:
    """Make what is saved here part of this import, and show its records here alone."""
    token = current.set(upload)
    try:
        yield
    finally:
        current.reset(token)


class Unstaged(models.Func):
    # Written out, as building a subquery would slow down every query of every record.
    template = (
        "(%(expressions)s IS NULL OR %(expressions)s NOT IN "
        "(SELECT id FROM campaigns_upload WHERE state = 'storing'))"
    )
    output_field = models.BooleanField()


class ShownRows(models.Manager[Stored]):
    def get_queryset(self) -> models.QuerySet[Any]:
        shown = models.Q(Unstaged("upload"))
        own = current.get()
        return super().get_queryset().filter(shown | models.Q(upload=own) if own else shown)
