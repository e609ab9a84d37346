"""The archive's routes."""

from typing import Any
from uuid import UUID

from django.http.response import HttpResponseBase
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from campaigns.api.base import Base
from campaigns.api.serializers import Strict
from campaigns.archive import packing, unpacking


class NewArchiveSerializer(Strict):
    file = serializers.FileField()


class ImportedArchiveSerializer(serializers.Serializer[Any]):
    campaign = serializers.UUIDField(source="campaign.pk")
    name = serializers.CharField(source="campaign.name")
    notices = serializers.ListField(child=serializers.CharField())


class ArchiveViewSet(Base):
    parser_classes = [MultiPartParser]

    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY})
    def retrieve(self, request: Request, pk: UUID) -> HttpResponseBase:
        """The whole campaign as one ZIP, for any of its members."""
        return packing.download(self.actor.campaigns().get(pk=pk))

    @extend_schema(request=NewArchiveSerializer, responses={201: ImportedArchiveSerializer})
    def create(self, request: Request) -> Response:
        """Import a campaign's archive, all or nothing. For administrators."""
        unpacking.require_administrator(self.actor)
        imported = unpacking.unpack(self.actor, self.parsed(NewArchiveSerializer)["file"])
        return Response(ImportedArchiveSerializer(imported).data, status.HTTP_201_CREATED)


urlpatterns = [
    path("archives/", ArchiveViewSet.as_view({"post": "create"}), name="archives"),
    path(
        "campaigns/<uuid:pk>/archive/", ArchiveViewSet.as_view({"get": "retrieve"}), name="archive"
    ),
]
