"""Taking back what an unfinished import has staged. Nobody has seen any of it."""

from collections.abc import Callable
from typing import Any

from django.db import connection, transaction
from django.db.models import QuerySet

from campaigns import registry
from campaigns.models import (
    Change,
    Importable,
    ImportState,
    Instrument,
    Job,
    JobState,
    MetReading,
    Result,
    Station,
    Upload,
)
from campaigns.models.bulk import batches


def _erase(rows: QuerySet[Any]) -> None:
    """Delete without Django's signals, which would note each deletion in the history."""
    rows._raw_delete(connection.alias)


def discard(upload: Upload, hold: Callable[[], None]) -> None:
    """`hold` is called in each transaction, and raises if another worker has taken over."""
    if upload.state != ImportState.STORING:
        return
    protocols = [method.model for method in registry.methods.values()]
    # Whatever refers to a record goes before it.
    models: list[type[Importable]] = [MetReading, *protocols, Station, Instrument]
    for model in models:
        staged = model._base_manager.filter(upload=upload).order_by()
        for some in batches(list(staged.values_list("pk", flat=True))):
            with transaction.atomic():
                hold()
                if model is Station:
                    Station._base_manager.filter(centre__in=some).update(centre=None)
                _erase(model.history.filter(id__in=some))
                _erase(model._base_manager.filter(pk__in=some))
                if model in protocols:
                    _erase(Result.objects.filter(pk__in=some))
    with transaction.atomic():
        hold()
        _erase(Job.objects.filter(upload=upload, state=JobState.HELD))
        _erase(Change._base_manager.filter(upload=upload))
