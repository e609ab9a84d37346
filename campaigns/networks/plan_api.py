"""The routes that plans have beyond those of any protocol."""

from typing import Any

from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from campaigns.api.records import RecordViewSet
from campaigns.networks import exports
from campaigns.networks.progress import STATES, counts_of, progress_of


class PlanProgressSerializer(serializers.Serializer[Any]):
    counts = serializers.DictField(
        child=serializers.IntegerField(), help_text=f"By state: {', '.join(STATES)}."
    )
    observations = serializers.ListField(
        child=serializers.DictField(), help_text="`sigma` and `reached_sigma` are in `small_unit`."
    )


class PlanRoutes(RecordViewSet):
    @extend_schema(responses=PlanProgressSerializer)
    @action(detail=True, pagination_class=None, filter_backends=[])
    def progress(self, request: Request, pk: str) -> Response:
        """Each planned observation, and how far the campaign's protocols have measured it."""
        rows = progress_of(self.get_object())
        return Response({"counts": counts_of(rows), "observations": rows})

    @extend_schema(
        parameters=[OpenApiParameter("file", enum=exports.PLAN_FILES, required=True)],
        responses={(200, "*/*"): OpenApiTypes.BINARY},
    )
    @action(detail=True, pagination_class=None, filter_backends=[])
    def export(self, request: Request, pk: str) -> HttpResponseBase:
        """A table of the plan in force, or its progress, as CSV or xlsx."""
        plan = self.get_object()
        return exports.export_plan(plan, plan.result.shown, request.query_params.get("file", ""))
