"""The routes that trace a reduction back, and a calibration or certified length forward."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from campaigns.api.base import Base
from campaigns.models import State, Status
from campaigns.results import traceability


class TraceLinkSerializer(serializers.Serializer[Any]):
    depth = serializers.IntegerField()
    title = serializers.CharField()
    url = serializers.CharField()
    remark = serializers.CharField()


class UseSerializer(serializers.Serializer[Any]):
    protocol = serializers.UUIDField()
    method = serializers.CharField()
    name = serializers.CharField()
    campaign = serializers.UUIDField(source="campaign_id")
    campaign_name = serializers.CharField(source="campaign")
    state = serializers.ChoiceField(State.choices)
    status = serializers.ChoiceField(Status.choices)
    steps_away = serializers.IntegerField()


class Traced(Base):
    @extend_schema(responses=TraceLinkSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def trace(self, request: Request, pk: str) -> Response:
        """What it depends on, each source followed by what that depends on in turn."""
        return Response(
            TraceLinkSerializer(traceability.trace(self.actor, self.get_object()), many=True).data
        )


class Used(Base):
    @extend_schema(responses=UseSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def uses(self, request: Request, pk: str) -> Response:
        """The results in your campaigns that depend on it, themselves or through others."""
        page = self.paginate_queryset(traceability.uses(self.actor, self.get_object()))
        rows = traceability.described(page or [])
        return self.get_paginated_response(UseSerializer(rows, many=True).data)
