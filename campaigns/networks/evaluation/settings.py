"""Warnings about those settings of a network that have no effect on it."""

from collections.abc import Sequence

from django.utils.text import capfirst

from campaigns.evaluation import Evaluation
from campaigns.networks.evaluation.gathering import Entry
from campaigns.networks.models import Network
from reductions.networks.kinds import DISTANCES
from reductions.networks.model import Kind

OTHER_COLUMN = {"position": "height", "height": "position"}
WHILE = {
    "repeats": "while the repeats are independent",
    "weights": "while the weights are only as stated",
}
OF_ZENITHS = ("refraction_coefficient", "refraction_error", "height_error_mm")


def _idle_cells(network: Network, evaluation: Evaluation) -> None:
    """A role that both columns give takes effect in one of them, and so is as it was meant."""
    dimension = network.dimension.upper()
    for number, row in enumerate(network.datum):
        where = evaluation.at(f"datum.{number}", f"Datum, row {number + 1}")
        for name, other in OTHER_COLUMN.items():
            if network.is_idle(f"datum.{name}") and row.get(name) not in (None, row.get(other)):
                message = (
                    f"“{row[name]}” under {name.title()} has no effect in a {dimension} network. "
                    f"Choose it under {other.title()}, or empty it."
                )
                where.warn("no_effect", name, message)
        if network.is_idle("datum.height_m") and "height_m" in row:
            message = f"another height has no effect in a {dimension} network. Empty it."
            where.warn("no_effect", "height_m", message)


def check_settings(network: Network, entries: Sequence[Entry], evaluation: Evaluation) -> None:
    _idle_cells(network, evaluation)
    has_meters = any(entry.instrument and entry.kind in DISTANCES for entry in entries)
    has_zeniths = any(entry.kind is Kind.ZENITH_ANGLE for entry in entries)
    for field in network.content_fields():
        value = getattr(network, field.attname)
        # A network of heights is Cartesian anyway, and has no plane.
        if value in (field.get_default(), None, []) or field.name in ("cartesian", "on_the_ground"):
            continue
        if cause := network.is_idle(field.name):
            why = f"in a {network.dimension.upper()} network"
            why = WHILE.get(cause, why)
        elif field.name in OF_ZENITHS and network.dimension == "2d" and not has_zeniths:
            why = "in a 2D network without zenith angles"
        elif field.name in ("estimate_scale", "estimate_constant") and not has_meters:
            why = "as no distance names its instrument"
        else:
            continue
        message = f"{capfirst(field.verbose_name)}: this has no effect {why}."
        evaluation.warn("no_effect", field.name, f"{message} Reset it.")
