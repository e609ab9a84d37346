"""Parsing, rendering and paging."""

from typing import Any

from rest_framework.exceptions import NotAcceptable, ParseError
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.pagination import PageNumberPagination
from rest_framework.parsers import JSONParser
from rest_framework.renderers import JSONRenderer


class LenientJSONParser(JSONParser):
    """Lets NaN through, so that its refusal can name the field."""

    strict = False

    def parse(self, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().parse(*args, **kwargs)
        except RecursionError:
            raise ParseError("The JSON is nested too deeply.") from None


class AsciiJSONRenderer(JSONRenderer):
    ensure_ascii = True


class EscapingJSONRenderer(JSONRenderer):
    """A refusal may quote half of a surrogate pair, which JSON can hold only as an escape."""

    def render(self, *args: Any, **kwargs: Any) -> bytes:
        try:
            return super().render(*args, **kwargs)
        except UnicodeEncodeError:
            return AsciiJSONRenderer().render(*args, **kwargs)


class LenientNegotiation(DefaultContentNegotiation):
    """Routes that give a file are asked for its type, and refuse in JSON all the same."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        try:
            return super().select_renderer(request, renderers, format_suffix)
        except NotAcceptable:
            return renderers[0], renderers[0].media_type


class Pagination(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000
