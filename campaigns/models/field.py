"""What field entry stores beside the readings."""

import uuid

from django.db import models
from django.urls import reverse

from campaigns.models.files import File
from campaigns.models.results import Result


class Receipt(models.Model):
    """Says that one state of a form has arrived, so that sending it again changes nothing."""

    campaign = models.ForeignKey("campaigns.Campaign", models.PROTECT, related_name="+")
    record = models.UUIDField()
    token = models.UUIDField()
    # The version that it left. Empty if a later state of the form has overtaken it.
    version = models.PositiveIntegerField(null=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["record", "token", "campaign"], name="received_once")
        ]

    def __str__(self) -> str:
        return f"Receipt {self.token}"


class Photo(models.Model):
    """A picture of a protocol's paper sheet, or a sketch."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    campaign = models.ForeignKey("campaigns.Campaign", models.PROTECT, related_name="+")
    protocol = models.ForeignKey(Result, models.PROTECT, related_name="photos")
    file = models.OneToOneField(File, models.CASCADE, related_name="+")
    media_type = models.CharField(max_length=20)

    class Meta:
        ordering = ["file__created_at", "id"]

    def __str__(self) -> str:
        return self.file.name

    def get_absolute_url(self) -> str:
        return reverse("photo", args=[self.campaign_id, self.pk])
