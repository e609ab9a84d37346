"""A campaign recomputed under another convention, without touching its results."""

import uuid

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from campaigns.models.jobs import Job
from campaigns.models.results import Result


class Trial(models.Model):
    """The comparison of a campaign under its own convention and under another."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    campaign = models.ForeignKey("campaigns.Campaign", models.PROTECT, related_name="+")
    old_convention = models.SlugField(db_index=False)
    new_convention = models.SlugField(db_index=False)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    created_at = models.DateTimeField(default=timezone.now)
    adopted_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-created_at", "id"]

    def __str__(self) -> str:
        return f"{self.old_convention} → {self.new_convention}"

    def get_absolute_url(self) -> str:
        return reverse("trial", args=[self.campaign_id, self.pk])


class TrialRow(models.Model):
    """One protocol under both conventions, from the same readings."""

    trial = models.ForeignKey(Trial, models.CASCADE, related_name="rows")
    result = models.ForeignKey(Result, models.PROTECT, related_name="+")
    # A result comes in a later wave than all on which it depends.
    wave = models.PositiveSmallIntegerField()
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="trial_rows")
    done = models.BooleanField(default=False)

    name = models.CharField(max_length=300, blank=True)
    # The method's first figure that is a number.
    figure = models.CharField(max_length=100, blank=True)
    unit = models.CharField(max_length=20, blank=True)
    old = models.FloatField(null=True)
    new = models.FloatField(null=True)
    # What keeps it from being complete under the new convention, or else under the old.
    problem = models.TextField(blank=True)
    # The side that it repeats, with its old and new value in metres.
    side = models.JSONField(null=True)
    # The steps that differ: label, unit, then formula and value under each convention.
    steps = models.JSONField(default=list)
    # By the name of each part: how far changing that alone moves the figure.
    effects = models.JSONField(default=dict)
    # The complete values under each convention and each part alone, kept for the waves to come.
    values = models.JSONField(null=True)

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["trial", "done", "wave"])]

    def __str__(self) -> str:
        return self.name or f"Result {self.result_id}"

    @property
    def change(self) -> float | None:
        return None if self.old is None or self.new is None else self.new - self.old
