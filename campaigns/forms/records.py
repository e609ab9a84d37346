"""The forms of the shared records."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import models

from campaigns import registry
from campaigns.forms.base import REMARKS, RecordForm, Section
from campaigns.models import Calibration, DerivedConvention, Instrument, MetReading
from campaigns.models.base import HeightKind
from campaigns.models.convention import convention_titles
from reductions.conventions import Convention
from reductions.parameters import Parameter


def weather_section(title: str, prefix: str = "", **options: Any) -> Section:
    usual = ("pressure", "pressure_unit", "dry", "wet", "humidity_percent")
    rarer = ("temperature_unit", "psychrometer_dry", "vapour", "vapour_unit", "vapour_assumed")
    more = [prefix + name for name in (*MetReading.SENSORS, *rarer)]
    return Section(
        title, [prefix + name for name in usual], more, "Sensors and other readings", **options
    )


def weather_carried(prefix: str = "") -> list[str]:
    names = (*MetReading.SENSORS, "pressure_unit", "temperature_unit", "vapour_unit")
    return [prefix + name for name in names]


class CampaignForm(RecordForm):
    sections = (
        Section("Campaign", ("name", "office", "time_zone", "description")),
        Section(
            "Earth",
            (
                *("ellipsoid", "latitude_deg", "coordinate_system"),
                *("height_kind", "geoid_height_m", "height_datum"),
            ),
            hint="Give a latitude, a coordinate system, or both.",
        ),
        Section(
            "Units that the crews use",
            ("pressure_unit", "temperature_unit", "length_unit", "angle_unit"),
            hint="Forms start with these. Each reading keeps the unit in which it was typed.",
        ),
        Section("Reduction and review", ("convention", "independent_review")),
    )

    def layout(self) -> Sequence[Section]:
        refusals = Section("Calibrations", (), ("refused_calibrations",))
        return self.sections if self.record._state.adding else (*self.sections, refusals)

    def choices(self, field: "models.Field[Any, Any]") -> list[tuple[Any, str]]:
        if field.name == "convention":
            return [(name, name) for name in convention_titles()]
        return super().choices(field)


class StationForm(RecordForm):
    sections = (
        Section("Station", ("code", "name", "centre")),
        Section("Coordinates", ("east_m", "north_m", "position_accuracy_m", "provisional")),
        Section("Height", ("height_m", "height_kind", "height_accuracy_m", "geoid_height_m")),
        Section("Setting up", (), ("centring_mm", "height_error_mm"), "Errors, for networks"),
        REMARKS,
    )

    def choices(self, field: "models.Field[Any, Any]") -> list[tuple[Any, str]]:
        if field.name == "height_kind":
            return [("", "as in the campaign"), *HeightKind.choices]
        return super().choices(field)


class MetReadingForm(RecordForm):
    sections = (
        Section("Where and when", ("station", "date", "time")),
        weather_section("Readings", hint="Give the humidity in one way only."),
        REMARKS,
    )
    carried = ("station", *weather_carried())
    works_offline = True


class InstrumentForm(RecordForm):
    record: Instrument

    def choices(self, field: "models.Field[Any, Any]") -> list[tuple[Any, str]]:
        if field.name != "keeper":
            return []
        own = {campaign.pk: campaign.name for campaign in self.actor.campaigns()}
        present = {self.record.keeper_id: "another campaign"} if self.record.keeper_id else {}
        return list((present | own).items())

    def parameters(self) -> Mapping[str, Parameter]:
        kind = registry.instrument_kinds[self.record.kind]
        return {f"specification.{parameter.name}": parameter for parameter in kind.specification}

    def layout(self) -> Sequence[Section]:
        paths = list(self.parameters())
        usual = [f"specification.{n}" for n in registry.instrument_kinds[self.record.kind].usual]
        rare = [path for path in paths if usual and path not in usual]
        more = "Zenith angles, and distances that the instrument has not corrected"
        data = [Section("Data", usual or paths, rare, more)] if paths else []
        return [
            Section(self.record.kind_title, ("code", "name", "serial_number", "keeper")),
            *data,
            REMARKS,
        ]


class CalibrationForm(RecordForm):
    record: Calibration

    def parameters(self) -> Mapping[str, Parameter]:
        kind = registry.instrument_kinds[self.record.instrument.kind]
        return {f"values.{parameter.name}": parameter for parameter in kind.calibration}

    def layout(self) -> Sequence[Section]:
        kinds = registry.instrument_kinds
        hint = "Leave these empty to keep those of the earlier calibration in force."
        by_part = [
            Section(kinds[n].title, [f"values.{p.name}" for p in kinds[n].calibration], hint=hint)
            for n in reversed(kinds[self.record.instrument.kind].parts)
        ]
        return [
            Section("Calibration", ("valid_from", "valid_until", "certificate")),
            *(by_part or [Section("Values", list(self.parameters()))]),
            Section("Remarks", ("note", "withdrawn")),
        ]


class ConventionForm(RecordForm):
    """Shows every part with its value, and keeps those that differ from the base."""

    record: DerivedConvention

    def parameters(self) -> Mapping[str, Parameter]:
        return {f"changes.{name}": part for name, part in registry.parts.items()}

    def layout(self) -> Sequence[Section]:
        parts = self.parameters()
        return [
            Section("Convention", ("name", "title"), hint="Once saved, it can never be changed."),
            Section("Formulas", [path for path, part in parts.items() if part.choices]),
            Section("Constants", [path for path, part in parts.items() if not part.choices]),
        ]

    def default(self, path: str) -> Any:
        part = registry.parts.get(path.removeprefix("changes."))
        return part and Convention(self.record.base).value(part)

    def typed_record(self) -> DerivedConvention:
        super().typed_record()
        base = Convention(self.record.base).values(registry.parts.values())
        self.record.changes = {n: v for n, v in self.record.changes.items() if v != base[n]}
        return self.record
