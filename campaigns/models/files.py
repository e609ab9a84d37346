"""Files that users have sent, and the import of one."""

import hashlib
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

PART_BYTES = 2**20


class File(models.Model):
    """A file as it was sent. It lies in the database, so that one backup holds everything."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    campaign = models.ForeignKey("campaigns.Campaign", models.PROTECT, related_name="+")
    name = models.CharField(max_length=255)
    size_bytes = models.PositiveBigIntegerField(default=0)
    sha256 = models.CharField(max_length=64)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-created_at", "id"]

    def __str__(self) -> str:
        return self.name

    def fill(self, content: IO[bytes]) -> None:
        """Store this new file part by part, so that neither memory nor a lock is held for long."""
        self.name = "".join(c if c.isprintable() else " " for c in self.name)[-255:]
        self.save(force_insert=True)
        digest = hashlib.sha256()
        for place, data in enumerate(iter(lambda: content.read(PART_BYTES), b"")):
            FilePart.objects.create(file=self, place=place, data=data)
            digest.update(data)
            self.size_bytes += len(data)
        self.sha256 = digest.hexdigest()
        self.save(update_fields=["size_bytes", "sha256"])

    def copy_for(self, campaign: uuid.UUID) -> "File":
        twin = File(campaign_id=campaign, name=self.name, created_by_id=self.created_by_id)
        twin.created_at = self.created_at
        with self.open() as content:
            twin.fill(content)
        return twin

    def content(self) -> Iterator[bytes]:
        for pk in list(self.parts.values_list("pk", flat=True)):
            yield bytes(FilePart.objects.get(pk=pk).data)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        with tempfile.TemporaryFile() as copy:
            copy.writelines(self.content())
            copy.seek(0)
            yield copy


class FilePart(models.Model):
    """A megabyte of a file."""

    file = models.ForeignKey(File, models.CASCADE, related_name="parts")
    place = models.PositiveIntegerField()
    data = models.BinaryField()

    class Meta:
        ordering = ["file_id", "place"]

    def __str__(self) -> str:
        return f"Part {self.place + 1}"


class ImportState(models.TextChoices):
    CHECKING = "checking", "being checked"
    CHECKED = "checked", "checked, not stored"
    STORING = "storing", "being stored"
    STORED = "stored"
    UNDONE = "undone"


# The imports that were stored, whether or not they still hold.
CARRIED_OUT = (ImportState.STORED, ImportState.UNDONE)


class Upload(models.Model):
    """The import of a file. Its records are hidden until it is `stored`."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    campaign = models.ForeignKey("campaigns.Campaign", models.PROTECT, related_name="+")
    file = models.OneToOneField(File, models.CASCADE, related_name="+")
    state = models.CharField(max_length=10, choices=ImportState, db_index=True)
    # Whose rights count, and in whose name the records are stored.
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    answers = models.JSONField(default=dict)
    # Those of its answers that later imports start from.
    kept_answers = models.JSONField(default=dict)
    progress_percent = models.PositiveSmallIntegerField(default=0)
    report = models.JSONField(default=dict)
    # What it changed in stored records, as `removal.edits` writes it.
    edits = models.JSONField(default=list)
    # The earlier reading of the same file, whose place it has taken.
    replaces = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-created_at", "id"]
        verbose_name = "import"

    def __str__(self) -> str:
        return self.file.name

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.campaign_id, self.pk])

    def references(self) -> Iterator[tuple[Any, uuid.UUID]]:
        """A grid may name an import as it names a record, and needs nothing beside it."""
        return iter(())

    def stored_twins(self) -> list["Upload"]:
        """Return the campaign's other stored imports of this file and sheet, the latest first."""
        twins = Upload.objects.filter(
            campaign=self.campaign_id, state=ImportState.STORED, file__sha256=self.file.sha256
        )
        sheet = self.answers.get("sheet")
        return [twin for twin in twins.exclude(pk=self.pk) if twin.answers.get("sheet") == sheet]

    @property
    def findings(self) -> dict[str, Any] | None:
        return None if self.busy or not self.report else self.report

    @property
    def busy(self) -> bool:
        return self.state in (ImportState.CHECKING, ImportState.STORING)


def upload_field() -> "models.ForeignKey[Any, Any]":
    """Declare the import that a row has come with."""
    return models.ForeignKey(Upload, models.PROTECT, null=True, editable=False, related_name="+")
