"""Serving the OpenAPI schema."""

from functools import cache
from typing import Any

from django.http import HttpResponse
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.views import SpectacularAPIView
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request


@cache
def _written(renderer: type[BaseRenderer]) -> Any:
    """Anybody may ask for it, and it takes seconds to make."""
    schema = SchemaGenerator().get_schema(public=True)  # type: ignore[no-untyped-call]
    return renderer().render(schema, renderer_context={})


class SchemaView(SpectacularAPIView):
    schema = None

    def get(self, request: Request) -> HttpResponse:
        renderer: Any = type(request.accepted_renderer)
        return HttpResponse(_written(renderer), f"{renderer.media_type}; charset=utf-8")
