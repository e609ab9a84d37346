"""The forms of networks, plans, clearances and given observations."""

from typing import Any

from django.db import models

from campaigns.filters import offered
from campaigns.forms.base import REMARKS, RecordForm, Section
from campaigns.models import Instrument
from campaigns.networks.models import NetworkPlan
from campaigns.networks.models.adjustment import IDLE_IF
from campaigns.networks.models.weights import SET_UPS, STATED
from campaigns.networks.proposing import propose


class WeightedForm(RecordForm):
    def default(self, path: str) -> Any:
        if path == "weights":
            return SET_UPS if self.record._state.adding else STATED
        return super().default(path)

    def choices(self, field: "models.Field[Any, Any]") -> list[tuple[Any, str]]:
        return list(field.flatchoices) if field.name == "weights" else super().choices(field)


class NetworkForm(WeightedForm):
    sections = (
        Section(
            "Network",
            ("label", "dimension", "takes", "sets_aside"),
            ("estimate_scale", "estimate_constant", "a_priori", "confidence_percent", "date"),
        ),
        Section("Observations", ("from_date", "to_date", "choice")),
        Section(
            "Datum",
            ("holds_known", "datum"),
            ("on_the_ground", "plane_height_m", "refraction_coefficient", "cartesian"),
            "The earth",
        ),
        Section(
            "Weights",
            ("weights", "centring_mm", "height_error_mm", "factors"),
            (
                *("lateral_arcsec_per_km", "refraction_error"),
                *("repeats", "side_errors", "published_means"),
            ),
            "Long lines",
            "Standard deviations. A station or a set-up may state its own.",
        ),
        Section("Traverses", ("traverses",)),
        Section("Wanted sides", ("sides",)),
        Section("Base closures", ("closures",)),
        REMARKS,
    )
    idle_if = IDLE_IF

    @classmethod
    def lay_out(cls, record: Any) -> None:
        propose(record)


class GivenObservationForm(RecordForm):
    sections = (
        Section(
            "Observation",
            ("kind", "from_station", "to_station", "date"),
            ("label", "instrument", "month", "instrument_height_m", "target_height_m"),
        ),
        Section("A length or coordinate", ("length_m", "uncertainty_mm", "side_mean")),
        Section(
            "Or an angle",
            ("angle_gon", "uncertainty_cc", "set_name"),
            ("angle_deg", "angle_dms", "uncertainty_arcsec", "backsight"),
        ),
        Section("Correlations", (), ("place_in_set", "correlations"), "With others of its set"),
        REMARKS,
    )
    carried = ("kind", "instrument", "set_name")


class NetworkPlanForm(WeightedForm):
    sections = (
        Section(
            "Plan",
            ("label",),
            ("date",),
            hint="Add the proposed stations under Stations first; coordinates from a map will do.",
        ),
        Section(
            "Angles",
            ("theodolite", "direction_accuracy_arcsec", "sets"),
            ("angle_accuracy_arcsec",),
        ),
        Section("Distances", ("distance_meter", "distance_accuracy_mm", "distance_accuracy_ppm")),
        Section("Setting up", ("weights", "centring_mm"), ("lateral_arcsec_per_km",)),
        Section("Sights", ("sights", "triangles")),
        Section("Datum", ("datum",)),
        Section("Wanted sides", ("sides",)),
        Section("Base closures", ("closures",)),
        REMARKS,
    )
    repeated = tuple(
        field.name
        for field in NetworkPlan.content_fields()
        if field.name not in ("campaign", "label", "date", "time", "note")
    )

    def choices(self, field: "models.Field[Any, Any]") -> list[tuple[Any, str]]:
        if kind := NetworkPlan.instrument_kinds.get(field.name):
            return self.typed.instruments(offered(Instrument, {"kind": kind}))
        return super().choices(field)


class SightClearanceForm(RecordForm):
    sections = (
        Section(
            "Sight",
            ("from_station", "to_station", "instrument_height_m", "target_height_m", "margin_m"),
            ("distance_m", "refraction_coefficient", "label", "date"),
            hint="Both stations need a height.",
        ),
        Section("Obstacles", ("obstacles",)),
        REMARKS,
    )
    carried = ("margin_m", "refraction_coefficient")
