"""The bin."""

from typing import Any

import django_filters as filters
from django.db.models import Q, QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from campaigns.api.records import HistoryEntrySerializer
from campaigns.api.tidying import Acts, NamedRecordSerializer, PreviewSerializer, act_route, id_list
from campaigns.cleanup import taking_back
from campaigns.errors import Invalid
from campaigns.models import BinEntry, Importable
from campaigns.records import history
from campaigns.removal import keys


class BinEntrySerializer(serializers.ModelSerializer[BinEntry]):
    act = serializers.ChoiceField(BinEntry.Kind.choices, source="kind")
    undone_import = serializers.UUIDField(source="upload_id", allow_null=True)
    created_by = serializers.CharField(source="created_by.username", allow_null=True)
    taken_back_by = serializers.CharField(source="taken_back_by.username", allow_null=True)

    class Meta:
        model = BinEntry
        fields = [
            *("id", "campaign", "act", "title", "comment", "undone_import", "moved_to"),
            *("created_at", "created_by", "taken_back_at", "taken_back_by"),
        ]


class BinEditSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField(help_text="The record's route.")
    id = serializers.UUIDField()
    before = serializers.DictField()
    after = serializers.DictField()


class BinEntryDetailSerializer(BinEntrySerializer):
    edits = BinEditSerializer(many=True)
    successors = serializers.DictField(
        child=serializers.UUIDField(), help_text="The new ids of what was merged or moved."
    )

    class Meta(BinEntrySerializer.Meta):
        fields = [*BinEntrySerializer.Meta.fields, "edits", "successors"]


class BinnedRecordSerializer(NamedRecordSerializer):
    history = serializers.SerializerMethodField(help_text="It has the readings as they were typed.")

    @extend_schema_field(HistoryEntrySerializer(many=True))
    def get_history(self, record: Importable) -> Any:
        return HistoryEntrySerializer(history.entries_of(record), many=True).data


class RestoringSerializer(PreviewSerializer):
    only = id_list(required=False, help_text="Some records of a removal or of an undone import.")


class BinFilters(filters.FilterSet):  # type: ignore[misc]
    campaign = filters.UUIDFilter()
    taken_back = filters.BooleanFilter("taken_back_at", "isnull", exclude=True)


class BinViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, Acts):
    """Removals, undone imports, merges, moves and changes of many records, the latest first."""

    filterset_class = BinFilters

    def get_queryset(self) -> QuerySet[Any]:
        rows = BinEntry.objects.select_related("created_by", "taken_back_by")
        if getattr(self, "swagger_fake_view", False):
            return rows.none()
        rows = rows.filter(Q(campaign=None) | Q(campaign__in=self.actor.campaigns()))
        return rows.defer("edits", "successors") if self.action == "list" else rows

    def get_serializer_class(self) -> type[BinEntrySerializer]:
        return BinEntrySerializer if self.action == "list" else BinEntryDetailSerializer

    @extend_schema(responses=BinnedRecordSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def records(self, request: Request, pk: str) -> Response:
        """The records that lie in the bin with it."""
        held: Any = keys.held_by(self.get_object())
        shown = keys.load(self.paginate_queryset(held) or ())
        return self.get_paginated_response(BinnedRecordSerializer(shown, many=True).data)

    @act_route(RestoringSerializer, detail=True, url_path="take-back")
    def take_back(self, request: Request, pk: str) -> Response:
        """Restore its records, and give those that it edited what they had before."""
        entry, given = self.get_object(), self.parsed(RestoringSerializer)
        wanted = set(given.get("only", ()))
        only = [key for key in keys.held_by(entry) if key[1] in wanted]
        if len(only) < len(wanted):
            raise Invalid.of("only", "Not all of these lie in the bin with this entry.")
        return self.answer(given, taking_back.take_back(self.order(given), entry, only))
