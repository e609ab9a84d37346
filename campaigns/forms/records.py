"""The forms of the shared records."""

import copy
from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.db import models

from campaigns import registry
from campaigns.forms.base import REMARKS, RecordForm, Section
from campaigns.forms.fields import number_field
from campaigns.models import (
    Calibration,
    Campaign,
    DerivedConvention,
    Instrument,
    MetReading,
    Record,
    Station,
)
from campaigns.models.base import HeightKind
from campaigns.models.convention import convention_titles
from campaigns.models.station import PARTS
from campaigns.records.permissions import Actor
from reductions.conventions import Convention
from reductions.parameters import Parameter

PROVISIONAL = [
    ("", "control if retyped"),
    ("yes", "provisional"),
    ("no", "control"),
]
PARTLY_RETYPED = (
    "Position and height are provisional together, and only one of them has changed. Choose "
    "“provisional” or “control” for both, or empty the one that you do not know."
)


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
            ("coordinate_system", "latitude_deg", "ellipsoid"),
            hint="Name the system of your control points. For local coordinates, give a latitude.",
        ),
        Section(
            "Heights",
            ("height_kind", "geoid_height_m", "height_datum"),
            hint="Levelled heights and those of control lists are above sea level. Distances in a "
            "grid then need the geoid height: each 6.4 m that is left out costs 1 mm a kilometre. "
            "With ETRS89, WGS 84 or NAD83 it is a GNSS height less the height above sea level: "
            "about 46 m in London, −32 m in New York. In a classical grid, such as LV95 or "
            "Gauss-Krüger, it is near 0.",
        ),
        Section(
            "Units that the crews use",
            ("pressure_unit", "temperature_unit", "length_unit", "angle_unit"),
            hint="Forms start with these. Each reading keeps the unit in which it was typed.",
        ),
        Section("Reduction and review", ("convention", "independent_review")),
    )

    record: Campaign

    def __init__(self, actor: Actor, record: Record, data: Mapping[str, Any] | None = None) -> None:
        super().__init__(actor, record, data)
        self.fields["coordinate_system"].widget.attrs["class"] = "long"
        self.fields["geoid_height_m"].help_text = "Above the system's ellipsoid, to a metre or two."
        if record._state.adding:
            own = Campaign.objects.filter(members__user=actor.user).order_by("-created_at")
            last = own.filter(created_by=actor.user).exclude(office="").first() or own.first()
            self.initial.update(height_kind=HeightKind.SEA_LEVEL, office=last and last.office)
        elif name := self.record.system_name:
            system = self.fields["coordinate_system"]
            system.help_text = f"Now {name}. {system.help_text}"

    def layout(self) -> Sequence[Section]:
        refusals = Section("Calibrations", (), ("refused_calibrations",))
        return self.sections if self.record._state.adding else (*self.sections, refusals)

    def choices(self, field: "models.Field[Any, Any]") -> list[tuple[Any, str]]:
        if field.name == "convention":
            return [(name, name) for name in convention_titles()]
        return super().choices(field)


class StationForm(RecordForm):
    """Shows and takes coordinates as the campaign's system writes them."""

    record: Station
    sections = (
        Section("Station", ("code", "name", "centre")),
        Section("Coordinates", ("east_m", "north_m", "position_accuracy_m", "provisional")),
        Section("Height", ("height_m", "height_kind", "height_accuracy_m", "geoid_height_m")),
        Section("Setting up", (), ("centring_mm", "height_error_mm"), "Errors, for networks"),
        REMARKS,
    )

    def __init__(self, actor: Actor, record: Record, data: Mapping[str, Any] | None = None) -> None:
        super().__init__(actor, record, data)
        self.axes, self.stored = self.record.campaign.axes, copy.copy(self.record)
        for axis, name in enumerate(Station.AXES):
            label, metres = self.axes.names[axis], getattr(record, name)
            self.fields[name] = number_field(self.axes.symbol(axis), label=label, required=False)
            self.initial[name] = None if metres is None else self.axes.typed(axis, metres)
        if self.stored.provisional:
            self.fields["provisional"] = forms.TypedChoiceField(
                label="The coordinates are",
                choices=PROVISIONAL,
                coerce=lambda choice: choice != "no",
                empty_value=None,
                required=False,
                help_text="They are provisional now. Networks hold only control fixed.",
            )
            self.initial["provisional"] = ""

    def choices(self, field: "models.Field[Any, Any]") -> list[tuple[Any, str]]:
        if field.name == "height_kind":
            return [("", "as in the campaign"), *HeightKind.choices]
        return super().choices(field)

    def clean(self) -> dict[str, Any]:
        data, typed = super().clean(), copy.copy(self.stored)
        for axis, name in enumerate(Station.AXES):
            if (value := data.get(name)) == self.initial[name]:
                # What was not retyped keeps every digit that is stored.
                data[name] = getattr(self.stored, name)
            elif value is not None:
                data[name] = self.axes.metres(axis, value) + 0.0
            setattr(typed, name, data.get(name))
        if self.stored.provisional and not self.errors and data["provisional"] is None:
            data["provisional"] = not typed.replaces_all_of(self.stored)
            if data["provisional"] and any(typed.differs(self.stored, part) for part in PARTS):
                self.add_error("provisional", PARTLY_RETYPED)
        return data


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
