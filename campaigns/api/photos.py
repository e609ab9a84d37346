"""Photos of protocols."""

import django_filters as filters
from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from campaigns.api.base import Visible
from campaigns.api.serializers import Strict
from campaigns.models import Photo
from campaigns.offline import photos


class PhotoSerializer(serializers.ModelSerializer[Photo]):
    name = serializers.CharField(source="file.name")
    size_bytes = serializers.IntegerField(source="file.size_bytes")
    sha256 = serializers.CharField(source="file.sha256")
    created_at = serializers.DateTimeField(source="file.created_at")
    created_by = serializers.CharField(source="file.created_by.username", allow_null=True)

    class Meta:
        model = Photo
        exclude = ["file"]


class NewPhotoSerializer(Strict):
    protocol = serializers.UUIDField()
    file = serializers.FileField()


class PhotoFilters(filters.FilterSet):  # type: ignore[misc]
    campaign = filters.UUIDFilter()
    protocol = filters.UUIDFilter()


class PhotoViewSet(Visible):
    """Pictures of paper sheets, and sketches, in JPEG, PNG or WebP."""

    queryset = Photo.objects.filter(protocol__removed=False).select_related("file__created_by")
    serializer_class = PhotoSerializer
    filterset_class = PhotoFilters
    parser_classes = [MultiPartParser]

    @extend_schema(
        request=NewPhotoSerializer,
        responses={200: PhotoSerializer, 201: PhotoSerializer},
    )
    def create(self, request: Request) -> Response:
        """Add one to a protocol. The same picture again answers 200, and stores nothing."""
        data = self.parsed(NewPhotoSerializer)
        photo, new = photos.add(self.actor, data["protocol"], data["file"].name, data["file"])
        code = status.HTTP_201_CREATED if new else status.HTTP_200_OK
        return Response(PhotoSerializer(photo).data, code)

    def destroy(self, request: Request, pk: str) -> Response:
        """Take one off. That is for whoever added it, and for managers."""
        photos.remove(self.actor, self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(responses={(200, t): OpenApiTypes.BINARY for t in photos.MEDIA_TYPES.values()})
    @action(detail=True)
    def file(self, request: Request, pk: str) -> HttpResponseBase:
        """The picture as it was sent."""
        return photos.response(self.get_object())
