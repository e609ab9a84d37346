"""The routes that networks have beyond those of any protocol."""

from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from campaigns.api.serializers import NumberField, Strict, serializer_of
from campaigns.errors import Invalid
from campaigns.formats import FormatError
from campaigns.networks import exports
from campaigns.networks.adopting_api import AdoptingRoutes
from campaigns.networks.importing import import_campaign
from campaigns.networks.models import Network


class GamaImportSerializer(Strict):
    file = serializers.FileField()
    latitude_deg = NumberField(min_value=-90, max_value=90)


class NetworkRoutes(AdoptingRoutes):
    @extend_schema(
        parameters=[OpenApiParameter("file", enum=exports.FILES, required=True)],
        responses={(200, "*/*"): OpenApiTypes.BINARY},
    )
    @action(detail=True, pagination_class=None, filter_backends=[])
    def export(self, request: Request, pk: str) -> HttpResponseBase:
        """The result in force as CSV, GeoJSON or gama-local XML."""
        network, name = self.get_object(), request.query_params.get("file", "")
        try:
            return exports.export(network, network.result.shown, name)
        except FormatError as error:
            raise Invalid.of("file", str(error)) from None

    @extend_schema(request=GamaImportSerializer, responses={201: serializer_of(Network)})
    @action(["post"], detail=False, url_path="import-gama", parser_classes=[MultiPartParser])
    def import_gama(self, request: Request) -> Response:
        """Store a gama-local file as a new campaign, and return its network."""
        given = self.parsed(GamaImportSerializer)
        name, data = given["file"].name, given["file"]
        try:
            network = import_campaign(self.actor, name, data, given["latitude_deg"])
        except FormatError as error:
            raise Invalid.of("file", str(error)) from None
        return Response(self.show([Network.objects.get(pk=network.pk)])[0], status.HTTP_201_CREATED)
