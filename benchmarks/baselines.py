"""The bare database work against which import and reduction are held, in Django's own bulk calls.

Each gives its seconds. What it writes is committed, batch by batch, like the real thing.
"""

import time
import uuid
from collections.abc import Iterator

from django.db import transaction

from campaigns.edm.models import EdmObservation
from campaigns.models import Campaign, MetReading, Reduction, Result
from campaigns.models.bulk import batches


def _batches(campaign: Campaign) -> Iterator[list[uuid.UUID]]:
    ids = list(EdmObservation.objects.filter(campaign=campaign).values_list("pk", flat=True))
    return map(list, batches(ids))


def _read(ids: list[uuid.UUID]) -> tuple[list[EdmObservation], list[MetReading]]:
    return (
        list(EdmObservation.objects.filter(pk__in=ids).order_by()),
        list(MetReading.objects.filter(protocol__in=ids).order_by()),
    )


def insert(campaign: Campaign) -> float:
    """Insert copies of the observations, their met readings, and the history of both."""
    elapsed = 0.0
    for ids in _batches(campaign):
        observations, readings = _read(ids)
        new = {pk: uuid.uuid4() for pk in ids}
        results = [
            Result(pk=pk, campaign=campaign, method="edm-observations") for pk in new.values()
        ]
        for observation in observations:
            observation.pk = observation.result_id = new[observation.pk]
        for reading in readings:
            reading.pk, reading.protocol_id = uuid.uuid4(), new[reading.protocol_id]
        start = time.perf_counter()
        with transaction.atomic():
            Result.objects.bulk_create(results)
            for model, rows in ((EdmObservation, observations), (MetReading, readings)):
                model.objects.bulk_create(rows)
                model.history.bulk_history_create(rows)
        elapsed += time.perf_counter() - start
    return elapsed


def read_and_write(campaign: Campaign) -> float:
    """Read the observations with their met readings, and write a copy of each one's reduction."""
    elapsed = 0.0
    for ids in _batches(campaign):
        latest = Result.objects.filter(pk__in=ids).values("latest")
        if not (reductions := list(Reduction.objects.filter(pk__in=latest))):
            continue
        for reduction in reductions:
            reduction.pk = uuid.uuid4()
        start = time.perf_counter()
        _read(ids)
        Reduction.objects.bulk_create(reductions)
        elapsed += time.perf_counter() - start
    return elapsed
