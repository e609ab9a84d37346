"""Filters that refuse what they do not understand, where django-filter would ignore it."""

from typing import Any

from django.db.models import QuerySet
from django_filters import BooleanFilter
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request

from campaigns.tables.writing import EMPTY_COLUMNS

NO_FILTERS = frozenset({"page", "page_size", "format", "as"})
YES_OR_NO = frozenset({"", "true", "false", "True", "False"})


class StrictFilters(DjangoFilterBackend):  # type: ignore[misc]
    def filter_queryset(self, request: Request, queryset: QuerySet[Any], view: Any) -> Any:
        if view.detail:
            return queryset
        offered = self.get_filterset(request, queryset, view)
        known = offered.filters if offered else {}
        problems = {}
        for name, values in request.query_params.lists():
            if name in NO_FILTERS or (name, view.action) == (EMPTY_COLUMNS, "download"):
                continue
            if name not in known:
                problems[name] = [f"No such filter. This list has: {', '.join(known) or 'none'}."]
            elif len(values) > 1:
                problems[name] = ["Give it once."]
            elif isinstance(known[name], BooleanFilter) and values[0] not in YES_OR_NO:
                problems[name] = ["Give true or false."]
        if problems:
            raise ValidationError(problems)
        return super().filter_queryset(request, queryset, view)
