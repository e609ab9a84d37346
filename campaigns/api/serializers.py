"""The JSON of records."""

import copy
import difflib
import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict
from functools import cache
from typing import Any

from django.db import models
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from campaigns import registry
from campaigns.models import (
    Importable,
    MetReading,
    Protocol,
    Record,
    Reduction,
    Station,
    Status,
    field_paths,
)
from campaigns.models.grids import GridField
from reductions.steps import Level


class NumberField(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        with suppress(TypeError, ValueError, OverflowError):
            if not isinstance(data, bool) and math.isfinite(value := float(data)):
                return value
        raise serializers.ValidationError(f"{data!r:.40} is not a finite number.")


class ObjectField(serializers.DictField):
    """A JSON object whose keys depend on the kind of instrument, or on the parts registered."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{k: v for k, v in options.items() if k not in ("encoder", "decoder")})


class RowsField(serializers.JSONField):
    """The rows of a grid, taken as they are: the save path names a bad cell by its place."""

    def to_internal_value(self, data: Any) -> Any:
        return data


class Strict(serializers.Serializer[Any]):
    """Refuses unknown keys: a misspelt one would otherwise lose its reading without a word."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := data.keys() - self.fields.keys()):
            errors = {}
            for key in unknown:
                near = difflib.get_close_matches(key, list(self.fields), 1)
                hint = f" Did you mean “{near[0]}”?" if near else ""
                errors[key.encode(errors="replace").decode()] = [f"There is no such field.{hint}"]
            raise serializers.ValidationError(errors)
        return super().to_internal_value(data)


class Fields(Strict, serializers.ModelSerializer[Any]):
    """A model's fields, with references as plain ids that the save path looks up."""

    serializer_field_mapping = serializers.ModelSerializer.serializer_field_mapping | {
        models.FloatField: NumberField,
        models.JSONField: ObjectField,
    }

    def build_relational_field(self, field_name: str, relation_info: Any) -> Any:
        field = relation_info.model_field
        options = {
            "source": field.attname,
            "allow_null": field.null,
            "help_text": field.help_text or None,
        }
        options |= {"required": not field.blank} if field.editable else {"read_only": True}
        return serializers.UUIDField, options

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        # Sending the same record twice is no fault, so uniqueness is left to the save path.
        kind, options = super().build_standard_field(field_name, model_field)
        if isinstance(model_field, GridField):
            rows = type("Rows", (RowsField,), {})
            return extend_schema_field(model_field.grid.schema())(rows), {
                "required": False,
                "allow_null": True,
            }
        if model_field.unique:
            options.pop("validators", None)
        return kind, options

    def get_validators(self) -> list[Any]:
        return []

    def get_uniqueness_extra_kwargs(self, *args: Any) -> Any:
        return {}, {}


def content_of(model: type[Record], *more: str) -> list[str]:
    """List the keys of a record's JSON."""
    own = [field.name for field in model.content_fields()]
    more += ("upload",) if issubclass(model, Importable) else ()
    return ["id", "version", *own, *more, "created_at", "created_by"]


class RecordSerializer(Fields):
    id = serializers.UUIDField(
        required=False, help_text="Choose it, and a retry stores nothing twice."
    )
    version = serializers.IntegerField(
        required=False, help_text="In an edit: the version that it changes."
    )
    created_by = serializers.CharField(
        source="created_by.username", read_only=True, allow_null=True
    )

    def get_fields(self) -> dict[str, Any]:
        # Only to the database is an import an upload.
        fields = super().get_fields().items()
        return {"imported_with" if key == "upload" else key: field for key, field in fields}

    def write_into(self, record: Record, data: dict[str, Any] | None = None) -> Record:
        """Set the values that were sent; all others stay as they are."""
        data = dict(self.validated_data if data is None else data)
        pk, version = data.pop("id", record.pk), data.pop("version", None)
        if record._state.adding:
            record.pk = pk
        elif pk != record.pk:
            raise serializers.ValidationError({"id": ["The id cannot be changed."]})
        elif version is None:
            raise serializers.ValidationError({"version": ["Send the version that you edited."]})
        else:
            record.version = version
        for path, value in self.by_path(data).items():
            field_paths.write(record, path, value)
        return record

    def by_path(self, data: Mapping[str, Any]) -> dict[str, Any]:
        """Return what was sent as `field_paths` names it."""
        values: dict[str, Any] = {}
        for name, value in data.items():
            if name in getattr(self.Meta.model, "weather_slots", ()) and value is not None:
                values |= {f"{name}.{part}": reading for part, reading in value.items()}
            else:
                values[name] = value
        return values


class FindingSerializer(serializers.Serializer[Any]):
    level = serializers.ChoiceField([level.value for level in Level])
    code = serializers.CharField()
    field = serializers.CharField(allow_blank=True)
    message = serializers.CharField()


def sorted_findings(findings: Iterable[Mapping[str, Any]]) -> dict[str, list[Mapping[str, Any]]]:
    found: dict[str, list[Mapping[str, Any]]] = {"warnings": [], "problems": []}
    for finding in findings:
        found["warnings" if finding["level"] == Level.WARNING else "problems"].append(finding)
    return found


class CheckedSerializer(RecordSerializer):
    warnings = serializers.SerializerMethodField()

    @extend_schema_field(FindingSerializer(many=True))
    def get_warnings(self, record: Record) -> list[dict[str, str]]:
        return [asdict(finding) for finding in self.context["evaluations"][record.pk].findings]


class AdoptionSerializer(serializers.Serializer[Any]):
    at = serializers.CharField()
    user = serializers.CharField(allow_blank=True)
    campaign = serializers.UUIDField()
    campaign_name = serializers.CharField()
    network = serializers.UUIDField()
    network_name = serializers.CharField()
    reduction = serializers.UUIDField()
    approved = serializers.BooleanField(help_text="Whether the result was approved then.")
    before = serializers.DictField(help_text="What the station had, by field.")
    after = serializers.DictField()


class StationSerializer(CheckedSerializer):
    adoptions = AdoptionSerializer(many=True, read_only=True)

    class Meta:
        model = Station
        fields = content_of(Station, "adoptions", "warnings")

    def write_into(self, record: Record, data: dict[str, Any] | None = None) -> Record:
        """Coordinates that replace provisional ones are control, unless the request says."""
        assert isinstance(record, Station)
        before = copy.copy(record)
        super().write_into(record, data)
        if "provisional" not in (self.validated_data if data is None else data):
            record.provisional &= not record.replaces_all_of(before)
        return record


class MetReadingSerializer(CheckedSerializer):
    corrected = serializers.SerializerMethodField()

    class Meta:
        model = MetReading
        fields = content_of(
            MetReading, "protocol", "excluded", "exclusion_reason", "corrected", "warnings"
        )

    def get_corrected(self, reading: MetReading) -> dict[str, float | None]:
        return dict(self.context["evaluations"][reading.pk].values)


class WeatherSerializer(Fields):
    """A met reading that is typed with a protocol, whose station and time it takes."""

    id = serializers.UUIDField(read_only=True)

    class Meta:
        model = MetReading
        fields = ["id", *MetReading.TYPED]

    def get_attribute(self, instance: Protocol) -> MetReading | None:
        return instance.weather.get(self.field_name or "")


class ResultSerializer(serializers.Serializer[Any]):
    status = serializers.ChoiceField(Status.choices)
    reduction = serializers.UUIDField(allow_null=True, help_text="The reduction in force.")
    successor = serializers.UUIDField(allow_null=True, help_text="One that waits to be adopted.")
    confirmation = serializers.UUIDField(
        allow_null=True, help_text="A newer one with the approved figures. It has the warnings."
    )
    convention = serializers.CharField(allow_null=True)
    values = serializers.DictField(allow_null=True)
    warnings = FindingSerializer(many=True)
    problems = FindingSerializer(many=True, help_text="What keeps it from being submitted.")


class ProtocolSerializer(RecordSerializer):
    result = serializers.SerializerMethodField()

    REVIEW = ("state", "review_comment", "excluded", "exclusion_reason", "result")

    @extend_schema_field(ResultSerializer)
    def get_result(self, protocol: Protocol) -> dict[str, Any]:
        result, reduction = protocol.result, protocol.result.shown
        findings = result.findings
        # Straight after a save, its checks have the findings before any worker has.
        if reduction is None and (evaluation := self.context["evaluations"].get(protocol.pk)):
            findings = [asdict(finding) for finding in evaluation.findings]
        return {
            "status": result.status,
            "reduction": reduction and reduction.pk,
            "successor": result.successor and result.successor.pk,
            "confirmation": result.confirmation_id,
            "convention": reduction and reduction.convention,
            "values": reduction and reduction.values,
            **sorted_findings(findings),
        }


@cache
def serializer_of(model: type[Record]) -> type[RecordSerializer]:
    """Make a record's serializer from its model."""
    reviewed = issubclass(model, Protocol)
    slots = {
        slot: WeatherSerializer(required=False, allow_null=True)
        for slot in getattr(model, "weather_slots", ())
    }
    fields = content_of(model, *slots, *(ProtocolSerializer.REVIEW if reviewed else ()))
    meta = type("Meta", (), {"model": model, "fields": fields})
    base = ProtocolSerializer if reviewed else RecordSerializer
    # The schema calls a record after its route.
    resource = registry.resource_of(model)
    name = resource.slug.removesuffix("s").title().replace("-", "") if resource else model.__name__
    return type(f"{name}Serializer", (base,), {"Meta": meta, **slots})


class ReductionStepSerializer(serializers.Serializer[Any]):
    section = serializers.CharField()
    key = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    value = serializers.FloatField()
    unit = serializers.CharField(allow_blank=True)
    formula = serializers.CharField(allow_blank=True)
    source = serializers.CharField(allow_blank=True)  # type: ignore[assignment]


class ReductionSerializer(serializers.ModelSerializer[Reduction]):
    protocol = serializers.UUIDField(source="result_id")
    method = serializers.CharField(source="result.method")
    campaign = serializers.UUIDField(source="result.campaign_id")
    in_force = serializers.SerializerMethodField()
    approved = serializers.SerializerMethodField()
    outdated = serializers.SerializerMethodField()
    values = serializers.DictField()
    steps = ReductionStepSerializer(many=True)
    warnings = FindingSerializer(many=True)
    problems = FindingSerializer(many=True)
    sources = serializers.DictField(help_text="By key, each source's name and version, or null.")

    class Meta:
        model = Reduction
        fields = [
            *("id", "protocol", "protocol_version", "method", "campaign", "convention"),
            *("in_force", "approved", "outdated", "complete", "values", "steps", "warnings"),
            *("problems", "sources", "program_version", "fingerprint", "created_at"),
        ]

    def get_in_force(self, reduction: Reduction) -> bool:
        return reduction.pk == (reduction.result.approved_id or reduction.result.latest_id)

    def get_approved(self, reduction: Reduction) -> bool:
        return reduction.pk == reduction.result.approved_id

    def get_outdated(self, reduction: Reduction) -> bool:
        result = reduction.result
        return result.waiting or reduction.pk not in (result.latest_id, result.newest_id)
