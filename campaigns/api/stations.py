"""The routes that stations have beyond those of any record."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from campaigns.api.records import RecordViewSet
from campaigns.api.serializers import AdoptionSerializer, StationSerializer, Strict
from campaigns.api.tidying import Acts, ActSerializer, act_route
from campaigns.cleanup import merging
from campaigns.models import Role
from campaigns.records import adoptions


class SourceSerializer(AdoptionSerializer):
    source_has_changed = serializers.SerializerMethodField()

    def get_source_has_changed(self, adoption: Any) -> bool:
        return adoptions.source_has_changed(adoption)


class TakeBackSerializer(Strict):
    version = serializers.IntegerField(help_text="The version of the station that you have seen.")


class MergeSerializer(ActSerializer):
    into = serializers.UUIDField(help_text="The station that stays.")


class StationRoutes(RecordViewSet, Acts):
    @act_route(MergeSerializer, detail=True)
    def merge(self, request: Request, pk: str) -> Response:
        """Let all that names it name another station, and put it in the bin. All or nothing."""
        station, given = self.get_object(), self.parsed(MergeSerializer)
        into = self.get_queryset().filter(pk=given["into"]).first() or station
        return self.answer(given, merging.merge(self.order(given), station, into))

    @extend_schema(responses=SourceSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def sources(self, request: Request, pk: str) -> Response:
        """Its adoptions of adjusted coordinates, each checked against its network."""
        return Response(SourceSerializer(self.get_object().adopted, many=True).data)

    @extend_schema(request=TakeBackSerializer, responses=StationSerializer)
    @action(["post"], detail=True, url_path="take-back")
    def take_back(self, request: Request, pk: str) -> Response:
        """Give it what it had before its last adoption of adjusted coordinates."""
        station = self.get_object()
        self.actor.require(Role.OBSERVER, station.campaign_id)
        station.version = self.parsed(TakeBackSerializer)["version"]
        adoptions.take_back(self.actor, [station])
        return Response(self.show_stored(station))
