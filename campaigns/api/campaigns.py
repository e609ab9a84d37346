"""Campaigns with their counts and sides; reductions and jobs."""

from typing import Any

import django_filters as filters
from django.db.models import F, Q, QuerySet
from django.http.response import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from campaigns import registry
from campaigns.accounts import membership
from campaigns.api.base import Visible
from campaigns.api.people import OneTimeLinkSerializer, RoleSerializer
from campaigns.api.records import (
    EMPTY_COLUMNS,
    TABLE_FILES,
    RecordViewSet,
    documented,
    keeps_empty_columns,
)
from campaigns.api.serializers import RecordSerializer, ReductionSerializer, Strict, content_of
from campaigns.api.tracing import Traced
from campaigns.cleanup import closing
from campaigns.formats.tabular import WRITERS
from campaigns.models import Campaign, CampaignState, Job, JobState, Reduction
from campaigns.records.outside import outside_changes
from campaigns.results.counts import counts as count_protocols
from campaigns.results.sides import QUANTITIES, side_rows, sides_of
from campaigns.tables import writing


class SideSerializer(serializers.Serializer[Any]):
    from_station = serializers.UUIDField(source="from_station.pk")
    to_station = serializers.UUIDField(source="to_station.pk")
    method = serializers.CharField()
    quantity = serializers.ChoiceField(list(QUANTITIES))
    count = serializers.IntegerField()
    mean_m = serializers.FloatField()
    scatter_m = serializers.FloatField(allow_null=True)
    error_of_mean_m = serializers.FloatField(allow_null=True, help_text="From the scatter alone.")
    uncertainty_m = serializers.FloatField(
        allow_null=True, help_text="The larger of that and the repeats' mean uncertainty."
    )
    not_current = serializers.IntegerField(help_text="Repeats that are outdated or being reduced.")


class OutsideChangeSerializer(serializers.Serializer[Any]):
    at = serializers.DateTimeField()
    user = serializers.CharField()
    instrument = serializers.UUIDField(source="instrument.pk")
    calibration = serializers.UUIDField(allow_null=True)
    what = serializers.CharField()
    refused = serializers.BooleanField()


class AxesSerializer(serializers.Serializer[Any]):
    names = serializers.ListField(child=serializers.CharField())
    units = serializers.ListField(child=serializers.CharField())
    signs = serializers.ListField(child=serializers.IntegerField())


class CampaignSerializer(RecordSerializer):
    system_name = serializers.CharField(read_only=True, allow_blank=True)
    axes = AxesSerializer(
        read_only=True, help_text="How its system writes east_m, north_m and height_m."
    )

    class Meta:
        model = Campaign
        fields = content_of(Campaign, "system_name", "axes", "state")


class CampaignStepSerializer(Strict):
    comment = serializers.CharField(default="", allow_blank=True, max_length=4000)


class RemovedCampaignSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField()
    name = serializers.CharField()


@documented
class CampaignViewSet(RecordViewSet):
    """The campaigns of which you are a member. Whoever creates one manages it."""

    model = Campaign
    serializer_class = CampaignSerializer
    filterset_fields = ["name", "convention", "state"]

    def get_queryset(self) -> QuerySet[Any]:
        rows = super().get_queryset()
        return rows if rows.query.is_empty() else self.actor.visible(rows, "pk")

    def _set_state(self, campaign: Campaign, state: CampaignState) -> Campaign:
        comment = self.parsed(CampaignStepSerializer)["comment"]
        return closing.set_state(self.actor, campaign, state, comment)

    @extend_schema(request=CampaignStepSerializer)
    @action(["post"], detail=True)
    def close(self, request: Request, pk: str) -> Response:
        """Make it read-only."""
        return Response(self.show([self._set_state(self.get_object(), CampaignState.CLOSED)])[0])

    @extend_schema(request=CampaignStepSerializer, responses={204: None})
    @action(["post"], detail=True)
    def remove(self, request: Request, pk: str) -> Response:
        """Hide it from all, unless it has approved results or is cited. Nothing is deleted."""
        self._set_state(self.get_object(), CampaignState.REMOVED)
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=CampaignStepSerializer)
    @action(["post"], detail=True)
    def reopen(self, request: Request, pk: str) -> Response:
        """Open a closed or a removed one again."""
        campaign = get_object_or_404(self.actor.campaigns() | self.actor.removed_campaigns(), pk=pk)
        return Response(self.show([self._set_state(campaign, CampaignState.OPEN)])[0])

    @extend_schema(responses=RemovedCampaignSerializer(many=True))
    @action(detail=False, pagination_class=None, filter_backends=[])
    def removed(self, request: Request) -> Response:
        """The removed campaigns that you manage."""
        return Response(RemovedCampaignSerializer(self.actor.removed_campaigns(), many=True).data)

    @extend_schema(responses=dict[str, dict[str, int]])
    @action(detail=True)
    def counts(self, request: Request, pk: str) -> Response:
        """For each method, its protocols by review state and by the status of their results."""
        campaign = self.get_object()
        return Response(
            {slug: count_protocols(m, campaign) for slug, m in registry.methods.items()}
        )

    @extend_schema(
        responses={(200, "application/json"): SideSerializer(many=True), **TABLE_FILES},
        parameters=[
            OpenApiParameter("as", enum=list(WRITERS), description="As a table, and not as JSON."),
            EMPTY_COLUMNS,
        ],
    )
    @action(detail=True, pagination_class=None, filter_backends=[])
    def sides(self, request: Request, pk: str) -> HttpResponseBase:
        """Each side's mean and scatter, from the results in force that are not excluded."""
        sides = sides_of(self.get_object().pk)
        if ending := request.query_params.get("as"):
            return writing.response(side_rows(sides), "sides", ending, keeps_empty_columns(request))
        return Response(SideSerializer(sides, many=True).data)

    @extend_schema(responses=OutsideChangeSerializer(many=True))
    @action(detail=True, url_path="outside-changes", pagination_class=None, filter_backends=[])
    def outside_changes(self, request: Request, pk: str) -> Response:
        """What people who are no members have changed in the instruments that it uses."""
        return Response(OutsideChangeSerializer(outside_changes(self.get_object()), many=True).data)

    @extend_schema(request=RoleSerializer, responses={201: OneTimeLinkSerializer})
    @action(["post"], detail=True)
    def invitations(self, request: Request, pk: str) -> Response:
        """Make a link by which one person joins."""
        campaign = self.get_object()
        link = membership.invitation(self.actor, campaign, self.parsed(RoleSerializer)["role"])
        return Response({"url": request.build_absolute_uri(link)}, status.HTTP_201_CREATED)


class ReductionFilters(filters.FilterSet):  # type: ignore[misc]
    campaign = filters.UUIDFilter("result__campaign")
    protocol = filters.UUIDFilter("result")
    method = filters.CharFilter("result__method")
    convention = filters.CharFilter()
    in_force = filters.BooleanFilter(method="only_in_force")

    def only_in_force(self, rows: QuerySet[Any], name: str, wanted: bool) -> QuerySet[Any]:
        holds = Q(result__approved=F("pk")) | Q(result__approved=None, result__latest=F("pk"))
        return rows.filter(holds) if wanted else rows.exclude(holds)


class ReductionViewSet(Visible, Traced):
    """Reduction records with every step, the newest first. They are never changed."""

    queryset = (
        Reduction.objects.filter(result__removed=False)
        .select_related("result")
        .prefetch_related("recipe")
    )
    campaign_path = "result__campaign"
    serializer_class = ReductionSerializer
    filterset_class = ReductionFilters


class JobSerializer(serializers.ModelSerializer[Job]):
    class Meta:
        model = Job
        fields = [
            *("id", "campaign", "kind", "method", "queue", "state", "attempts", "message"),
            *("created_at", "started_at", "finished_at"),
        ]


class JobFilters(filters.FilterSet):  # type: ignore[misc]
    campaign = filters.UUIDFilter()
    state = filters.ChoiceFilter(choices=JobState.choices)


class JobViewSet(Visible):
    """The workers' jobs of the last week."""

    queryset = Job.objects.all()
    lookup_value_regex = r"\d{1,18}"
    serializer_class = JobSerializer
    filterset_class = JobFilters
