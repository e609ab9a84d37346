"""The forms of set-ups, evenings, transfers and baselines."""

from itertools import pairwise
from typing import Any

from campaigns.forms.base import REMARKS, RecordForm, Section
from campaigns.interferometry.models import InterferometerObservation
from campaigns.models.grids import filled


class SetupForm(RecordForm):
    sections = (
        Section(
            "Set-up",
            ("code", "height_m", "gauge", "compensator", "filter_wavelength_um"),
            ("own_chains_to_m",),
        ),
        Section("Pillars and mirrors", ("pillars",)),
        Section("Thermometers", ("thermometers",)),
        Section(
            "Its place in a baseline",
            ("baseline", "zero_station_m", "descending", "zero_above_mark_m", "mark_above_datum_m"),
            ("levelling_error_mm", "mean_air_c", "mean_pressure", "pressure_unit"),
            "Levelling and mean air",
        ),
        REMARKS,
    )


class EveningForm(RecordForm):
    sections = (
        Section(
            "Evening",
            ("setup", "date", "pressure", "pressure_unit", "barometer"),
            ("label", "time"),
        ),
        Section("Observations", ("observations",)),
        Section("Centring", ("centring",)),
        Section("Without raw readings", ("stage_results",)),
        REMARKS,
    )
    carried = ("pressure_unit", "barometer")
    asks_first = "setup"
    autosaves = works_offline = True

    @classmethod
    def lay_out(cls, record: InterferometerObservation) -> None:
        """Inward to the gauge, and out again; a second observer repeats the short stages."""
        setup = record.setup
        stages = list(pairwise(setup.ladder[1:]))
        short = [stage for stage in stages if stage[1] <= setup.own_chains_to]
        positions = sorted(row["position_m"] for _, row in filled(setup.thermometers, "position_m"))

        def observation(middle: float, far: float, direction: str, observer: str) -> dict[str, Any]:
            row: dict[str, Any] = {"middle_mirror_m": middle, "far_mirror_m": far}
            row |= {"direction": direction, "observer": observer}
            row["thermometers"] = [
                {"position_m": at} for at in positions or (0, middle, far) if at <= far
            ]
            if middle == setup.ladder[1]:
                row["gauge_looks"] = [{"look": "before"}, {"look": "after"}]
            return row

        programme = (
            (stages[::-1], "inward", "first"),
            (short, "outward", "first"),
            (short[::-1], "inward", "second"),
            (short, "outward", "second"),
            (stages[len(short) :], "outward", "first"),
        )
        record.observations = [
            observation(*stage, *crew) for some, *crew in programme for stage in some
        ]
        record.centring = [{"mirror_m": at} for at in (0, *setup.ladder[2:])]


class TransferForm(RecordForm):
    sections = (
        Section(
            "Transfer",
            ("setup", "date", "mark", "mirror_m", "centring_mm", "method"),
            ("label", "time"),
        ),
        Section(
            "From directions",
            (
                "h_side",
                "h_to_mirror_m",
                "h_to_mark_m",
                "h2_to_mirror_m",
                "sighted_m",
                "error_at_h_cc",
                "error_at_mirror_cc",
                "series",
            ),
        ),
        Section("Or known only by its result", ("mirror_minus_mark_um", "error_um")),
        REMARKS,
    )
    carried = ("setup", "method", "error_at_h_cc", "error_at_mirror_cc")


class BaselineForm(RecordForm):
    sections = (
        Section(
            "Baseline", ("label", "date"), hint="Each set-up says to which baseline it belongs."
        ),
        Section("Buried marks", ("marks",)),
        REMARKS,
    )
