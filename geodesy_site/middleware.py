"""What happens around every request."""

from collections.abc import Callable
from contextlib import nullcontext

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from campaigns.errors import TooMany
from campaigns.jobs import priority

Handler = Callable[[HttpRequest], HttpResponse]

# Inline styles are allowed for the plots and the API browser; scripts come from files only.
POLICY = (
    "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)


def content_security_policy(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    return middleware


def nothing_cached(get_response: Handler) -> Handler:
    """Keep pages out of the browser's own cache, where Back would show them to the next user."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Cache-Control", "no-store")
        return response

    return middleware


class TooManyMiddleware(MiddlewareMixin):
    """Show a page for a rate limit that is reached."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, TooMany):
            return None
        page = render(request, "account/locked.html", {"refusal": error})
        return HttpResponse(page.content, status=429, headers=error.headers)


def statements_limited(get_response: Handler) -> Handler:
    """Keep a lock or a stalled disk in PostgreSQL from holding one of the few threads for ever."""
    from geodesy_site import watchdog

    def middleware(request: HttpRequest) -> HttpResponse:
        # It stays set, as a download goes on reading after this has returned.
        watchdog.patience.set(settings.DATABASE_PATIENCE_SECONDS)
        return get_response(request)

    return middleware


def writers_first(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        with nullcontext() if request.method in ("GET", "HEAD") else priority.urgent():
            return get_response(request)

    return middleware
