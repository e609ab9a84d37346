"""Work for the workers. The rows are the truth; the broker only carries their ids."""

from typing import ClassVar

from django.db import models
from django.utils import timezone

from campaigns.models.files import upload_field
from campaigns.models.staging import UnstagedRows


class JobState(models.TextChoices):
    HELD = "held", "held until its import is stored"
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed", "failed on the data"
    ERRORED = "errored", "program error"


class Queue(models.TextChoices):
    INTERACTIVE = "interactive"
    BULK = "bulk"


class Job(models.Model):
    """A batch of one method's results in one campaign, to reduce or to compare; or an import."""

    class Kind(models.TextChoices):
        REDUCE = "reduce"
        COMPARE = "compare", "compare repeats"
        TRIAL = "trial", "compare conventions"
        IMPORT = "import"
        RECHECK = "recheck", "check after an upgrade"

    kind = models.CharField(max_length=20, choices=Kind)
    campaign = models.ForeignKey("campaigns.Campaign", models.CASCADE, related_name="+")
    method = models.CharField(max_length=50)
    upload = models.ForeignKey("campaigns.Upload", models.CASCADE, null=True, related_name="+")
    queue = models.CharField(max_length=12, choices=Queue)
    state = models.CharField(max_length=10, choices=JobState, default=JobState.QUEUED)
    # Drawn again by each worker that takes it; one that was given up on can then write nothing.
    claim = models.UUIDField(null=True)
    attempts = models.PositiveIntegerField(default=0)
    # The ids of the results that a recheck looks at, without taking them over.
    protocols = models.JSONField(default=list)
    # Keys that changed while it ran, and that it may therefore have read too early.
    missed = models.JSONField(default=list)
    # Keys that its work may change. What depends on them is not current until it has ended.
    affects = models.JSONField(default=list)
    message = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(null=True)
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["state", "queue"])]

    def __str__(self) -> str:
        return f"Job {self.pk}: {self.kind}, {self.state}"


class Change(models.Model):
    """Keys of changed records, whose results have yet to be queued."""

    keys = models.JSONField()
    # The keys of the results that may change in turn.
    affects = models.JSONField(default=list)
    # Empty if what changed belongs to the installation.
    campaign = models.ForeignKey("campaigns.Campaign", models.CASCADE, null=True, related_name="+")
    upload = upload_field()

    objects: ClassVar[models.Manager["Change"]] = UnstagedRows()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Change of {len(self.keys)} records"


class Heartbeat(models.Model):
    """When the worker of a queue on a host last showed that it lives."""

    # As in "bulk@example".
    host = models.CharField(max_length=255, primary_key=True)
    seen_at = models.DateTimeField()

    class Meta:
        ordering = ["host"]

    def __str__(self) -> str:
        return self.host
