"""Putting together the routes of a registered kind of record."""

from typing import Any

from django.utils.module_loading import import_string
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from campaigns import registry
from campaigns.api.records import Downloads, RecordViewSet, documented
from campaigns.api.reviewing import Reviews, review_route
from campaigns.api.serializers import (
    FindingSerializer,
    RecordSerializer,
    serializer_of,
    sorted_findings,
)
from campaigns.api.tidying import Changes, Moves
from campaigns.models import Measurement
from campaigns.records import review
from campaigns.records.save import try_out


class ProvisionalResultSerializer(serializers.Serializer[Any]):
    values = serializers.DictField()
    warnings = FindingSerializer(many=True)
    problems = FindingSerializer(many=True, help_text="What would keep it from being submitted.")


def _check_route(record: type[RecordSerializer]) -> Any:
    def check(self: RecordViewSet, request: Request) -> Response:
        """Return the provisional result of a new record, and store nothing."""
        parser = record(data=request.data)
        parser.is_valid(raise_exception=True)
        found = try_out(self.actor, parser.write_into(self.model()))
        return Response({"values": found.values, **sorted_findings(map(vars, found.findings))})

    route = action(["post"], detail=False)(check)
    return extend_schema(request=record, responses=ProvisionalResultSerializer)(route)


def viewset_of(resource: registry.Resource) -> type[RecordViewSet]:
    bases: list[type] = [import_string(resource.routes) if resource.routes else RecordViewSet]
    bases += [Changes, Downloads] if resource.table else [Changes]
    serializer = resource.serializer or serializer_of(resource.model)
    members = {
        "__doc__": resource.model.__doc__,
        "model": resource.model,
        "serializer_class": serializer,
        "table": resource.table,
        "filterset_class": resource.filters,
    }
    if issubclass(resource.model, Measurement):
        bases += [Reviews, Moves]
        steps = review.actions_of(resource.model)
        members |= {step.name: review_route(step, serializer) for step in steps}
        members["check"] = _check_route(serializer)
    return documented(type(f"{resource.model.__name__}ViewSet", tuple(bases), members))
