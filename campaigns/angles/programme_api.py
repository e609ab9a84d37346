"""The route that gives the circle settings for a programme of sets."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from campaigns.angles import programmes
from campaigns.api.records import RecordViewSet
from campaigns.models.base import ANGLE_UNITS


class ProgrammeSerializer(serializers.Serializer[Any]):
    sets = serializers.IntegerField(min_value=1, max_value=programmes.MOST_SETS)
    unit = serializers.ChoiceField(ANGLE_UNITS, default="gon")
    drum_arcsec = serializers.FloatField(
        min_value=0, max_value=programmes.LARGEST_DRUM_ARCSEC, default=0
    )
    drum_mgon = serializers.FloatField(
        min_value=0, max_value=programmes.LARGEST_DRUM_MGON, default=0
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not_numbers := {name: "Give a number." for name, v in attrs.items() if v != v}:
            raise serializers.ValidationError(not_numbers)
        if attrs["drum_arcsec"] and attrs["drum_mgon"]:
            raise serializers.ValidationError({"drum_mgon": programmes.ONE_DRUM})
        return attrs


class CircleSettingSerializer(serializers.Serializer[Any]):
    set = serializers.IntegerField()
    setting_gon = serializers.FloatField()
    setting_deg = serializers.FloatField()
    text = serializers.CharField()


class ProgrammeRoutes(RecordViewSet):
    @extend_schema(parameters=[ProgrammeSerializer], responses=CircleSettingSerializer(many=True))
    @action(detail=False, url_path="circle-settings", pagination_class=None, filter_backends=[])
    def circle_settings(self, request: Request) -> Response:
        """The reading to the first target with which each set starts."""
        asked = ProgrammeSerializer(data=request.query_params)
        asked.is_valid(raise_exception=True)
        settings = programmes.circle_settings(asked.validated_data, asked.validated_data["unit"])
        return Response(CircleSettingSerializer(settings, many=True).data)
