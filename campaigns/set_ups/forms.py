"""The forms in which a set-up is typed, and corrected."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import Any
from uuid import UUID

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS

from campaigns import registry
from campaigns.errors import Problems
from campaigns.formats import values
from campaigns.forms.base import BoundSection, Control, Section
from campaigns.forms.fields import ParsedField, TextField, model_field, number_field
from campaigns.forms.grids import BoundGrid, Typed
from campaigns.models import Campaign, Instrument, Station, field_paths
from campaigns.models.base import ANGLE_UNITS, LENGTH_UNITS
from campaigns.models.instrument_names import InstrumentNames
from campaigns.set_ups import finding
from campaigns.set_ups.entering import NAMED, SHOTS
from campaigns.set_ups.parts import CONSTANT, HEIGHT, ON_BOARD, PRISM, REFLECTOR, TARGET
from campaigns.set_ups.summary import Summary, Target, common
from reductions.units import LENGTH

CODE_LENGTH = Station._meta.get_field("code").max_length
AS_THEY_ARE = "several"


def _code(label: str) -> forms.Field:
    needed = {"required": f"{label}: this is needed."}
    widget = forms.TextInput({"list": "codes", "class": "text", "autocomplete": "off"})
    return TextField(label=label, max_length=CODE_LENGTH, widget=widget, error_messages=needed)


def _date() -> forms.Field:
    return ParsedField(values.date, {"placeholder": "YYYY-MM-DD"}, label="Date", required=False)


def _metres(text: str) -> float:
    """Read a height in metres, or in the unit that follows it."""
    for key, unit in sorted(LENGTH.items(), key=lambda item: -len(item[0])):
        if (bare := text.lower().replace(" ", "")).endswith(key):
            return round(unit.to_core(values.number(bare.removesuffix(key))), 9)
    return values.number(text)


def _height(label: str, hint: str = "") -> forms.Field:
    field = number_field("m", label=label, required=False, help_text=hint)
    field.parse = _metres
    return field


def _options(campaign: UUID, chosen: Collection[str] | None, *kinds: str) -> list[tuple[str, str]]:
    fitting = Instrument.objects.filter(kind__in=registry.kinds_serving_as(*kinds))
    ordered = sorted(fitting, key=lambda instrument: not instrument.has_parts)
    options = InstrumentNames(campaign).options(ordered, chosen)
    return [("", "–"), *((str(pk), title) for pk, title in options)]


def _choice(label: str, options: Sequence[tuple[str, str]], hint: str = "") -> forms.Field:
    return forms.ChoiceField(label=label, choices=options, required=False, help_text=hint)


class SectionedForm(forms.Form):
    """A form of no single record, which `record_form.html` shows as it does those."""

    use_required_attribute = False
    sections: Sequence[Section] = ()
    grids: Mapping[str, BoundGrid] = {}

    @property
    def problems(self) -> Problems:
        return {
            "" if name == NON_FIELD_ERRORS else name: list(map(str, texts))
            for name, texts in self.errors.items()
        }

    def refuse(self, problems: Problems) -> None:
        for path, messages in problems.items():
            self.add_error(path if path in self.fields else None, forms.ValidationError(messages))

    def _controls(self, names: Sequence[str]) -> list[Control]:
        own = (name for name in names if name in self.fields)
        return [Control(self[name], getattr(self.fields[name], "unit", ""), "") for name in own]

    def bound_sections(self) -> Iterator[BoundSection]:
        for section in self.sections:
            grids = [self.grids[name] for name in section.fields if name in self.grids]
            fields, more = self._controls(section.fields), self._controls(section.more)
            if fields or more or grids:
                yield BoundSection(section, fields, more, grids, [])


class NewSetUpForm(SectionedForm):
    sections = (
        Section(
            "Set-up",
            ("station", "instrument_height", "instrument", "date", "angle_unit", "length_unit"),
            ("time", "distance_meter", "reflector", "raw_air", "raw_prism"),
            "Time, and distances that the instrument has not corrected",
            hint="Distances count as corrected on the instrument, for the air and the prism.",
        ),
        Section("Shots", ("shots",)),
    )
    shows_grids = True

    def __init__(self, campaign: Campaign, data: Mapping[str, Any] | None) -> None:
        super().__init__(data)
        self.typed = Typed(data or {}, campaign.pk)
        self.grids = {"shots": BoundGrid(SHOTS, "shots", self.typed)}
        chosen = None if self.is_bound else ()
        options = {
            name: _options(campaign.pk, chosen, *kinds) for name, (_, kinds) in NAMED.items()
        }
        self.fields = {
            "station": _code("Station"),
            "instrument_height": number_field("", label="Instrument height", required=False),
            "instrument": _choice("Instrument", options["instrument"]),
            "date": _date(),
            "angle_unit": _choice("Angles in", ANGLE_UNITS),
            "length_unit": _choice("Lengths and heights in", LENGTH_UNITS),
            "time": ParsedField(values.clock_time, {}, label="Time", required=False),
            "distance_meter": _choice(
                "Distance meter", options["distance_meter"], "If it is entered apart."
            ),
            "reflector": _choice("Reflector", options["reflector"]),
            "raw_air": forms.BooleanField(label="Correct them from the met log", required=False),
            "raw_prism": forms.BooleanField(label="Add the reflector's constant", required=False),
        }
        own = Instrument.objects.filter(keeper=campaign, retired=False)
        usual = common([instrument.pk for instrument in own if instrument.has_parts])
        self.initial = {name: getattr(campaign, name) for name in ("angle_unit", "length_unit")}
        self.initial["instrument"] = usual

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        data["ppm_applied"] = not data.pop("raw_air")
        data["prism_constant_applied"] = not data.pop("raw_prism")
        return data | {"shots": self.grids["shots"].parsed()}

    def is_valid(self) -> bool:
        return super().is_valid() and not self.typed.errors

    @property
    def problems(self) -> Problems:
        return super().problems | self.typed.errors

    def refuse(self, problems: Problems) -> None:
        self.typed.errors |= {p: texts for p, texts in problems.items() if p.startswith("shots")}
        super().refuse({p: texts for p, texts in problems.items() if p not in self.typed.errors})


class FileCorrectionForm(SectionedForm):
    """Shows what is stored, where all protocols agree. Only what is changed in it is corrected."""

    targets: Sequence[Target] = ()

    def __init__(self, summary: Summary, data: Mapping[str, Any] | None) -> None:
        super().__init__(data)
        kinds = [part.instrument_kind for part, own in summary.protocols if own]
        instruments = {protocol.instrument_id for protocol in summary.every}
        named = {str(pk) for protocol in summary.every for _, pk in protocol.references()}
        offered = partial(_options, summary.every[0].campaign_id, named)
        mixed = [(AS_THEY_ARE, "as they are")] * (len(instruments) > 1)
        self.fields = {
            "seen": forms.CharField(widget=forms.HiddenInput, required=False),
            "instrument": _choice("Instrument", [*mixed, *offered(*kinds)]),
            "date": _date(),
            "comment": TextField(
                label="Reason",
                required=False,
                max_length=1000,
                widget=forms.TextInput({"class": "long"}),
            ),
            "merge": forms.BooleanField(label="Set-ups may merge", required=False),
        }
        self.initial = {
            "seen": summary.found.seen,
            "instrument": AS_THEY_ARE if mixed else str(instruments.pop() or ""),
            "date": common([protocol.date for protocol in summary.every]),
        }
        self._add_own(summary, offered("reflector"))
        hint = "Give the right constant. That which was set on the instrument is taken out."
        self.sections = (
            Section("All shots", ("station", "instrument_height_m", "instrument", "date")),
            Section("The prism of all targets", PRISM, hint=hint),
            Section("Setting up", (), list(summary.settings), "Errors, for networks"),
            Section("Correction", ("comment", "merge")),
        )

    def _add_own(self, summary: Summary, reflectors: list[Any]) -> None:
        self._add_prism("", dict.fromkeys(PRISM), reflectors)

    def _add_prism(self, prefix: str, now: Mapping[str, Any], options: list[Any]) -> None:
        self.fields |= {
            prefix + CONSTANT: number_field("mm", label="Right prism constant", required=False),
            prefix + ON_BOARD: number_field("mm", label="Set on the instrument", required=False),
        }
        if len(options) > 1:
            self.fields[prefix + REFLECTOR] = _choice("Reflector", options)
        self.initial.update({prefix + name: now[name] for name in (CONSTANT, ON_BOARD)})
        self.initial[prefix + REFLECTOR] = str(now[REFLECTOR] or "")

    def changes(self) -> dict[str, Any]:
        """Return what was changed, by the keys of the API."""
        heights = Counter(target.station.pk for target in self.targets)
        targets: list[dict[str, Any]] = [
            {TARGET: t.station.pk}
            | ({"at_height_m": t.height} if heights[t.station.pk] > 1 else {})
            for t in self.targets
        ]
        changes: dict[str, Any] = {"targets": targets}
        for path, value in self.cleaned_data.items():
            if path in ("seen", "comment", "merge") or value == self.initial[path]:
                continue
            *row, name = path.split(".")
            if name in ("instrument", REFLECTOR):
                value = UUID(value) if value else None
            (targets[int(row[1])] if row else changes)[name] = value
        return changes


class CorrectionForm(FileCorrectionForm):
    """A set-up also has its station, its height, its errors and its targets."""

    def _add_own(self, summary: Summary, reflectors: list[Any]) -> None:
        found, self.targets = summary.found, summary.targets
        assert isinstance(found, finding.Found)
        self.fields["station"] = _code("Station")
        self.fields["instrument_height_m"] = _height("Instrument height", "Or like 5.44 ft.")
        self.initial["station"] = found.station.code
        self.initial["instrument_height_m"] = found.key.instrument_height
        self.initial.update(summary.settings)
        for method, part in finding.parts():
            for name in (name for name in part.settings if name in self.initial):
                self.fields[name] = model_field(field_paths.field_at(method.model, name), [])
        if prisms := [target.prism for target in self.targets if target.prism]:
            self._add_prism("", {n: common([p[n] for p in prisms]) for n in PRISM}, reflectors)
        for place, target in enumerate(self.targets):
            prefix = f"targets.{place}."
            self.fields[f"{prefix}code"] = _code("Name")
            self.fields[prefix + HEIGHT] = _height("Height")
            self.initial[f"{prefix}code"] = target.station.code
            self.initial[prefix + HEIGHT] = target.height and round(target.height, 4)
            if target.prism:
                self._add_prism(prefix, target.prism, reflectors)
            for name in (f"{prefix}{column}" for column in ("code", HEIGHT, *PRISM)):
                if field := self.fields.get(name):
                    field.widget.attrs["aria-label"] = f"{field.label} of {target.station.code}"

    @property
    def columns(self) -> list[str]:
        """Those of the targets' table."""
        used = {name.rpartition(".")[2] for name in self.fields if name.startswith("targets.")}
        return [name for name in ("code", HEIGHT, *PRISM) if name in used]

    @property
    def rows(self) -> Iterator[tuple[Target, list[Control | None]]]:
        columns = self.columns
        for place, target in enumerate(self.targets):
            cells = (self._controls([f"targets.{place}.{name}"]) for name in columns)
            yield target, [cell[0] if cell else None for cell in cells]

    @property
    def headers(self) -> list[Control]:
        rows = [cells for _, cells in self.rows]
        return [next(filter(None, column)) for column in zip(*rows, strict=True)]
