"""Blank sheets that follow a programme: sets with circle settings, or all combinations."""

import re
from collections.abc import Mapping
from typing import Any

from django import forms

from campaigns.documents import Table, Text
from campaigns.models import Station
from campaigns.models.base import ANGLE_UNITS
from campaigns.report.sheets import Plan, SheetForm
from reductions.angles import programmes
from reductions.angles.notation import NOTATIONS
from reductions.units import ARCSECOND, DEGREE, GON, MILLIGON

MOST_SETS, MOST_TARGETS, MOST_COMBINED = 48, 40, 12
LARGEST_DRUM_ARCSEC, LARGEST_DRUM_MGON = 3600, 1000
ONE_DRUM = "Give the drum's turn in seconds or in mgon, not in both."


def circle_settings(wishes: Mapping[str, Any], unit: str) -> list[dict[str, Any]]:
    drum = (wishes.get("drum_arcsec") or 0) * ARCSECOND + (wishes.get("drum_mgon") or 0) * MILLIGON
    return [
        {
            "set": number,
            "setting_gon": setting / GON,
            "setting_deg": setting / DEGREE,
            "text": NOTATIONS[unit].spell(setting),
        }
        for number, setting in enumerate(programmes.circle_settings(wishes["sets"], drum), 1)
    ]


class StationSheetForm(SheetForm):
    station = forms.CharField(required=False, help_text="Its code.")
    targets = forms.CharField(required=False, help_text="Codes, clockwise, with commas between.")
    unit = forms.ChoiceField(choices=[("", "the campaign's"), *ANGLE_UNITS], required=False)

    most_targets = MOST_TARGETS

    def _station(self, code: str) -> Station:
        if found := Station.objects.filter(campaign=self.campaign, code=code).first():
            return found
        raise forms.ValidationError(f"There is no station “{code}”. Enter or import it first.")

    def clean_station(self) -> Station | None:
        return self._station(code) if (code := self.cleaned_data["station"]) else None

    def clean_targets(self) -> list[Station]:
        text = self.cleaned_data["targets"]
        codes = [
            code.strip() for code in re.split(";" if ";" in text else ",", text) if code.strip()
        ]
        if len(codes) > self.most_targets:
            raise forms.ValidationError(f"A sheet holds at most {self.most_targets} targets.")
        targets = [self._station(code) for code in codes]
        if (station := self.cleaned_data.get("station")) in targets:
            raise forms.ValidationError(f"{station} is the station itself.")
        return targets

    def plan(self, record: Any) -> Plan:
        record.angle_unit = self.cleaned_data["unit"] or self.campaign.angle_unit
        if station := self.cleaned_data["station"]:
            record.station = station
        return super().plan(record)


class SetSheetForm(StationSheetForm):
    sets = forms.IntegerField(
        min_value=1, max_value=MOST_SETS, required=False, help_text="Gives the circle settings."
    )
    drum_arcsec = forms.FloatField(
        label="Turn of the micrometer (″)",
        min_value=0,
        max_value=LARGEST_DRUM_ARCSEC,
        required=False,
        help_text="Empty if there is none.",
    )
    drum_mgon = forms.FloatField(
        label="Or in mgon", min_value=0, max_value=LARGEST_DRUM_MGON, required=False
    )

    field_order = ["station", "targets", "sets", "unit", "drum_arcsec", "drum_mgon"]

    def clean(self) -> None:
        if self.cleaned_data.get("drum_arcsec") and self.cleaned_data.get("drum_mgon"):
            self.add_error("drum_mgon", ONE_DRUM)

    def plan(self, record: Any) -> Plan:
        plan, wishes = super().plan(record), self.cleaned_data
        count = wishes["sets"] or self.block_count
        pointings = [{"target": str(target.pk)} for target in wishes["targets"]]
        record.sets, plan.rows["sets"] = [{"pointings": pointings}] * count, count
        if wishes["sets"]:
            settings = circle_settings(wishes, record.angle_unit)
            rows = [[str(setting["set"]), setting["text"]] for setting in settings]
            plan.blocks.append(Table(["Set", "Circle on the first target, in face I"], rows))
            plan.notes = {f"sets.{n}": f": circle at {row[1]}" for n, row in enumerate(rows)}
        return plan


class CombinationSheetForm(StationSheetForm):
    repeats = forms.IntegerField(
        label="Measurements of each angle", min_value=1, max_value=MOST_SETS, required=False
    )

    field_order = ["station", "targets", "repeats", "unit"]
    most_targets = MOST_COMBINED

    def clean_targets(self) -> list[Station]:
        targets = super().clean_targets()
        if len(targets) == 1 or len(set(targets)) < len(targets):
            raise forms.ValidationError("Give two targets or more, and each once.")
        return targets

    def plan(self, record: Any) -> Plan:
        plan, targets = super().plan(record), self.cleaned_data["targets"]
        repeats = plan.rows["measurements"] = self.cleaned_data["repeats"] or self.row_count
        record.angles = [
            {"from_target": str(targets[left].pk), "to_target": str(targets[right].pk)}
            for left, right in programmes.all_combinations(len(targets))
        ]
        if targets:
            weight = programmes.adjusted_angle_weight(len(targets), repeats)
            words = f"Angles: {len(record.angles)}. Measurements of each: {repeats}."
            plan.blocks.append(Text(f"{words} An adjusted angle weighs {weight:g} measurements."))
        return plan
