"""Recomputing a campaign under another convention."""

from dataclasses import asdict
from typing import Any

import django_filters as filters
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from campaigns.api.base import Visible
from campaigns.api.serializers import Strict
from campaigns.models import Trial, TrialRow
from campaigns.results.trials import running, summary


class TrialSerializer(serializers.ModelSerializer[Trial]):
    progress = serializers.SerializerMethodField()
    created_by = serializers.CharField(source="created_by.username", allow_null=True)

    class Meta:
        model = Trial
        fields = [
            *("id", "campaign", "old_convention", "new_convention", "progress"),
            *("created_at", "created_by", "adopted_at"),
        ]

    def get_progress(self, trial: Trial) -> dict[str, int]:
        return asdict(running.progress(trial))


class NewTrialSerializer(Strict):
    campaign = serializers.UUIDField()
    new_convention = serializers.CharField()


class TrialProtocolSerializer(serializers.ModelSerializer[TrialRow]):
    protocol = serializers.UUIDField(source="result_id")

    class Meta:
        model = TrialRow
        fields = ["protocol", "name", "figure", "unit", "old", "new", "problem", "effects", "steps"]


class TrialFilters(filters.FilterSet):  # type: ignore[misc]
    campaign = filters.UUIDFilter()


class TrialViewSet(Visible):
    """A campaign recomputed under another convention. Its results stay as they are."""

    queryset = Trial.objects.select_related("created_by")
    serializer_class = TrialSerializer
    filterset_class = TrialFilters

    @extend_schema(request=NewTrialSerializer, responses={201: TrialSerializer})
    def create(self, request: Request) -> Response:
        data = self.parsed(NewTrialSerializer)
        campaign = get_object_or_404(self.actor.campaigns(), pk=data["campaign"])
        trial = running.start(self.actor, campaign, data["new_convention"])
        return Response(TrialSerializer(trial).data, status.HTTP_201_CREATED)

    @extend_schema(responses=TrialProtocolSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def protocols(self, request: Request, pk: str) -> Response:
        """The protocols that are done, each under both conventions."""
        page = self.paginate_queryset(self.get_object().rows.filter(done=True).defer("values"))
        return self.get_paginated_response(TrialProtocolSerializer(page, many=True).data)

    @extend_schema(responses=dict[str, list[dict[str, Any]]])
    @action(detail=True)
    def comparison(self, request: Request, pk: str) -> Response:
        """The changes so far, by part of the convention, by step and by side."""
        return Response(asdict(summary.summarise(self.get_object())))

    @extend_schema(request=None, responses=TrialSerializer)
    @action(["post"], detail=True)
    def adopt(self, request: Request, pk: str) -> Response:
        """Make the new convention the campaign's. Takes the role of reviewer."""
        running.adopt(self.actor, trial := self.get_object())
        return Response(TrialSerializer(trial).data)
