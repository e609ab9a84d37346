"""Lengths that an approved result certifies, for any campaign to cite."""

from django.db import models
from django.urls import reverse

from campaigns.models.base import Record
from campaigns.models.results import Reduction, Result, Status


class CertifiedLength(Record):
    """A distance between two marks. Only the review writes it; its id outlives every change."""

    baseline = models.CharField(max_length=200)
    from_mark = models.CharField(max_length=200)
    to_mark = models.CharField(max_length=200)
    length_m = models.FloatField()
    uncertainty_m = models.FloatField()
    level = models.CharField(max_length=250, help_text="The height at which the length holds.")
    withdrawn = models.BooleanField(default=False)
    # Both are empty in a frozen copy, which came with the archive of a campaign that cites it.
    result = models.ForeignKey(Result, models.PROTECT, null=True, related_name="+")
    reduction = models.ForeignKey(Reduction, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["baseline", "from_mark", "to_mark", "id"]
        constraints = [
            models.CheckConstraint(condition=models.Q(length_m__gt=0), name="length_is_positive")
        ]

    def __str__(self) -> str:
        return f"{self.baseline}, marks {self.from_mark}-{self.to_mark}"

    def get_absolute_url(self) -> str:
        return reverse("certified-length", args=[self.pk])

    @property
    def status(self) -> str:
        """It is outdated while a newer result waits for a reviewer."""
        if self.withdrawn:
            return "withdrawn"
        waits = self.result is not None and self.result.status != Status.CURRENT
        return Status.OUTDATED if waits else Status.CURRENT
