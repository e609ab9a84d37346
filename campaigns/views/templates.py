"""Empty tables to fill in."""

from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.views.decorators.http import require_safe

from campaigns.tables import writing
from campaigns.tables.shared import all_tables


@require_safe
def template(request: HttpRequest, slug: str, ending: str) -> HttpResponseBase:
    if (table := all_tables().get(slug)) is None:
        raise Http404
    return writing.template(table, ending)
