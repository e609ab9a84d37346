"""The answers to requests that fail. None of them needs the database."""

import sys
from contextlib import suppress

from django.core.exceptions import DisallowedHost, SuspiciousOperation
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.multipartparser import MultiPartParserError
from django.template.loader import render_to_string
from django.views import defaults

from geodesy_site import outages

# Tells the service worker this answer from that of a proxy with no server behind it.
HEADER = "Feldbuch-Outage"
RETRY_SECONDS = 30
WRONG_HOST = (
    "Feldbuch is not set up for this address.\n\n"
    "Open the address that the server printed at its start. To use this one, the administrator "
    "sets FELDBUCH_URL to it, and starts the server again.\n"
)


def _typed(request: HttpRequest) -> list[tuple[str, str]]:
    """Return the fields of a form that a page can send again: none with a file or a password.

    They include the CSRF token that came with them, so a forged form stays a forged one.
    """
    with suppress(OSError, MultiPartParserError, SuspiciousOperation):
        if not request.FILES and not any("password" in name for name in request.POST):
            return [(name, text) for name, texts in request.POST.lists() for text in texts]
    return []


def _unavailable(request: HttpRequest, outage: outages.Outage) -> HttpResponse:
    headers = {"Retry-After": str(RETRY_SECONDS), HEADER: outage.key}
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": str(outage)}, status=503, headers=headers)
    context = {"outage": outage, "was_sent": request.method == "POST", "typed": _typed(request)}
    return HttpResponse(render_to_string("503.html", context), status=503, headers=headers)


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls this for an error in any view or middleware, while it handles that error."""
    if outage := outages.behind(sys.exception()):
        return _unavailable(request, outage)
    if request.path.startswith("/api/"):
        detail = "Feldbuch ran into a fault, which is in the server’s log."
        return JsonResponse({"detail": detail}, status=500)
    return defaults.server_error(request)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    # Django takes a session that could not be written for one that was ended.
    if outage := outages.behind(exception):
        return _unavailable(request, outage)
    if isinstance(exception, DisallowedHost):
        return HttpResponse(WRONG_HOST, "text/plain; charset=utf-8", status=400)
    return defaults.bad_request(request, exception)
