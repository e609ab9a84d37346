"""Adding photos to a protocol, taking them off, and showing them."""

import hashlib
from typing import IO, Any
from uuid import UUID

from django.db import transaction
from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header
from PIL import Image

from campaigns import registry
from campaigns.errors import Conflict, Invalid
from campaigns.models import File, Photo, Protocol, Result, Role
from campaigns.records.permissions import Actor
from campaigns.records.save import locked_rows

LARGEST_BYTES = 25 * 2**20
MOST = 50
# Phones write JPEG with a second picture inside, which Pillow calls MPO.
MEDIA_TYPES = {"JPEG": "image/jpeg", "MPO": "image/jpeg", "PNG": "image/png", "WEBP": "image/webp"}


def _media_type(name: str, content: IO[bytes]) -> str:
    if content.seek(0, 2) > LARGEST_BYTES:
        raise Invalid.of("file", f"“{name}” has more than {LARGEST_BYTES // 2**20} MB.")
    content.seek(0)
    try:
        return MEDIA_TYPES[Image.open(content, formats=["JPEG", "PNG", "WEBP"]).format or ""]
    except (OSError, ValueError, Image.DecompressionBombError):
        raise Invalid.of("file", f"“{name}” is no picture in JPEG, PNG or WebP.") from None
    finally:
        content.seek(0)


def _held(actor: Actor, protocol: UUID) -> Protocol:
    """Fetch a protocol, and keep it from being approved until the transaction ends."""
    result = actor.visible(Result.objects.all()).get(pk=protocol)
    actor.require(Role.OBSERVER, result.campaign_id)
    if held := locked_rows(registry.methods[result.method].model, [protocol]).get(protocol):
        return held
    raise Result.DoesNotExist


def _refuse_locked(protocol: Protocol) -> None:
    if protocol.locked:
        raise Conflict("It is approved and locked, with its photos. A reviewer can reopen it.")


@transaction.atomic
def add(actor: Actor, protocol: UUID, name: str, content: Any) -> tuple[Photo, bool]:
    """Return the photo, and whether it is new: the same picture again adds nothing."""
    held, media_type = _held(actor, protocol), _media_type(name, content)
    present = Photo.objects.filter(protocol=protocol)
    sha256 = hashlib.sha256(content.read()).hexdigest()
    if same := present.filter(file__sha256=sha256).first():
        return same, False
    _refuse_locked(held)
    if present.count() >= MOST:
        raise Invalid.of("file", f"A protocol takes {MOST} photos.")
    content.seek(0)
    file = File(campaign_id=held.campaign_id, name=name, created_by=actor.user)
    file.fill(content)
    about = {"campaign_id": held.campaign_id, "protocol_id": protocol}
    return Photo.objects.create(file=file, media_type=media_type, **about), True


@transaction.atomic
def remove(actor: Actor, photo: Photo) -> None:
    held = _held(actor, photo.protocol_id)
    if photo.file.created_by != actor.user:
        actor.require(Role.MANAGER, photo.campaign_id)
    _refuse_locked(held)
    photo.file.delete()


def response(photo: Photo) -> StreamingHttpResponse:
    # An archive may bring any text as the type, and a browser would run some.
    known = photo.media_type in MEDIA_TYPES.values()
    media_type = photo.media_type if known else "application/octet-stream"
    answer = StreamingHttpResponse(photo.file.content(), content_type=media_type)
    answer["Content-Disposition"] = content_disposition_header(False, photo.file.name) or "inline"
    answer["Content-Length"] = photo.file.size_bytes
    return answer
