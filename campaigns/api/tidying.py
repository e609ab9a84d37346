"""The routes that remove, move and change many records. Each can answer with a preview."""

from collections.abc import Callable
from typing import Any, ClassVar
from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from campaigns import registry
from campaigns.api.base import Base
from campaigns.api.records import MOST_AT_ONCE
from campaigns.api.serializers import Strict
from campaigns.cleanup import changing, moving
from campaigns.errors import Conflict, Invalid
from campaigns.models import Campaign, Importable, Role
from campaigns.removal import keys, removing
from campaigns.removal.act import Order
from campaigns.removal.keys import Key
from campaigns.removal.outcome import Outcome


def id_list(**options: Any) -> serializers.ListField:
    return serializers.ListField(
        child=serializers.UUIDField(), allow_empty=False, max_length=MOST_AT_ONCE, **options
    )


class PreviewSerializer(Strict):
    preview = serializers.BooleanField(default=False, help_text="Only say what would happen.")


class ActSerializer(PreviewSerializer):
    comment = serializers.CharField(default="", allow_blank=True, max_length=4000)
    id = serializers.UUIDField(required=False, help_text="Of its bin entry. A retry answers 409.")


class RemovalSerializer(ActSerializer):
    ids = id_list(help_text="Records of one campaign.")


class WholeMoveSerializer(ActSerializer):
    to = serializers.UUIDField(help_text="The other campaign.")


class MoveSerializer(RemovalSerializer, WholeMoveSerializer):
    pass


class ChangeSerializer(RemovalSerializer):
    values = serializers.DictField(allow_empty=False, help_text="As in a PATCH of one record.")


class NamedRecordSerializer(serializers.Serializer[Any]):
    kind = serializers.SerializerMethodField(help_text="Its route.")
    id = serializers.UUIDField()
    title = serializers.CharField(source="__str__")

    def get_kind(self, record: Importable) -> str:
        return keys.slug_of(type(record))


class LeftSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField()
    ids = serializers.ListField(child=serializers.UUIDField())
    causes = NamedRecordSerializer(many=True, source="causes.first", help_text="The first few.")
    more_causes = serializers.IntegerField(source="causes.more")


class OutcomeSerializer(serializers.Serializer[Any]):
    entry = serializers.UUIDField(allow_null=True, help_text="In the bin. Null in a preview.")
    counts = serializers.DictField(
        child=serializers.DictField(child=serializers.IntegerField()),
        help_text="The records that are removed, restored, moved or changed, by their routes.",
    )
    notes = serializers.ListField(child=serializers.CharField())
    left = LeftSerializer(many=True, help_text="The records that stay as they are.")


def act_route(request: type[Strict], detail: bool, **options: Any) -> Callable[[Any], Any]:
    def declare(view: Any) -> Any:
        route = action(["post"], detail=detail, filter_backends=[], **options)(view)
        return extend_schema(request=request, responses=OutcomeSerializer)(route)

    return declare


class Acts(Base):
    def order(self, given: dict[str, Any]) -> Order:
        return Order(self.actor, given["preview"], given.get("comment", ""), given.get("id"))

    def answer(self, given: dict[str, Any], outcome: Outcome) -> Response:
        """An act of which every record has to stay is a conflict."""
        if outcome.kept and not outcome.lines and not given["preview"]:
            raise Conflict(outcome.why_left(self.actor))
        counts = {
            verb: {keys.slug_of(model): number for model, number in outcome.counts[verb].items()}
            for verb, _ in outcome.lines
        }
        found: dict[str, Any] = {"entry": outcome.entry and outcome.entry.pk, "counts": counts}
        found |= {"notes": outcome.notes, "left": outcome.left(self.actor)}
        return Response(OutcomeSerializer(found).data)

    def moved(self, given: dict[str, Any], source: UUID, chosen: list[Key]) -> Response:
        self.actor.require(Role.OBSERVER, source)
        if (target := self.actor.campaigns().filter(pk=given["to"]).first()) is None:
            raise Invalid.of("to", "You are a member of no such campaign.")
        here = Campaign.objects.get(pk=source)
        return self.answer(given, moving.move(self.order(given), here, chosen, target))


class Removals(Acts):
    model: ClassVar[Any]

    def chosen(self, given: dict[str, Any]) -> tuple[Any, list[Key]]:
        """Return the campaign of the records, if they have one, and their keys."""
        rows = self.get_queryset().filter(pk__in=given["ids"]).prefetch_related(None)
        if missing := set(given["ids"]) - set(rows.values_list("pk", flat=True)):
            raise NotFound(f"There is no record {min(missing)} outside the bin.")
        own = rows.values_list("campaign", flat=True) if hasattr(self.model, "campaign") else [None]
        if len(set(own)) > 1:
            raise Invalid.of(
                "ids", "These are of several campaigns. Send each one's by themselves."
            )
        return own[0], [(self.model, pk) for pk in dict.fromkeys(given["ids"])]

    @act_route(RemovalSerializer, detail=False)
    def remove(self, request: Request) -> Response:
        """Put in the bin those that are not approved, and that nothing needs."""
        given = self.parsed(RemovalSerializer)
        return self.answer(given, removing.remove(self.order(given), *self.chosen(given)))


class Changes(Removals):
    @act_route(ChangeSerializer, detail=False)
    def change(self, request: Request) -> Response:
        """Give the same values to each that is not approved."""
        given, resource = self.parsed(ChangeSerializer), registry.resource_of(self.model)
        campaign, chosen = self.chosen(given)
        parser: Any = self.get_serializer_class()(data=given["values"], partial=True)
        if not parser.is_valid():
            raise serializers.ValidationError({"values": parser.errors})
        assert resource
        values = parser.by_path(parser.validated_data)
        for path in (path for path in values if not changing.may_share(resource, path)):
            raise Invalid.of(f"values.{path}", "This is edited in each record by itself.")
        return self.answer(given, changing.change(self.order(given), campaign, chosen, values))


class Moves(Removals):
    @act_route(MoveSerializer, detail=False)
    def move(self, request: Request) -> Response:
        """Move to another campaign those that are not approved. They get new ids there."""
        given = self.parsed(MoveSerializer)
        return self.moved(given, *self.chosen(given))
