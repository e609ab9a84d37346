"""The bin: each removal, merge, move or change of many records, with what takes it back."""

import uuid
from collections.abc import Container
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from campaigns.models.files import Upload


class BinEntry(models.Model):
    """One act of tidying up. The records that it removed name it, and are hidden by that."""

    class Kind(models.TextChoices):
        REMOVAL = "removal"
        IMPORT = "import", "import undone"
        MERGE = "merge"
        MOVE = "move"
        CHANGE = "change"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    # Empty if it removed instruments, which all campaigns share.
    campaign = models.ForeignKey("campaigns.Campaign", models.PROTECT, null=True, related_name="+")
    kind = models.CharField(max_length=10, choices=Kind)
    title = models.CharField(max_length=300)
    comment = models.TextField(blank=True)
    # The import that was undone.
    upload = models.ForeignKey(Upload, models.PROTECT, null=True, related_name="+")
    # What it changed in records that stayed, as `removal.edits` writes it.
    edits = models.JSONField(default=list)
    # By the id of a record that was merged or moved, that of the one which stands for it now.
    successors = models.JSONField(default=dict)
    # No reference, as an archive may part the two campaigns.
    moved_to = models.UUIDField(null=True)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    created_at = models.DateTimeField(default=timezone.now)
    taken_back_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    taken_back_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-created_at", "id"]
        verbose_name_plural = "bin entries"

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        if self.campaign_id is None:
            return reverse("instruments-bin-entry", args=[self.pk])
        return reverse("bin-entry", args=[self.campaign_id, self.pk])

    def has_valid_successors(self) -> bool:
        try:
            return all(uuid.UUID(old) != uuid.UUID(new) for old, new in self.successors.items())
        except (TypeError, ValueError, AttributeError):
            return False


def bin_field() -> "models.ForeignKey[Any, Any]":
    """Declare the entry with which a row lies in the bin. Few have one, so it has no index."""
    return models.ForeignKey(
        BinEntry, models.PROTECT, null=True, editable=False, related_name="+", db_index=False
    )


def unique_outside_bin(name: str, *fields: str, **only: object) -> models.UniqueConstraint:
    """Declare a name that is free again once its record is removed."""
    return models.UniqueConstraint(
        fields=fields, condition=models.Q(bin_entry=None, **only), name=name
    )


def later(pk: uuid.UUID, steps: int = 1) -> uuid.UUID:
    """An imported record's id follows from its readings. While that is in the bin, this serves."""
    return uuid.UUID(int=(pk.int + steps) % 2**128)


def first_free(pk: uuid.UUID, spent: Container[uuid.UUID]) -> uuid.UUID:
    while pk in spent:
        pk = later(pk)
    return pk
