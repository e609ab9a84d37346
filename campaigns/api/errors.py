"""The save path's refusals as responses."""

from typing import Any

from django.core.exceptions import ObjectDoesNotExist, RequestDataTooBig
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.views.defaults import page_not_found
from rest_framework import status
from rest_framework.response import Response
from rest_framework.views import exception_handler

from campaigns.errors import Conflict, Invalid, Problems, TooMany
from campaigns.formats import FormatError


def nested(problems: Problems) -> dict[str, Any]:
    """Shape messages by path like the JSON that was sent, as the parsing errors are."""
    tree: dict[str, Any] = {}
    for path, messages in problems.items():
        *branches, leaf = (path or "non_field_errors").split(".")
        node = tree
        for branch in branches:
            if isinstance(node.get(branch), list):
                node[branch] = {"non_field_errors": node[branch]}
            node = node.setdefault(branch, {})
        if isinstance(node.get(leaf), dict):
            node[leaf]["non_field_errors"] = messages
        else:
            node[leaf] = messages
    return tree


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    """Answer an address that is no route, such as one with a malformed id."""
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": "Not found."}, status=status.HTTP_404_NOT_FOUND)
    return page_not_found(request, exception)


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Invalid):
        return Response(nested(error.problems), status.HTTP_400_BAD_REQUEST)
    if isinstance(error, FormatError):
        return Response({"file": [str(error)]}, status.HTTP_400_BAD_REQUEST)
    if isinstance(error, RequestDataTooBig):
        detail = "The request is too large. Send it in parts."
        return Response({"detail": detail}, status.HTTP_413_REQUEST_ENTITY_TOO_LARGE)
    if isinstance(error, TooMany):
        code = status.HTTP_429_TOO_MANY_REQUESTS
        return Response({"detail": str(error)}, code, headers=error.headers)
    if isinstance(error, Conflict):
        show = getattr(context["view"], "show_stored", None)
        stored = show(error.stored) if show and error.stored else None
        return Response({"detail": str(error), "stored": stored}, status.HTTP_409_CONFLICT)
    return exception_handler(Http404() if isinstance(error, ObjectDoesNotExist) else error, context)
