"""Reduction records, and where each protocol's result stands."""

import uuid
from typing import Any, ClassVar, TypeVar

import numpy as np
from django.db import models
from django.urls import reverse
from django.utils import timezone

from campaigns.models.jobs import Job, JobState
from campaigns.models.staging import ShownResults
from campaigns.models.unsettled import UnsettledField
from reductions.steps import Level

Fact = TypeVar("Fact", models.Q, np.bool_)


class Recipe(models.Model):
    """The wording of a list of steps, stored once for all reductions that took them."""

    digest = models.CharField(max_length=64, primary_key=True)
    steps = models.JSONField()

    class Meta:
        ordering = ["digest"]

    def __str__(self) -> str:
        return f"{len(self.steps)} steps ({self.digest[:8]})"


class Reduction(models.Model):
    """One reduction of one protocol. It is written once and never changed."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    result = models.ForeignKey("Result", models.PROTECT, related_name="reductions")
    protocol_version = models.PositiveIntegerField()
    convention = models.CharField(max_length=50)
    program_version = models.CharField(max_length=30)
    fingerprint = models.CharField(max_length=64)
    complete = models.BooleanField()
    values = models.JSONField()
    recipe = models.ForeignKey(Recipe, models.PROTECT, related_name="+", db_index=False)
    step_values = models.JSONField()
    findings = models.JSONField()
    warning_count = models.PositiveIntegerField()
    # What it depends on: for each key, the record's name and version at the time.
    sources = models.JSONField()
    # Reductions with one key measure the same quantity, and are compared with each other.
    repeat_key = models.CharField(max_length=120, blank=True)
    repeat_value_m = models.FloatField(null=True)
    repeat_uncertainty_m = models.FloatField(null=True)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-created_at", "id"]
        indexes = [models.Index(fields=["repeat_key"])]

    def __str__(self) -> str:
        return f"Reduction under {self.convention} of {self.created_at:%Y-%m-%d %H:%M} UTC"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("A reduction record is never changed.")
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return f"{self.result.get_absolute_url()}?reduction={self.pk}"

    @property
    def steps(self) -> list[dict[str, Any]]:
        pairs = zip(self.recipe.steps, self.step_values, strict=True)
        return [step | {"value": value} for step, value in pairs]

    def changed_sources(self, later: "Reduction") -> list[str]:
        """Name the records that a later reduction has in another version, or that only one has."""
        old, new = ({key: s[1] for key, s in r.sources.items() if s} for r in (self, later))
        named = self.sources | later.sources
        return sorted(
            named[key][0] for key in old | new if old.get(key) != new.get(key) and named[key]
        )

    @property
    def warnings(self) -> list[dict[str, str]]:
        return [finding for finding in self.findings if finding["level"] == Level.WARNING]

    @property
    def problems(self) -> list[dict[str, str]]:
        """The errors and missing inputs that keep it from being complete."""
        return [finding for finding in self.findings if finding["level"] != Level.WARNING]


class Status(models.TextChoices):
    PENDING = "pending", "being reduced"
    CURRENT = "current"
    INCOMPLETE = "incomplete"
    OUTDATED = "outdated"
    ERRORED = "errored", "program error"


def statuses(
    errored: Fact, waiting: Fact, approved: Fact, superseded: Fact, complete: Fact
) -> dict[Status, Fact]:
    """Define each status, alike for one result and as a condition for the database."""
    return {
        Status.ERRORED: errored,
        Status.OUTDATED: ~errored & approved & (waiting | superseded),
        Status.PENDING: ~errored & ~approved & waiting,
        Status.CURRENT: ~waiting & ~superseded & complete,
        Status.INCOMPLETE: ~waiting & ~approved & ~complete,
    }


def _facts(path: str) -> dict[str, models.Q]:
    def result(**lookups: object) -> models.Q:
        return models.Q(*((path + name, value) for name, value in lookups.items()))

    latest = models.F(f"{path}latest")
    return {
        "errored": result(job__state=JobState.ERRORED),
        "waiting": result(job__isnull=False) | result(unsettled=True),
        "approved": result(approved__isnull=False),
        # Not as a negated equality, which an index could not hold.
        "superseded": result(approved__lt=latest) | result(approved__gt=latest),
        "complete": result(complete=True),
    }


def status_conditions(path: str = "") -> dict[Status, models.Q]:
    """Return the filter for each status; `path` leads from a row to its result."""
    return statuses(**_facts(path))


# The results whose status is not `CURRENT`, for an index; less those that are only unsettled.
NOT_CURRENT = models.Q(job__isnull=False) | models.Q(complete=False) | _facts("")["superseded"]


class Result(models.Model):
    """Where a protocol's result stands. It has the protocol's id."""

    id = models.UUIDField(primary_key=True)
    campaign = models.ForeignKey("campaigns.Campaign", models.PROTECT, related_name="+")
    method = models.CharField(max_length=50)
    latest = models.ForeignKey(Reduction, models.PROTECT, null=True, related_name="+")
    approved = models.ForeignKey(Reduction, models.PROTECT, null=True, related_name="+")
    # The last reduction that gave the approved figures again, from other inputs or with other
    # warnings. It does not become `latest`, so that the result stays current.
    confirmation = models.ForeignKey(
        Reduction, models.PROTECT, null=True, related_name="+", db_index=False
    )
    # Repeated from the newest reduction, so that a large campaign is counted without it.
    complete = models.BooleanField(default=False)
    warned = models.BooleanField(default=False)
    # The job that owes it a new look. Only that job may write to it, so a late one cannot.
    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="results")
    unsettled = UnsettledField(editable=False)
    # Whether its protocol is in the bin.
    removed = models.BooleanField(default=False)

    objects: ClassVar[models.Manager["Result"]] = ShownResults()

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(fields=["campaign", "method"], condition=NOT_CURRENT, name="not_current"),
            models.Index(
                fields=["campaign", "method", "job", "id"],
                condition=models.Q(warned=True, approved=None, removed=False),
                name="open_warnings",
            ),
        ]

    def __str__(self) -> str:
        return f"Result {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse(self.method, args=[self.campaign_id, self.pk])

    @property
    def newest_id(self) -> uuid.UUID | None:
        """The reduction that fits today's inputs, unless a job is waiting."""
        return (self.latest_id == self.approved_id and self.confirmation_id) or self.latest_id

    @property
    def in_force(self) -> Reduction | None:
        return self.approved or self.latest

    @property
    def waiting(self) -> bool:
        """Whether its newest reduction may no longer fit the inputs."""
        return self.job_id is not None or (self.latest_id is not None and self.unsettled)

    @property
    def shown(self) -> Reduction | None:
        """The reduction in force, unless it is unapproved and no longer fits the readings."""
        return self.approved or (None if self.waiting else self.latest)

    @property
    def errored(self) -> bool:
        return self.job is not None and self.job.state == JobState.ERRORED

    @property
    def pending(self) -> bool:
        return self.waiting and not self.errored

    @property
    def successor(self) -> Reduction | None:
        """The newer reduction that waits for a reviewer to adopt it."""
        waits = self.approved_id and self.approved_id != self.latest_id and not self.waiting
        return self.latest if waits else None

    @property
    def status(self) -> Status:
        superseded = self.approved_id not in (None, self.latest_id)
        waiting = self.waiting or self.latest_id is None
        facts = (self.errored, waiting, self.approved_id is not None, superseded, self.complete)
        cases = statuses(*map(np.bool_, facts))
        return next(status for status, holds in cases.items() if holds)

    @property
    def doubts(self) -> list[dict[str, str]]:
        doubt: Doubt | None = getattr(self, "doubt", None)
        finding = {"level": Level.WARNING.value, "code": "distance_repeats", "field": ""}
        return [finding | {"message": doubt.message}] if doubt else []

    @property
    def findings(self) -> list[dict[str, str]]:
        """The findings on the result in force as of its last check, and that on its repeats."""
        checked = self.confirmation or self.shown
        return checked.findings + self.doubts if checked else []

    @property
    def warnings(self) -> list[dict[str, str]]:
        return [finding for finding in self.findings if finding["level"] == Level.WARNING]


class Dependency(models.Model):
    """Says that a result's newest reduction depends on the record with this key."""

    result = models.ForeignKey(Result, models.CASCADE, related_name="+")
    key = models.CharField(max_length=80)

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "dependencies"
        indexes = [models.Index(fields=["key"])]

    def __str__(self) -> str:
        return f"{self.result_id} depends on {self.key}"


class Program(models.Model):
    """A version of the program that may have computed results since they were all checked."""

    digest = models.CharField(max_length=64, primary_key=True)

    class Meta:
        ordering = ["digest"]

    def __str__(self) -> str:
        return f"Program {self.digest[:8]}"


class Doubt(models.Model):
    """A result that strays from its repeats.

    This stands beside the reduction record, not in it: otherwise each new repeat would outdate
    the approved ones.
    """

    result = models.OneToOneField(Result, models.CASCADE, primary_key=True)
    repeat_key = models.CharField(max_length=120, db_index=True)
    message = models.TextField()

    class Meta:
        ordering = ["result"]

    def __str__(self) -> str:
        return self.message
