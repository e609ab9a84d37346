"""The routes that every kind of record has."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar
from uuid import UUID

from django.db.models import QuerySet
from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from campaigns.api.base import Base
from campaigns.api.errors import nested
from campaigns.api.filtering import YES_OR_NO
from campaigns.api.serializers import CheckedSerializer, RecordSerializer
from campaigns.errors import Invalid
from campaigns.evaluation import Evaluation, evaluate
from campaigns.filters import with_results
from campaigns.formats.tabular import WRITERS
from campaigns.models import CampaignRecord, Record
from campaigns.models.prefetch import Catalogue
from campaigns.records import history
from campaigns.records.save import Saved, save, save_all
from campaigns.tables import Table, writing

MOST_AT_ONCE = 5000


class FieldChangeSerializer(serializers.Serializer[Any]):
    field = serializers.CharField()
    old = serializers.JSONField(allow_null=True)
    new = serializers.JSONField(allow_null=True)


class HistoryEntrySerializer(serializers.Serializer[Any]):
    at = serializers.DateTimeField()
    user = serializers.CharField(allow_null=True)
    created = serializers.BooleanField()
    reason = serializers.CharField(allow_blank=True)
    changes = FieldChangeSerializer(many=True)


class RecordViewSet(Base):
    """Records are created and edited. They are never deleted, but can go to the bin."""

    model: ClassVar[type[Record]]
    serializer_class: type[RecordSerializer]

    def get_queryset(self) -> QuerySet[Any]:
        rows = with_results(self.model.objects.select_related("created_by"))
        if getattr(self, "swagger_fake_view", False):
            return rows.none()
        return self.actor.visible(rows) if issubclass(self.model, CampaignRecord) else rows

    def show(
        self, records: Sequence[Record], fresh: Mapping[UUID, Evaluation] | None = None
    ) -> Any:
        """Serialize records. Those that show warnings and have no stored result are checked now."""
        evaluations = dict(fresh or {})
        if issubclass(self.serializer_class, CheckedSerializer):
            found = evaluate(records, Catalogue(records))
            evaluations = dict(zip((record.pk for record in records), found, strict=True))
        return self.serializer_class(records, many=True, context={"evaluations": evaluations}).data

    def show_stored(self, record: Record) -> Any:
        return self.show([self.get_queryset().get(pk=record.pk)])[0]

    def _show_saved(self, saved: Sequence[Saved[Record]]) -> Any:
        stored = self.get_queryset().in_bulk([item.record.pk for item in saved])
        fresh = {item.record.pk: item.evaluation for item in saved if item.changed}
        return self.show([stored[item.record.pk] for item in saved], fresh)

    def _save(self, record: Record, partial: bool = False) -> Response:
        parser = self.serializer_class(data=self.request.data, partial=partial)
        parser.is_valid(raise_exception=True)
        saved = save(self.actor, parser.write_into(record))
        code = status.HTTP_201_CREATED if saved.created else status.HTTP_200_OK
        return Response(self._show_saved([saved])[0], code)

    def list(self, request: Request) -> Response:
        page = self.paginate_queryset(self.filter_queryset(self.get_queryset()))
        return self.get_paginated_response(self.show(page or []))

    def retrieve(self, request: Request, pk: str) -> Response:
        return Response(self.show([self.get_object()])[0])

    def create(self, request: Request) -> Response:
        """Store a record. The same id and content again answer 200, and store nothing."""
        if isinstance(request.data, list):
            raise Invalid.of("", "This route takes one record. Send a list to bulk/ below it.")
        return self._save(self.model())

    def update(self, request: Request, pk: str) -> Response:
        """Edit the `version` named. A key left out keeps its value, and null clears it."""
        return self._save(self.get_object())

    def partial_update(self, request: Request, pk: str) -> Response:
        """Edit the `version` named, sending only what changes."""
        return self._save(self.get_object(), partial=True)

    @action(["post"], detail=False, pagination_class=None, filter_backends=[])
    def bulk(self, request: Request) -> Response:
        """Store a list of records, all or none. Errors come under each refused row's index."""
        if not isinstance(request.data, list) or not 0 < len(request.data) <= MOST_AT_ONCE:
            raise Invalid.of("", f"Send a list of 1 to {MOST_AT_ONCE} records.")
        parser, records, errors = self.serializer_class(), [], {}
        for place, row in enumerate(request.data):
            try:
                records.append(parser.write_into(self.model(), parser.run_validation(row)))
            except serializers.ValidationError as error:
                errors[place] = error.detail
        try:
            saved = [] if errors else save_all(self.actor, records)
        except Invalid as invalid:
            errors = {place: nested(problems) for place, problems in invalid.rows.items()}
        if errors:
            return Response(errors, status.HTTP_400_BAD_REQUEST)
        created = any(item.created for item in saved)
        code = status.HTTP_201_CREATED if created else status.HTTP_200_OK
        return Response(self._show_saved(saved), code)

    @extend_schema(responses=HistoryEntrySerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def history(self, request: Request, pk: str) -> Response:
        """Who changed what and when, the newest first."""
        return Response(
            HistoryEntrySerializer(history.entries_of(self.get_object()), many=True).data
        )


_ENDING = OpenApiParameter("as", enum=list(WRITERS), default="csv", description="The kind of file.")
EMPTY_COLUMNS = OpenApiParameter(
    writing.EMPTY_COLUMNS, bool, default=True, description="With false, they are left out."
)
TABLE_FILES = {(200, kind.partition(";")[0]): OpenApiTypes.BINARY for _, kind in WRITERS.values()}


def keeps_empty_columns(request: Request) -> bool:
    wanted = request.query_params.get(writing.EMPTY_COLUMNS, "")
    if wanted not in YES_OR_NO:
        raise serializers.ValidationError({writing.EMPTY_COLUMNS: ["Give true or false."]})
    return wanted.lower() != "false"


class Downloads(Base):
    table: ClassVar[Table]

    @extend_schema(responses=TABLE_FILES, filters=True, parameters=[_ENDING, EMPTY_COLUMNS])
    @action(detail=False, pagination_class=None)
    def download(self, request: Request) -> HttpResponseBase:
        """The filtered list as a table, with the results in force and all readings."""
        records = self.filter_queryset(self.get_queryset())
        ending = request.query_params.get("as", "csv")
        return writing.download(self.table, records, ending, "", keeps_empty_columns(request))

    @extend_schema(responses=TABLE_FILES, filters=False, parameters=[_ENDING])
    @action(detail=False, pagination_class=None)
    def template(self, request: Request) -> HttpResponseBase:
        """An empty table to fill in and import."""
        return writing.template(self.table, request.query_params.get("as", "csv"))


def documented(viewset: type[RecordViewSet]) -> type[RecordViewSet]:
    """Tell the schema what the writing routes take and return for this kind of record."""
    one, many = viewset.serializer_class, viewset.serializer_class(many=True)
    edit = extend_schema(responses={200: one})
    return extend_schema_view(
        create=extend_schema(responses={200: one, 201: one}),
        bulk=extend_schema(request=many, responses={200: many, 201: many}),
        update=edit,
        partial_update=edit,
    )(viewset)
