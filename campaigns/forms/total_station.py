"""A total station that is entered on the way, in the preview of a file."""

from collections.abc import Mapping
from typing import Any

from django import forms

from campaigns import registry
from campaigns.errors import Invalid
from campaigns.forms.base import Control
from campaigns.forms.fields import TextField, parameter_field
from campaigns.models import Campaign, Instrument, Role
from campaigns.models.instrument import TOTAL_STATION
from campaigns.records.permissions import Actor
from campaigns.records.save import save


class NewTotalStationForm(forms.Form):
    """A code and the values of a data sheet. Left empty, it enters nothing."""

    code = TextField(label="Code or name", max_length=60, help_text="Such as TS16 no. 2.")

    prefix = "new"
    use_required_attribute = False

    def __init__(self, actor: Actor, campaign: Campaign, data: Mapping[str, Any]) -> None:
        names = ("code", *TOTAL_STATION.usual)
        super().__init__(data if any(data.get(f"new-{n}", "").strip() for n in names) else None)
        self.actor, self.campaign = actor, campaign
        self.stored: Instrument | None = None
        every = {p.name: p for p in registry.instrument_kinds[TOTAL_STATION.name].specification}
        self.fields |= {name: parameter_field(every[name]) for name in TOTAL_STATION.usual}
        self.fields["accuracy_arcsec"].label = "Accuracy of angles"

    @property
    def controls(self) -> list[Control]:
        return [Control(field, getattr(field.field, "unit", ""), "") for field in self]

    @property
    def refused(self) -> bool:
        return bool(self.errors)

    def store(self) -> None:
        """Save the instrument, or note why not. One that is stored just so already serves."""
        if not self.is_valid():
            return
        self.actor.require(Role.OBSERVER, self.campaign.pk)
        data = {name: value for name, value in self.cleaned_data.items() if value is not None}
        own = {"kind": TOTAL_STATION.name, "code": data.pop("code"), "specification": data}
        try:
            self.stored = (
                Instrument.objects.filter(keeper=self.campaign, **own).first()
                or save(self.actor, Instrument(keeper=self.campaign, **own)).record
            )
        except Invalid as invalid:
            for path, messages in invalid.problems.items():
                self.add_error(path.rpartition(".")[2], forms.ValidationError(messages))
