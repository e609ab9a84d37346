"""The routes of the review."""

from typing import Any, ClassVar

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from campaigns.api.base import Base
from campaigns.api.records import MOST_AT_ONCE, RecordViewSet
from campaigns.api.serializers import RecordSerializer, Strict
from campaigns.models import Measurement, Record
from campaigns.records import review


class SeenSerializer(Strict):
    version = serializers.IntegerField(required=False, help_text="Refuse if it has changed since.")
    reduction = serializers.UUIDField(required=False, help_text="Refuse if another is the latest.")


class ReviewStepSerializer(SeenSerializer):
    comment = serializers.CharField(required=False, allow_blank=True, max_length=4000)


class ReviewItemSerializer(SeenSerializer):
    id = serializers.UUIDField()


class ReviewManySerializer(Strict):
    action = serializers.ChoiceField(list(review.ACTIONS))
    comment = serializers.CharField(required=False, allow_blank=True, max_length=4000)
    items = ReviewItemSerializer(many=True, max_length=MOST_AT_ONCE)  # type: ignore[call-arg]


class ReviewOutcomeSerializer(serializers.Serializer[Any]):
    done = serializers.ListField(child=serializers.UUIDField())
    refused = serializers.DictField(child=serializers.CharField(), help_text="The reasons by id.")


class Reviews(Base):
    model: ClassVar[type[Record]]

    @extend_schema(request=ReviewManySerializer, responses=ReviewOutcomeSerializer)
    @action(["post"], detail=False)
    def review(self, request: Request) -> Response:
        """Take one step for many. Those that refuse it do not hold up the others."""
        assert issubclass(self.model, Measurement)
        data = self.parsed(ReviewManySerializer)
        seen = [review.Seen(**item) for item in data["items"]]
        step = review.ACTIONS[data["action"]]
        outcome = review.review_all(self.actor, step, self.model, seen, data.get("comment", ""))
        done = [record.pk for record in outcome.done]
        missing = {str(pk): "Not found." for pk in {item.id for item in seen} - set(done)}
        refused = {str(record.pk): str(refusal) for record, refusal in outcome.refused}
        return Response({"done": done, "refused": missing | refused})


def review_route(step: review.Action, answer: type[RecordSerializer]) -> Any:
    def take(self: RecordViewSet, request: Request, pk: str) -> Response:
        record, data = self.get_object(), self.parsed(ReviewStepSerializer)
        seen = review.Seen(record.pk, data.get("version"), data.get("reduction"))
        review.review(self.actor, step, type(record), seen, data.get("comment", ""))
        return Response(self.show_stored(record))

    take.__name__ = step.name
    take.__doc__ = f"{step.title}. Takes the role of {step.role}" + (
        ", and a comment." if step.needs_comment else "."
    )
    route = action(["post"], detail=True)(take)
    return extend_schema(request=ReviewStepSerializer, responses=answer)(route)
