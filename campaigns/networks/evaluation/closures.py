"""The closures between the bases of a network or of a plan."""

from collections.abc import Iterator
from dataclasses import replace

from campaigns.evaluation import Evaluation, optional
from campaigns.models.grids import Rows
from campaigns.networks import grids
from campaigns.networks.evaluation.assembling import Assembled
from campaigns.networks.evaluation.values import Row
from campaigns.networks.models import stations_in
from reductions.arrays import Array
from reductions.networks.connection import LIMIT, Connection, connect
from reductions.networks.model import Adjustment, NetworkError
from reductions.networks.wording import points_named
from reductions.steps import Place
from reductions.units import MILLIMETRE, PPM

SOURCE = "Jordan 1896, §24"


def _expected(found: Connection, place: Place) -> Row:
    formula = "√(first base² + angles² + second base²), less what the bases share"
    place.show("expected", "Expected closure", found.expected, "ppm", formula, SOURCE)
    return {
        "expected_ppm": found.expected / PPM,
        "first_ppm": found.first_error / PPM,
        "angles_ppm": found.angles_error / PPM,
        "second_ppm": found.second_error / PPM,
    }


def _measured(found: Connection, place: Place) -> Row:
    place.show("measured", "Second base, measured", found.measured, "m", "weighted mean", "", 4)
    formula = "first base·their ratio from the angles alone"
    place.show("carried", "Second base, carried", found.carried, "m", formula, SOURCE, 4)
    place.show("closure", "Closure", found.closure, "ppm", "carried/measured − 1", SOURCE)
    if found.too_large:
        message = (
            f"the bases close with {found.closure / PPM:+.1f} ppm, where their errors and the "
            f"angles' allow {LIMIT * found.expected / PPM:.1f} ppm. Check that both are in the "
            "same metre and on the same surface, and then the angles between them."
        )
        place.warn("closure", "", message)
    return {
        "measured_m": found.measured,
        "carried_m": found.carried,
        "closure_mm": (found.carried - found.measured) / MILLIMETRE,
        "closure_ppm": found.closure / PPM,
        "closure_log7": found.closure_log7,
        "angles_m0": optional(found.angles_m0),
        "suspect": found.too_large,
    }


def closure_rows(
    wanted: Rows,
    whole: Assembled,
    adjusted: Adjustment,
    reductions: Array | None,
    evaluation: Evaluation,
) -> Iterator[Row]:
    """Return the closures that can be formed. A plan has no `reductions`, and only expects them."""
    network, index = whole.network, {s.pk: number for number, s in enumerate(whole.stations)}
    if reductions is not None:
        seen = network.observations
        network = replace(network, observations=replace(seen, value=seen.value + reductions))
    for number, row in ((number, row) for number, row in enumerate(wanted) if row):
        place = evaluation.at(f"closures.{number}", f"Closure {number + 1}")
        bases = [stations_in(row, base) for base in grids.BASES]
        if not index.keys() >= {*bases[0], *bases[1]}:
            place.warn("closure", "", "no observation reaches an end of its bases.")
            continue
        first, second = ((index[start], index[end]) for start, end in bases)
        try:
            found = connect(network, adjusted.coordinates, first, second)
        except NetworkError as error:
            place.warn("closure", "", f"it cannot be formed. {error}")
            continue
        if found.left_out:
            loose = points_named(network, found.left_out)
            place.warn("closure", "", f"it is formed without {loose}, which angles do not fix.")
        one, other = (" – ".join(network.points.names[end] for end in b) for b in (first, second))
        measured = {} if reductions is None else _measured(found, place)
        yield {"first": one, "second": other} | measured | _expected(found, place)
