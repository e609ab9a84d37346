"""The routes that preview and adopt a network's coordinates, and take them back."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from campaigns.api.records import RecordViewSet
from campaigns.api.serializers import Strict
from campaigns.models import Campaign, Role
from campaigns.networks import adopting
from campaigns.networks.models import Network


class AdoptionTargetSerializer(Strict):
    campaign = serializers.UUIDField(required=False, help_text="The network's own if left out.")


class AdoptSerializer(AdoptionTargetSerializer):
    stations = serializers.ListField(
        child=serializers.CharField(), required=False, help_text="Codes; the proposed if left out."
    )
    preview = serializers.CharField(
        required=False, help_text="A preview's token. If anything has changed since, it is refused."
    )


class PlaceSerializer(serializers.Serializer[Any]):
    east_m = serializers.FloatField(allow_null=True)
    north_m = serializers.FloatField(allow_null=True)
    height_m = serializers.FloatField(allow_null=True)
    position_accuracy_m = serializers.FloatField(allow_null=True)
    height_accuracy_m = serializers.FloatField(allow_null=True)
    provisional = serializers.BooleanField()


class OfferSerializer(serializers.Serializer[Any]):
    station = serializers.CharField(source="code")
    is_new = serializers.BooleanField(help_text="The campaign lacks it, and would get it.")
    proposed = serializers.BooleanField(help_text="False if it would replace control.")
    change = serializers.CharField(allow_blank=True, help_text="Adjusted less stored, in words.")
    before = PlaceSerializer(source="stored")
    after = PlaceSerializer(source="station")


class AdoptionPreviewSerializer(serializers.Serializer[Any]):
    token = serializers.CharField()
    reduction = serializers.UUIDField(source="reduction.pk")
    approved = serializers.BooleanField()
    assumed = serializers.ListField(child=serializers.CharField())
    unchanged = serializers.IntegerField()
    offers = OfferSerializer(many=True)


class ChangedStationsSerializer(serializers.Serializer[Any]):
    stations = serializers.ListField(child=serializers.CharField(), help_text="Their codes.")


class AdoptingRoutes(RecordViewSet):
    def _target(self, network: Network, given: dict[str, Any]) -> Campaign:
        return self.actor.campaigns().get(pk=given.get("campaign", network.campaign_id))

    @extend_schema(parameters=[AdoptionTargetSerializer], responses=AdoptionPreviewSerializer)
    @action(detail=True, pagination_class=None, filter_backends=[])
    def adoption(self, request: Request, pk: str) -> Response:
        """What adopting the adjusted coordinates would change, here or in another campaign."""
        network = self.get_object()
        given = AdoptionTargetSerializer().run_validation(request.query_params.dict())
        shown = adopting.preview(network, self._target(network, given))
        return Response(AdoptionPreviewSerializer(shown).data)

    @extend_schema(request=AdoptSerializer, responses=ChangedStationsSerializer)
    @action(["post"], detail=True, url_path="adopt-coordinates")
    def adopt_coordinates(self, request: Request, pk: str) -> Response:
        """Make the adjusted coordinates the stations' own, all or none."""
        network, given = self.get_object(), self.parsed(AdoptSerializer)
        target = self._target(network, given)
        self.actor.require(Role.OBSERVER, target.pk)
        shown = adopting.preview(network, target)
        adopted = adopting.adopt(self.actor, shown, given.get("stations"), given.get("preview"))
        return Response({"stations": [offer.code for offer in adopted]})

    @extend_schema(request=AdoptionTargetSerializer, responses=ChangedStationsSerializer)
    @action(["post"], detail=True, url_path="take-back-coordinates")
    def take_back_coordinates(self, request: Request, pk: str) -> Response:
        """Take back the last adoption of each station that has it from this network."""
        network = self.get_object()
        target = self._target(network, self.parsed(AdoptionTargetSerializer))
        return Response(
            {"stations": [s.code for s in adopting.take_back(self.actor, network, target)]}
        )
