"""Responses that a browser saves as a file."""

from collections.abc import Iterable

from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header

from campaigns.models import File


def attachment(content: Iterable[bytes], name: str, content_type: str) -> StreamingHttpResponse:
    response = StreamingHttpResponse(content, content_type=content_type)
    response["Content-Disposition"] = content_disposition_header(True, name) or "attachment"
    return response


def file_response(file: File) -> StreamingHttpResponse:
    """Return a user's file as mere bytes, so that no browser runs what is in it."""
    response = attachment(file.content(), file.name, "application/octet-stream")
    response["Content-Length"] = file.size_bytes
    return response
