"""What campaigns share: instruments, calibrations and conventions."""

import math
from typing import Any

import django_filters as filters
from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from campaigns import registry
from campaigns.api.base import Base
from campaigns.api.records import Downloads, RecordViewSet, documented
from campaigns.api.serializers import RecordSerializer, Strict, content_of, serializer_of
from campaigns.api.tidying import Removals
from campaigns.api.tracing import Used
from campaigns.cleanup import closing
from campaigns.models import Calibration, CertifiedLength, DerivedConvention, Instrument
from campaigns.models.convention import convention_named, convention_titles
from campaigns.records import publication
from campaigns.records.save import save
from campaigns.tables.shared import instruments_table
from reductions.conventions import DEFAULT, SHIPPED
from reductions.parameters import Parameter


class ParameterSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    unit = serializers.CharField(allow_blank=True)
    required = serializers.BooleanField()  # type: ignore[assignment]
    choices = serializers.DictField(child=serializers.CharField())
    limits = serializers.SerializerMethodField()

    def get_limits(self, parameter: Parameter) -> list[float] | None:
        return list(parameter.limits) if all(map(math.isfinite, parameter.limits)) else None


class InstrumentKindSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    title = serializers.CharField()
    specification = ParameterSerializer(many=True)
    calibration = ParameterSerializer(many=True)


class InstrumentSerializer(RecordSerializer):
    class Meta:
        model = Instrument
        fields = content_of(Instrument, "retired")


@documented
class InstrumentViewSet(RecordViewSet, Downloads, Removals):
    """Instruments of every kind. They belong to the installation, so that campaigns share them."""

    model = Instrument
    serializer_class = InstrumentSerializer
    filterset_fields = ["kind", "code", "serial_number", "retired"]
    table = instruments_table()

    @extend_schema(responses=InstrumentKindSerializer(many=True))
    @action(detail=False, pagination_class=None, filter_backends=[])
    def kinds(self, request: Request) -> Response:
        """For each kind, the keys of its `specification` and of its calibrations' `values`."""
        kinds = list(registry.instrument_kinds.values())
        return Response(InstrumentKindSerializer(kinds, many=True).data)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def retire(self, request: Request, pk: str) -> Response:
        """No longer offer it for new work. Its records and results stay."""
        return Response(self.show_stored(closing.retire(self.actor, self.get_object())))

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def reinstate(self, request: Request, pk: str) -> Response:
        """Offer a retired one again."""
        return Response(self.show_stored(closing.retire(self.actor, self.get_object(), False)))


class CalibrationFilters(filters.FilterSet):  # type: ignore[misc]
    instrument = filters.UUIDFilter()
    withdrawn = filters.BooleanFilter()


@documented
class CalibrationViewSet(RecordViewSet, Used):
    """Dated calibrations. Changing one has the results that depend on it reduced again."""

    model = Calibration
    serializer_class = serializer_of(Calibration)
    filterset_class = CalibrationFilters


class ConventionSerializer(Strict):
    name = serializers.CharField()
    title = serializers.CharField(default="", allow_blank=True)
    base = serializers.ChoiceField(list(SHIPPED), default=DEFAULT)
    changes = serializers.DictField(default=dict, help_text="The parts that differ from the base.")
    parts = serializers.DictField(read_only=True, help_text="The value of every part.")


def _described(name: str, title: str) -> dict[str, Any]:
    convention = convention_named(name)
    parts = convention.values(registry.parts.values())
    return {"name": name, "title": title, **vars(convention), "parts": parts}


class ConventionViewSet(Base):
    """The shipped conventions and those derived from them. None can be changed."""

    serializer_class = ConventionSerializer
    filter_backends = []
    lookup_field = "name"
    lookup_value_regex = r"[-\w]+"

    def list(self, request: Request) -> Response:
        page: Any = self.paginate_queryset([*convention_titles().items()])
        return self.get_paginated_response([_described(name, title) for name, title in page])

    def retrieve(self, request: Request, name: str) -> Response:
        if name not in (titles := convention_titles()):
            raise Http404
        return Response(_described(name, titles[name]))

    def create(self, request: Request) -> Response:
        derived = DerivedConvention(**self.parsed(ConventionSerializer))
        save(self.actor, derived)
        return Response(_described(derived.name, derived.title), status.HTTP_201_CREATED)


class ConventionPartViewSet(Base):
    """The parts that a derived convention can set, with their choices or limits."""

    serializer_class = ParameterSerializer
    filter_backends = []

    def list(self, request: Request) -> Response:
        page = self.paginate_queryset([*registry.parts.values()])
        return self.get_paginated_response(ParameterSerializer(page, many=True).data)


class CertifiedLengthSerializer(serializers.ModelSerializer[CertifiedLength]):
    status = serializers.CharField(help_text="current, outdated or withdrawn.")

    class Meta:
        model = CertifiedLength
        fields = ["id", "version", "baseline", *publication.KEYS, "status"]


class CertifiedLengthViewSet(viewsets.ReadOnlyModelViewSet[CertifiedLength], Used):
    """The lengths of approved baselines, which any campaign may cite."""

    queryset = CertifiedLength.objects.select_related("result__latest", "result__job")
    serializer_class = CertifiedLengthSerializer
    filterset_fields = ["baseline", "from_mark", "to_mark", "withdrawn"]
