"""Form fields that read what people type, made from model fields and parameters."""

import datetime as dt
from collections.abc import Callable
from typing import Any

from django import forms
from django.db import models
from django.utils.text import capfirst

from campaigns.documents.numbers import SYMBOLS
from campaigns.formats import values
from reductions.parameters import Parameter


class ParsedField(forms.CharField):
    """Text that `parse` turns into a value. A refusal names the field and keeps the text."""

    unit = ""

    def __init__(self, parse: Callable[[str], Any], attrs: dict[str, str], **options: Any) -> None:
        super().__init__(widget=forms.TextInput(attrs | {"autocomplete": "off"}), **options)
        self.parse = parse

    def clean(self, value: Any) -> Any:
        text = super().clean(value)
        try:
            return self.parse(text) if text else None
        except ValueError as error:
            raise forms.ValidationError(f"{self.label}: {error}") from None

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, dt.date):
            return value.isoformat()
        return values.plain(value) if isinstance(value, float | int) else value


class TextField(forms.CharField):
    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")


def number_field(unit: str, **options: Any) -> ParsedField:
    # Not type="number", which drops a decimal comma in some browsers, without a word.
    field = ParsedField(values.number, {"class": "number", "spellcheck": "false"}, **options)
    field.unit = unit
    return field


def parameter_field(parameter: Parameter) -> forms.Field:
    options: dict[str, Any] = {
        "label": parameter.label,
        "help_text": parameter.hint,
        "required": parameter.required,
    }
    if parameter.choices:
        return forms.ChoiceField(choices=[("", "–"), *parameter.choices.items()], **options)
    return number_field(parameter.unit, **options)


def model_field(field: "models.Field[Any, Any]", choices: list[tuple[Any, str]]) -> forms.Field:
    """Make the form field for a model field; `choices` are the records a reference may name."""
    options: dict[str, Any] = {
        "label": capfirst(field.verbose_name),
        "help_text": field.help_text,
        "required": not field.blank,
    }
    if isinstance(field, models.ForeignKey):
        choices = [("", "–"), *choices]
        coerce = field.target_field.to_python
        return forms.TypedChoiceField(choices=choices, coerce=coerce, empty_value=None, **options)
    if choices or field.choices:
        return forms.ChoiceField(choices=choices or field.flatchoices, **options)
    if isinstance(field, models.BooleanField):
        return forms.BooleanField(label=options["label"], help_text=field.help_text, required=False)
    if isinstance(field, models.FloatField):
        return number_field(SYMBOLS.get(field.name.rpartition("_")[2], ""), **options)
    if isinstance(field, models.IntegerField):
        return ParsedField(values.whole_number, {"class": "number"}, **options)
    if isinstance(field, models.DateField):
        return ParsedField(values.date, {"placeholder": "YYYY-MM-DD"}, **options)
    if field.name == "time":
        return TextField(
            widget=forms.TextInput({"placeholder": "HH:MM", "class": "time"}),
            label="Time",
            required=False,
        )
    if isinstance(field, models.TextField):
        return TextField(widget=forms.Textarea({"rows": 2}), **options)
    long = (field.max_length or 0) >= 200
    return TextField(widget=forms.TextInput({"class": "long"} if long else {}), **options)
