"""Set-ups, and the review of a whole file."""

from typing import Any
from uuid import UUID

from django.core.exceptions import ObjectDoesNotExist
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from campaigns.api.base import Base
from campaigns.api.filtering import NO_FILTERS
from campaigns.api.plumbing import LenientJSONParser
from campaigns.api.serializers import NumberField, RowsField, Strict
from campaigns.api.tidying import Acts, ActSerializer, WholeMoveSerializer, act_route
from campaigns.cleanup import choosing
from campaigns.models import Role, field_paths
from campaigns.models.base import ANGLE_UNITS, LENGTH_UNITS
from campaigns.models.grids import MOST_ROWS
from campaigns.records import review
from campaigns.removal import removing
from campaigns.set_ups import correcting, entering, finding, reviewing
from campaigns.set_ups.forms import CODE_LENGTH
from campaigns.set_ups.summary import Summary

SEEN = "The `seen` that you were given. Refuse if anything has changed since."
OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}


def _settings(**options: Any) -> dict[str, NumberField]:
    return {
        name: NumberField(help_text=field_paths.field_at(m.model, name).verbose_name, **options)
        for m, part in finding.parts()
        for name in part.settings
    }


class StandingSerializer(serializers.Serializer[Any]):
    counts = serializers.DictField(
        child=serializers.IntegerField(),
        help_text="Its protocols by state; and how many are `excluded`, `warned`, `incomplete`, "
        "`outdated` and `pending`.",
    )
    seen = serializers.CharField(help_text="Names the versions and results that this shows.")


class SetUpSerializer(StandingSerializer):
    id = serializers.UUIDField(help_text="That of a protocol in it. Any of them names the set-up.")
    campaign = serializers.UUIDField(source="campaign_id")
    station = serializers.UUIDField(source="station.pk")
    station_code = serializers.CharField(source="station.code")
    date = serializers.DateField(source="key.date", allow_null=True)
    imported_with = serializers.UUIDField(source="key.upload", allow_null=True)
    instrument_height_m = serializers.FloatField(source="key.instrument_height", allow_null=True)
    protocols = serializers.SerializerMethodField(help_text="Their ids, by route.")

    def get_protocols(self, found: finding.Found) -> dict[str, list[UUID]]:
        return {method.slug: found.ids(method.slug) for method, _ in finding.parts()}


def _of(path: str, **options: Any) -> serializers.FloatField:
    return serializers.FloatField(source=path, allow_null=True, **options)


class SetUpTargetSerializer(serializers.Serializer[Any]):
    target = serializers.UUIDField(source="station.pk")
    code = serializers.CharField(source="station.code")
    target_height_m = _of("height")
    other_instrument_height_m = _of("instrument_height")
    direction_gon = _of("direction.value")
    direction_scatter_arcsec = _of("direction.scatter")
    direction_count = serializers.IntegerField(source="direction.count", default=0)
    circle = serializers.IntegerField(
        source="direction.circle", default=0, help_text="Directions of one circle share their zero."
    )
    zenith_gon = _of("zenith.value")
    zenith_scatter_arcsec = _of("zenith.scatter")
    zenith_count = serializers.IntegerField(source="zenith.count", default=0)
    slope_distance_m = _of("distance.value", help_text="From instrument to target.")
    distance_scatter_mm = _of("distance.scatter")
    distance_count = serializers.IntegerField(source="distance.count", default=0)
    prism = serializers.DictField(help_text="As in a correction; null where the shots differ.")


class SetUpCauseSerializer(serializers.Serializer[Any]):
    level = serializers.CharField()
    code = serializers.CharField()
    findings = serializers.SerializerMethodField(help_text="Each with `protocol` and `message`.")

    def get_findings(self, cause: Any) -> list[dict[str, str]]:
        return [{"protocol": str(p.pk), "message": text} for p, text in cause.findings]


class SetUpDetailSerializer(SetUpSerializer):
    instruments = serializers.ListField(child=serializers.UUIDField(), source="summary.ids")
    settings = serializers.DictField(
        source="summary.settings", child=serializers.FloatField(allow_null=True)
    )
    targets = SetUpTargetSerializer(many=True, source="summary.targets")
    causes = SetUpCauseSerializer(many=True, source="summary.causes")

    def to_representation(self, found: finding.Found) -> Any:
        summary = Summary(found)
        shown = {name: getattr(summary, name) for name in ("settings", "targets", "causes")}
        vars(found)["summary"] = shown | {"ids": [one.pk for one in summary.instruments]}
        return super().to_representation(found)


class SetUpFiltersSerializer(Strict):
    campaign = serializers.UUIDField(required=False)
    station = serializers.UUIDField(required=False)
    date = serializers.DateField(required=False)
    imported_with = serializers.UUIDField(required=False, source="upload")


@extend_schema_field(entering.SHOTS.schema())
class ShotsField(RowsField):
    pass


class NewSetUpSerializer(Strict):
    campaign = serializers.UUIDField()
    station = serializers.CharField(max_length=CODE_LENGTH, help_text="A code; a new one is added.")
    instrument = serializers.UUIDField(**OPTIONAL)
    distance_meter = serializers.UUIDField(help_text="If it is entered apart.", **OPTIONAL)
    reflector = serializers.UUIDField(**OPTIONAL)
    date = serializers.DateField(**OPTIONAL)
    time = serializers.CharField(required=False, allow_blank=True, max_length=16)
    instrument_height = NumberField(**OPTIONAL)
    angle_unit = serializers.ChoiceField(ANGLE_UNITS, required=False)
    length_unit = serializers.ChoiceField(LENGTH_UNITS, required=False)
    ppm_applied = serializers.BooleanField(default=True)
    prism_constant_applied = serializers.BooleanField(default=True)
    shots = ShotsField()


class SetUpSeenSerializer(Strict):
    seen = serializers.CharField(required=False, max_length=100, help_text=SEEN)


class PrismSerializer(Strict):
    reflector = serializers.UUIDField(**OPTIONAL)
    prism_constant_mm = NumberField(help_text="The right one.", **OPTIONAL)
    applied_prism_constant_mm = NumberField(help_text="That set on the instrument.", **OPTIONAL)


class TargetCorrectionSerializer(PrismSerializer):
    target = serializers.UUIDField()
    at_height_m = NumberField(help_text="Only the shots that have this height now.", **OPTIONAL)
    code = serializers.CharField(
        required=False, max_length=CODE_LENGTH, help_text="Its right name."
    )
    target_height_m = NumberField(**OPTIONAL)


class FileCorrectionSerializer(PrismSerializer, SetUpSeenSerializer):
    date = serializers.DateField(**OPTIONAL)
    instrument = serializers.UUIDField(**OPTIONAL)
    comment = serializers.CharField(required=False, allow_blank=True, max_length=1000)
    merge = serializers.BooleanField(required=False, help_text="Set-ups may become one.")

    def validate(self, data: dict[str, Any]) -> dict[str, Any]:
        options = {name: data.pop(name) for name in data.keys() & {"comment", "merge", "seen"}}
        return options | {"changes": data}


class SetUpCorrectionSerializer(FileCorrectionSerializer):
    station = serializers.CharField(required=False, max_length=CODE_LENGTH, help_text="A code.")
    instrument_height_m = NumberField(**OPTIONAL)
    targets = TargetCorrectionSerializer(many=True, required=False, max_length=MOST_ROWS)  # type: ignore[call-arg]

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | _settings(**OPTIONAL)


class WholeReviewSerializer(SetUpSeenSerializer):
    action = serializers.ChoiceField(list(review.ACTIONS), help_text="`approve` submits drafts.")
    comment = serializers.CharField(required=False, allow_blank=True, max_length=4000)

    def validate_action(self, name: str) -> review.Action:
        return review.ACTIONS[name]


class FileReviewSerializer(StandingSerializer):
    done = serializers.ListField(child=serializers.UUIDField(), help_text="Set-ups or protocols.")
    refused = serializers.DictField(child=serializers.CharField(), help_text="The reasons by id.")
    left = serializers.IntegerField(help_text="So many were not reached in time. Send it again.")


IN_PATH = OpenApiParameter("id", OpenApiTypes.UUID, OpenApiParameter.PATH)


class SetUpViewSet(Acts):
    """All that was measured while an instrument stood over a station."""

    serializer_class = SetUpDetailSerializer
    filter_backends = []

    def _found(self, pk: str) -> finding.Found:
        try:
            return finding.of_protocol(self.actor, UUID(pk))
        except ValueError:
            raise ObjectDoesNotExist from None

    def _show(self, found: finding.Found, code: int = status.HTTP_200_OK) -> Response:
        return Response(SetUpDetailSerializer(found).data, code)

    @extend_schema(parameters=[SetUpFiltersSerializer], responses=SetUpSerializer(many=True))
    def list(self, request: Request) -> Response:
        asked = {k: v for k, v in request.query_params.items() if k not in NO_FILTERS and v}
        keys = finding.keys(self.actor, **SetUpFiltersSerializer().run_validation(asked))
        shown = finding.described(self.paginate_queryset(keys) or ())
        return self.get_paginated_response(SetUpSerializer(shown, many=True).data)

    @extend_schema(parameters=[IN_PATH])
    def retrieve(self, request: Request, pk: str) -> Response:
        return self._show(self._found(pk))

    @extend_schema(
        request=NewSetUpSerializer, responses=dict.fromkeys((200, 201), serializer_class)
    )
    def create(self, request: Request) -> Response:
        """Make the protocols that an import of these shots would. Sent twice, it is stored once."""
        data = self.parsed(NewSetUpSerializer)
        done = entering.enter(self.actor, self.actor.campaigns().get(pk=data["campaign"]), data)
        return self._show(
            done.found, status.HTTP_201_CREATED if done.created else status.HTTP_200_OK
        )

    @extend_schema(parameters=[IN_PATH], request=SetUpCorrectionSerializer)
    @action(["post"], detail=True)
    def correct(self, request: Request, pk: str) -> Response:
        """Change what is sent in all its protocols, or in none. All else stays."""
        correcting.correct(self.actor, self._found(pk), **self.parsed(SetUpCorrectionSerializer))
        return self._show(self._found(pk))

    @extend_schema(parameters=[IN_PATH], request=SetUpSeenSerializer)
    @action(["post"], detail=True, url_path="take-back")
    def take_back(self, request: Request, pk: str) -> Response:
        """Undo its latest correction."""
        correcting.take_back(self.actor, self._found(pk), **self.parsed(SetUpSeenSerializer))
        return self._show(self._found(pk))

    @extend_schema(parameters=[IN_PATH], request=WholeReviewSerializer)
    @action(["post"], detail=True)
    def review(self, request: Request, pk: str) -> Response:
        """Take one step for all its protocols that await it, or for none."""
        found = self._found(pk)
        reviewing.review_set_up(self.actor, found=found, **self.parsed(WholeReviewSerializer))
        return self._show(self._found(pk))

    @extend_schema(parameters=[IN_PATH])
    @act_route(ActSerializer, detail=True)
    def remove(self, request: Request, pk: str) -> Response:
        """Put its protocols in the bin."""
        found, given = self._found(pk), self.parsed(ActSerializer)
        chosen = choosing.of_set_up(found)
        return self.answer(given, removing.remove(self.order(given), found.campaign_id, chosen))

    @extend_schema(parameters=[IN_PATH])
    @act_route(WholeMoveSerializer, detail=True)
    def move(self, request: Request, pk: str) -> Response:
        """Move its protocols to another campaign."""
        found, given = self._found(pk), self.parsed(WholeMoveSerializer)
        return self.moved(given, found.campaign_id, choosing.of_set_up(found))


class FileReviews(Base):
    """The routes of an import that concern all its protocols."""

    @extend_schema(responses=StandingSerializer)
    @action(detail=True)
    def standing(self, request: Request, pk: str) -> Response:
        """Where the review of its protocols stands."""
        file, _ = reviewing.wholes_of(self.actor, self.get_object())
        return Response(StandingSerializer(file).data)

    @extend_schema(request=WholeReviewSerializer, responses=FileReviewSerializer)
    @action(["post"], detail=True, parser_classes=[LenientJSONParser])
    def review(self, request: Request, pk: str) -> Response:
        """Take one step for each of its set-ups. One that refuses does not hold up the others."""
        upload = self.get_object()
        outcome = reviewing.review_file(
            self.actor, upload=upload, **self.parsed(WholeReviewSerializer)
        )
        account = {
            "done": [whole.members[0].id for whole in outcome.done],
            "refused": {str(whole.members[0].id): str(why) for whole, why in outcome.refused},
            "left": len(outcome.left),
        }
        return Response(account | self.standing(request, pk).data)

    @extend_schema(request=FileCorrectionSerializer, responses=StandingSerializer)
    @action(["post"], detail=True, parser_classes=[LenientJSONParser])
    def correct(self, request: Request, pk: str) -> Response:
        """Change what is sent in all its set-ups, or in none."""
        correcting.correct(self.actor, self._set_ups(), **self.parsed(FileCorrectionSerializer))
        return Response(self.standing(request, pk).data)

    @extend_schema(request=SetUpSeenSerializer, responses=StandingSerializer)
    @action(["post"], detail=True, url_path="take-back", parser_classes=[LenientJSONParser])
    def take_back(self, request: Request, pk: str) -> Response:
        """Undo the latest correction of its set-ups."""
        correcting.take_back(self.actor, self._set_ups(), **self.parsed(SetUpSeenSerializer))
        return Response(self.standing(request, pk).data)

    def _set_ups(self) -> finding.Whole:
        upload = self.get_object()
        self.actor.require(Role.OBSERVER, upload.campaign_id)
        return finding.set_ups_of(self.actor, upload)
