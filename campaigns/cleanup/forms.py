"""What the user says before records are moved, merged or changed."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from django import forms

from campaigns.cleanup import changing
from campaigns.forms.base import Control
from campaigns.forms.fields import ParsedField, TextField
from campaigns.models import Campaign, Record, Role, Station, field_paths
from campaigns.records.permissions import Actor
from campaigns.registry import Resource

VALUES_SHOWN = 5


class Details(forms.Form):
    """The details of an act. Until they are valid, its page only asks for them."""

    use_required_attribute = False

    @property
    def controls(self) -> list[Control]:
        return [Control(field, getattr(field.field, "unit", ""), "") for field in self]


class MoveForm(Details):
    def __init__(self, actor: Actor, source: Campaign, data: Mapping[str, Any]) -> None:
        super().__init__(data if "to" in data else None)
        others = actor.campaigns().exclude(pk=source.pk)
        self.campaigns = {str(c.pk): c for c in others if actor.has(Role.OBSERVER, c.pk)}
        self.fields["to"] = forms.ChoiceField(
            label="To the campaign",
            choices=[("", "–"), *((pk, one.name) for pk, one in self.campaigns.items())],
            help_text="One that is open, and in which you are at least an observer.",
            error_messages={"required": "Choose a campaign."},
        )

    @property
    def target(self) -> Campaign:
        return self.campaigns[self.cleaned_data["to"]]


class MergeForm(Details):
    into = TextField(
        label="The station that stays",
        help_text="Its code.",
        widget=forms.TextInput({"list": "codes", "autocomplete": "off"}),
        error_messages={"required": "Type the code of the other station."},
    )

    def __init__(self, station: Station, data: Mapping[str, Any]) -> None:
        super().__init__(data if "into" in data else None)
        self.others = Station.objects.filter(campaign=station.campaign_id).exclude(pk=station.pk)

    def clean_into(self) -> Station:
        if found := self.others.filter(code=(code := self.cleaned_data["into"])).first():
            return found
        raise forms.ValidationError(f"The campaign has no other station “{code}”.")


class ChangeForm(Details):
    """Asks for a field of the records' own form, and then for its value."""

    def __init__(
        self, actor: Actor, resource: Resource, records: Sequence[Record], data: Mapping[str, Any]
    ) -> None:
        self.records, self.path = records, data.get("field", "")
        own = resource.form(actor, records[0])
        # A value that was typed for another field is never taken for this one.
        super().__init__(data if data.get("asked") == self.path else None)
        paths = [path for path in own.paths if changing.may_share(resource, path)]
        groups = [
            (s.title, [(p, own.fields[p].label) for p in (*s.fields, *s.more) if p in paths])
            for s in own.sections
        ]
        self.fields["field"] = forms.ChoiceField(
            label="Field",
            choices=[("", "–"), *(group for group in groups if group[1])],
            initial=self.path,
            widget=forms.Select({"data-sends": ""}),
            error_messages={"required": "Choose a field."},
        )
        if self.path in paths:
            self.fields["value"] = self._value_field(own.fields[self.path])

    def _value_field(self, field: forms.Field) -> forms.Field:
        units = changing.units_of(self.records, self.path)
        if isinstance(field, ParsedField) and units:
            field.unit = " or ".join(units)
        titles = dict(getattr(field, "choices", ())) | {True: "yes", False: "no"}
        values = Counter(field_paths.read(record, self.path) for record in self.records)
        found = [
            f"{self._worded(field, titles, value)} ({count})"
            for value, count in values.most_common(VALUES_SHOWN)
        ]
        field.help_text = f"Now: {', '.join(found)}{' and others' * (len(values) > len(found))}."
        return field

    @staticmethod
    def _worded(field: forms.Field, titles: Mapping[Any, str], value: Any) -> str:
        if value in (None, ""):
            return "empty"
        if isinstance(value, bool) or hasattr(field, "choices"):
            return str(titles.get(value, "another"))
        return str(field.prepare_value(value))[:40]

    @property
    def values(self) -> dict[str, Any]:
        return {self.path: self.cleaned_data["value"]}
