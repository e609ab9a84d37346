"""The form of any record: sections of fields, named by their paths."""

from collections import ChainMap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS
from django.db import models

from campaigns.errors import Problems
from campaigns.filters import offered
from campaigns.forms.fields import ParsedField, model_field, parameter_field
from campaigns.forms.grids import BoundGrid, Typed, texts_of
from campaigns.models import CampaignRecord, Instrument, Record, field_paths
from campaigns.models.base import target_of
from campaigns.records.permissions import Actor
from reductions.parameters import Parameter


@dataclass(frozen=True)
class Section:
    """Fields under a title. Those in `more` are folded away until one of them has a value."""

    title: str
    fields: Sequence[str]
    more: Sequence[str] = ()
    more_title: str = "More"
    hint: str = ""
    half: bool = False


REMARKS = Section("Remarks", ("note",))


@dataclass(frozen=True)
class Control:
    """A field as a page shows it. A unit that the user can choose comes from `unit_field`."""

    field: forms.BoundField
    unit: str
    unit_field: str
    # A choice that stands at its default is no reason to unfold a section.
    is_usual: bool = False

    @property
    def text(self) -> str:
        """The value for reading, with its unit; empty if there is none."""
        value, field = self.field.value(), self.field.field
        if value is None or value is False or value == "":
            return ""
        if isinstance(field, forms.ChoiceField):
            return str(dict(field.choices).get(value, value))  # type: ignore[arg-type]
        return "yes" if value is True else f"{value} {self.unit}".strip()


@dataclass(frozen=True)
class BoundSection:
    section: Section
    controls: list[Control]
    more: list[Control]
    grids: list[BoundGrid]
    # Those among `more` that have no rows yet.
    more_grids: list[BoundGrid]

    @property
    def has_values(self) -> bool:
        return bool(self.filled) or any(grid.read_rows for grid in self.grids)

    @property
    def filled(self) -> list[Control]:
        """The controls that have a value, less the units, which stand beside their values."""
        every = self.controls + self.more
        beside = {control.unit_field for control in every}
        return [c for c in every if c.text and c.field.auto_id not in beside]

    @property
    def unfolded(self) -> bool:
        return any(c.field.errors or (c in self.filled and not c.is_usual) for c in self.more)


def _typed_units(field: "models.Field[Any, Any]") -> Mapping[str, tuple[str, Sequence[str]]]:
    assert issubclass(field.model, Record)
    return field.model.typed_units


class RecordForm(forms.Form):
    """Shows `record`, and writes into it what was typed."""

    # Sent with the form, so that a second click stores nothing twice and an old tab nothing over.
    id = forms.UUIDField(widget=forms.HiddenInput)
    version = forms.IntegerField(widget=forms.HiddenInput)
    started_from = forms.CharField(widget=forms.HiddenInput, required=False)

    sections: Sequence[Section] = ()
    # What a new record takes over from the user's last one, and what more if it repeats one.
    carried: ClassVar[Sequence[str]] = ()
    repeated: ClassVar[Sequence[str]] = ()
    # For a field that is taken over, the fields whose change empties it again.
    belongs_to: ClassVar[Mapping[str, Sequence[str]]] = {}
    # For such a grid, the cells that stay while one field does, which a row names: "{end}_station".
    lasting: ClassVar[Mapping[str, tuple[str, Sequence[str]]]] = {}
    # Those of `carried` that a record of another date does not take over.
    for_one_day: ClassVar[Sequence[str]] = ()
    # For a field or a grid's column, the (field, choice) pairs under which it is not offered.
    idle_if: ClassVar[Mapping[str, Sequence[tuple[str, str]]]] = {}
    # A reference that is chosen before the form opens, because `lay_out` needs it.
    asks_first: ClassVar[str] = ""
    # Whether it is saved as a draft while it is typed.
    autosaves: ClassVar[bool] = False
    # Whether a device keeps it, once its campaign has been opened.
    works_offline: ClassVar[bool] = False
    # The browser's own checks would hide the server's clearer messages.
    use_required_attribute = False

    def __init__(self, actor: Actor, record: Record, data: Mapping[str, Any] | None = None) -> None:
        super().__init__(data, initial={"id": record.pk, "version": record.version})
        self.actor, self.record = actor, record
        parameters = self.parameters()
        self.sections = self.layout()
        every = [path for section in self.sections for path in (*section.fields, *section.more)]
        grids = {field.name: field.grid for field in record.grid_fields() if field.name in every}
        self.paths = [path for path in every if path not in grids]
        stored = (texts_of(grid, getattr(record, name), name) for name, grid in grids.items())
        self.typed = Typed(
            data if data is not None else dict(ChainMap(*stored)),
            getattr(record, "campaign_id", None),
            {str(pk) for _, pk in record.references()} if data is None else None,
        )
        self.grids = {name: BoundGrid(grid, name, self.typed) for name, grid in grids.items()}
        for path in self.paths:
            field = field_paths.field_at(type(record), path)
            self.fields[path] = (
                parameter_field(parameters[path])
                if path in parameters
                else model_field(field, self.choices(field))
            )
            needed = {"required": f"{self.fields[path].label}: this is needed."}
            self.fields[path].error_messages = self.fields[path].error_messages | needed
            self.initial[path] = field_paths.read(record, path)
            if self.initial[path] in (None, ""):
                self.initial[path] = self.default(path)

    @classmethod
    def lay_out(cls, record: Any) -> None:
        """Return a new record the rows that its grids usually have."""

    def clean(self) -> dict[str, Any]:
        return self.cleaned_data | {name: grid.parsed() for name, grid in self.grids.items()}

    def is_valid(self) -> bool:
        return super().is_valid() and not self.typed.errors

    @property
    def problems(self) -> Problems:
        """All messages by path, those of the grids too."""
        own = {
            "" if name == NON_FIELD_ERRORS else name: list(map(str, texts))
            for name, texts in self.errors.items()
        }
        return own | self.typed.errors

    def layout(self) -> Sequence[Section]:
        return self.sections

    def parameters(self) -> Mapping[str, Parameter]:
        """Return the parameters behind the paths that lead into JSON fields."""
        return {}

    def default(self, path: str) -> Any:
        """Units start as the campaign's."""
        field = field_paths.field_at(type(self.record), path)
        setting, _ = _typed_units(field).get(field.name, (None, ()))
        return setting and getattr(self.record.campaign, setting)  # type: ignore[attr-defined]

    def choices(self, field: "models.Field[Any, Any]") -> list[tuple[Any, str]]:
        target = target_of(field)
        if target is None or not isinstance(field, models.ForeignKey):
            return []
        rows: models.QuerySet[Any] = offered(target, field.get_limit_choices_to())
        if issubclass(target, CampaignRecord) and isinstance(self.record, CampaignRecord):
            rows = rows.filter(campaign=self.record.campaign_id).exclude(pk=self.record.pk)
        if field.name == self.asks_first and (chosen := getattr(self.record, field.attname)):
            rows = rows.filter(pk=chosen)
        if target is Instrument:
            return self.typed.instruments(rows)
        return [(row.pk, str(row)) for row in rows]

    def typed_record(self) -> Record:
        """Write the form into the record. Call this only if the form is valid."""
        if self.record._state.adding:
            self.record.pk = self.cleaned_data["id"]
        self.record.version = self.cleaned_data["version"]
        for path in (*self.paths, *self.grids):
            field_paths.write(self.record, path, self.cleaned_data[path])
        return self.record

    def refuse(self, problems: Problems) -> None:
        for path, messages in problems.items():
            if path.partition(".")[0] in self.grids:
                self.typed.errors[path] = messages
            else:
                self.add_error(
                    path if path in self.paths else None, forms.ValidationError(messages)
                )

    def _control(self, path: str) -> Control:
        field = self.fields[path]
        stored = field_paths.field_at(type(self.record), path)
        for unit, (_, names) in _typed_units(stored).items():
            if stored.name in names:
                chooser = self[path.removesuffix(stored.name) + unit]
                return Control(self[path], Control(chooser, "", "").text, chooser.auto_id)
        unit = field.unit if isinstance(field, ParsedField) else ""
        return Control(self[path], unit, "", self[path].value() == stored.get_default())

    def bound_sections(self) -> Iterator[BoundSection]:
        for section in self.sections:
            fields, more = (
                [self._control(p) for p in group if p in self.paths]
                for group in (section.fields, section.more)
            )
            grids = [self.grids[p] for p in (*section.fields, *section.more) if p in self.grids]
            unused = [grid for grid in grids if grid.path in section.more and not grid.length]
            used = [grid for grid in grids if all(grid is not other for other in unused)]
            yield BoundSection(section, fields, more, used, unused)

    @property
    def shows_grids(self) -> bool:
        return any(section.grids for section in self.bound_sections())
