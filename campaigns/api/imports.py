"""Imports of files."""

from typing import Any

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
from campaigns.api.plumbing import LenientJSONParser
from campaigns.api.serializers import Strict
from campaigns.api.set_ups import FileReviews
from campaigns.api.tidying import Acts, ActSerializer, WholeMoveSerializer, act_route
from campaigns.cleanup import choosing
from campaigns.formats.dialogue import LEAVE_OUT
from campaigns.importing import replacing, undoing, uploads
from campaigns.models import ImportState, Upload
from campaigns.tables.downloads import file_response

# Of line numbers, in characters.
LONGEST_LIST = 100_000


def _texts() -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField())


class ImportOptionSerializer(serializers.Serializer[Any]):
    value = serializers.CharField(allow_blank=True)
    title = serializers.CharField(allow_blank=True)


class ImportQuestionSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    text = serializers.CharField()
    options = ImportOptionSerializer(many=True, help_text="Empty if any text will do.")
    answer = serializers.CharField(allow_null=True, allow_blank=True, help_text="Null while open.")
    rare = serializers.BooleanField(default=False, help_text="Few files need an answer to it.")


class ImportLineSerializer(serializers.Serializer[Any]):
    line = serializers.IntegerField()
    text = serializers.CharField(allow_blank=True, help_text="As it stands in the file.")


class ImportExcerptSerializer(ImportLineSerializer):
    at_fault = serializers.BooleanField()


class ImportOmissionSerializer(ImportLineSerializer):
    why = serializers.CharField(allow_blank=True)
    dependents = serializers.CharField(allow_blank=True, help_text="Which lines depend on it.")
    chosen = serializers.BooleanField(help_text="The answer `leave_out` names it.")


class ImportDifferenceSerializer(serializers.Serializer[Any]):
    field = serializers.CharField(help_text="In words.")
    stored = serializers.CharField(allow_blank=True, help_text="With its unit.")
    new = serializers.CharField(allow_blank=True)


class ImportRowSerializer(serializers.Serializer[Any]):
    line = serializers.IntegerField()
    kind = serializers.CharField(allow_blank=True, help_text="The route of its record.")
    id = serializers.UUIDField(allow_null=True)
    known = serializers.BooleanField(help_text="It was imported before.")
    cells = serializers.ListField(child=_texts(), help_text="What was read, as name and value.")
    errors = _texts()  # type: ignore[assignment]
    warnings = _texts()
    leave_out = serializers.CharField(default="", help_text="The lines at fault, as 3, 7-9.")
    excerpt = ImportExcerptSerializer(many=True, default=list, help_text="Those, with neighbours.")
    dependents = serializers.CharField(default="", help_text="Which lines depend on them.")
    stored_id = serializers.UUIDField(default=None, allow_null=True, help_text="It is like this.")
    differences = ImportDifferenceSerializer(many=True, default=list, help_text="From that record.")
    outcome = serializers.CharField(default="", help_text="If it differs: replace, add or keep.")


class ImportReportSerializer(serializers.Serializer[Any]):
    format = serializers.CharField(allow_blank=True)
    error = serializers.CharField(allow_blank=True, help_text="Why it cannot be read.")
    notices = _texts()
    questions = ImportQuestionSerializer(many=True)
    new = serializers.DictField(child=serializers.IntegerField(), help_text="Records by route.")
    changed = serializers.IntegerField(default=0, help_text="Stored records that it edits.")
    corrected = serializers.IntegerField(default=0, help_text="Those that are no stations.")
    known = serializers.IntegerField()
    refused = serializers.IntegerField()
    warned = serializers.IntegerField()
    refused_lines = serializers.CharField(default="", help_text="As `leave_out` takes them.")
    left_out = ImportOmissionSerializer(many=True, default=list)
    rows = ImportRowSerializer(many=True, help_text="The worst first; of a long file not all.")


class ImportSerializer(serializers.ModelSerializer[Upload]):
    name = serializers.CharField(source="file.name")
    size_bytes = serializers.IntegerField(source="file.size_bytes")
    sha256 = serializers.CharField(source="file.sha256")
    user = serializers.CharField(source="user.username", allow_null=True)
    answers = serializers.DictField(child=serializers.CharField(allow_blank=True))

    class Meta:
        model = Upload
        fields = [
            *("id", "campaign", "name", "size_bytes", "sha256", "user", "answers", "state"),
            *("progress_percent", "created_at"),
        ]


class ImportDetailSerializer(ImportSerializer):
    report = ImportReportSerializer(source="findings", allow_null=True)

    class Meta(ImportSerializer.Meta):
        fields = [*ImportSerializer.Meta.fields, "report"]


class ImportAnswersSerializer(Strict):
    answers = serializers.DictField(
        child=serializers.CharField(allow_blank=True, max_length=LONGEST_LIST),
        default=dict,
        help_text="By the keys of the questions. Earlier answers stay.",
    )

    def validate_answers(self, answers: dict[str, str]) -> dict[str, str]:
        for key, answer in answers.items():
            serializers.CharField(max_length=300).run_validation(key)
            if key != LEAVE_OUT:
                serializers.CharField(allow_blank=True, max_length=200).run_validation(answer)
        return answers


class NewImportSerializer(Strict):
    campaign = serializers.UUIDField()
    file = serializers.FileField()
    answers = serializers.JSONField(default=dict, help_text="A JSON object, as for `check`.")
    store = serializers.BooleanField(default=False, help_text="Store it at once, if it is valid.")

    def validate_answers(self, answers: object) -> Any:
        return ImportAnswersSerializer().run_validation({"answers": answers})["answers"]


class ImportFilters(filters.FilterSet):  # type: ignore[misc]
    campaign = filters.UUIDFilter()
    state = filters.ChoiceFilter(choices=ImportState.choices)


STARTED = {202: ImportDetailSerializer}


class ImportViewSet(Visible, FileReviews, Acts):
    """Tables and instrument files. A worker reads them: ask again until it is checked or stored."""

    queryset = Upload.objects.select_related("file", "user")
    filterset_class = ImportFilters
    parser_classes = [MultiPartParser]

    def get_serializer_class(self) -> type[ImportSerializer]:
        return ImportSerializer if self.action == "list" else ImportDetailSerializer

    def _start(self, upload: Upload, answers: dict[str, str], store: bool) -> Response:
        uploads.start(self.actor, upload, answers, store)
        return Response(ImportDetailSerializer(upload).data, status.HTTP_202_ACCEPTED)

    @extend_schema(request=NewImportSerializer, responses=STARTED)
    def create(self, request: Request) -> Response:
        """Send a file."""
        data = self.parsed(NewImportSerializer)
        campaign = self.actor.campaigns().get(pk=data["campaign"])
        upload = uploads.keep(self.actor, campaign, data["file"].name, data["file"])
        return self._start(upload, data["answers"], data["store"])

    @extend_schema(request=ImportAnswersSerializer, responses=STARTED)
    @action(["post"], detail=True, parser_classes=[LenientJSONParser])
    def check(self, request: Request, pk: str) -> Response:
        """Check it again, under further answers."""
        return self._start(
            self.get_object(), self.parsed(ImportAnswersSerializer)["answers"], False
        )

    @extend_schema(request=ImportAnswersSerializer, responses=STARTED)
    @action(["post"], detail=True, parser_classes=[LenientJSONParser])
    def store(self, request: Request, pk: str) -> Response:
        """Store all of it. If a row is refused, nothing is stored and it ends as `checked`."""
        return self._start(self.get_object(), self.parsed(ImportAnswersSerializer)["answers"], True)

    @act_route(ActSerializer, detail=True, parser_classes=[LenientJSONParser])
    def undo(self, request: Request, pk: str) -> Response:
        """Put in the bin what it made, and put back what it changed."""
        upload, given = self.get_object(), self.parsed(ActSerializer)
        return self.answer(given, undoing.undo(self.order(given), upload))

    @act_route(WholeMoveSerializer, detail=True, parser_classes=[LenientJSONParser])
    def move(self, request: Request, pk: str) -> Response:
        """Move its protocols and met readings to another campaign."""
        upload, given = self.get_object(), self.parsed(WholeMoveSerializer)
        return self.moved(given, upload.campaign_id, choosing.of_file(upload))

    @extend_schema(request=None, responses=STARTED)
    @action(["post"], detail=True, url_path="read-again")
    def read_again(self, request: Request, pk: str) -> Response:
        """Begin a new import of its file, under its answers. Once stored, that replaces it."""
        upload = replacing.read_again(self.actor, self.get_object())
        return Response(ImportDetailSerializer(upload).data, status.HTTP_202_ACCEPTED)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True)
    def file(self, request: Request, pk: str) -> HttpResponseBase:
        """The file as it was sent."""
        return file_response(self.get_object().file)
