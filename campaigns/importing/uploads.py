"""What users do with an import: send a file, answer its questions, and have it stored."""

from collections.abc import Mapping
from datetime import timedelta
from typing import IO

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from campaigns import jobs
from campaigns.errors import Conflict
from campaigns.formats.limits import refuse_large
from campaigns.models import Campaign, File, ImportState, Job, Queue, Role, Upload
from campaigns.records.permissions import Actor

PREVIEW_LASTS = timedelta(days=7)
# A file up to this size is somebody's live work, and does not wait behind a long reduction.
SMALL_BYTES = 2**17


def keep(
    actor: Actor,
    campaign: Campaign,
    name: str,
    content: IO[bytes],
    state: str = ImportState.CHECKED,
) -> Upload:
    """Keep a file, and forget those whose preview nobody has come back to."""
    actor.require(Role.OBSERVER, campaign.pk)
    refuse_large(content)
    old = Q(state=ImportState.CHECKED, created_at__lt=timezone.now() - PREVIEW_LASTS)
    File.objects.filter(pk__in=Upload.objects.filter(old).values("file")).delete()
    file = File(campaign=campaign, name=name, created_by=actor.user)
    file.fill(content)
    return Upload.objects.create(campaign=campaign, file=file, user=actor.user, state=state)


@transaction.atomic
def discard(actor: Actor, upload: Upload) -> bool:
    """Forget a preview with its file. Return False if it is more than a preview by now."""
    actor.require(Role.OBSERVER, upload.campaign_id)
    upload.refresh_from_db(from_queryset=Upload.objects.select_for_update(no_key=True))
    if is_preview := upload.state == ImportState.CHECKED:
        File.objects.filter(pk=upload.file.pk).delete()
    return is_preview


@transaction.atomic
def start(actor: Actor, upload: Upload, answers: Mapping[str, str], store: bool) -> None:
    """Have a worker check the file under these further answers, and store it if `store` says so."""
    actor.require(Role.OBSERVER, upload.campaign_id)
    upload.refresh_from_db(from_queryset=Upload.objects.select_for_update(no_key=True))
    if upload.state != ImportState.CHECKED:
        raise Conflict(f"The file is {upload.get_state_display()} already.")
    upload.state = ImportState.STORING if store else ImportState.CHECKING
    upload.answers |= answers
    upload.user, upload.progress_percent = actor.user, 0
    upload.save()
    queue = Queue.INTERACTIVE if upload.file.size_bytes <= SMALL_BYTES else Queue.BULK
    jobs.add(Job.Kind.IMPORT, upload.campaign_id, "", queue, upload=upload.pk)
