"""The routes that networks have beyond those of any protocol."""

from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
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
from campaigns.models import ImportState, Role, Upload
from campaigns.networks import changes, exports, proposing
from campaigns.networks.adopting_api import AdoptingRoutes
from campaigns.networks.importing import import_campaign
from campaigns.networks.models import Network
from campaigns.records.save import save


class GamaImportSerializer(Strict):
    file = serializers.FileField()
    latitude_deg = NumberField(min_value=-90, max_value=90)
    token = serializers.UUIDField(
        required=False, help_text="Choose it, and a retry stores nothing twice."
    )


class ProposalSerializer(Strict):
    campaign = serializers.UUIDField()
    file = serializers.UUIDField(required=False, help_text="An import, to adjust it alone.")


class NetworkRoutes(AdoptingRoutes):
    def _stored(self, network: Network, code: int = status.HTTP_200_OK) -> Response:
        return Response(self.show([Network.objects.get(pk=network.pk)])[0], code)

    @extend_schema(
        request=ProposalSerializer, responses=dict.fromkeys((200, 201), serializer_of(Network))
    )
    @action(["post"], detail=False)
    def propose(self, request: Request) -> Response:
        """Return the network that the observations suggest, and store it unless it is open."""
        given, upload = self.parsed(ProposalSerializer), None
        campaign = get_object_or_404(self.actor.campaigns(), pk=given["campaign"])
        self.actor.require(Role.OBSERVER, campaign.pk)
        if "file" in given:
            stored = Upload.objects.filter(campaign=campaign, state=ImportState.STORED)
            upload = get_object_or_404(stored, pk=given["file"])
        network, created = proposing.adjust(self.actor, campaign, upload)
        return self._stored(network, status.HTTP_201_CREATED if created else status.HTTP_200_OK)

    @extend_schema(request=None, responses=serializer_of(Network))
    @action(["post"], detail=True, url_path="apply-factors")
    def apply_factors(self, request: Request, pk: str) -> Response:
        """Multiply each group's factor by its estimated variance component."""
        network = self.get_object()
        self.actor.require(Role.OBSERVER, network.campaign_id)
        changes.apply_factors(network)
        return self._stored(save(self.actor, network).record)

    @extend_schema(
        parameters=[OpenApiParameter("file", enum=exports.FILES, required=True)],
        responses={(200, "*/*"): OpenApiTypes.BINARY},
    )
    @action(detail=True, pagination_class=None, filter_backends=[])
    def export(self, request: Request, pk: str) -> HttpResponseBase:
        """The result in force as tables, GeoJSON or gama-local XML, or as a coordinate list."""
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
            network = import_campaign(
                self.actor, name, data, given["latitude_deg"], given.get("token")
            )
        except FormatError as error:
            raise Invalid.of("file", str(error)) from None
        return self._stored(network, status.HTTP_201_CREATED)
