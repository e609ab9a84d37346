"""The zenith angles of a station: free of the index error, but not of curvature and refraction."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from reductions.angles import faces, station
from reductions.angles.directions import Setting, check_pointings, check_scatter, largest_residual
from reductions.angles.faces import Pointing
from reductions.angles.precision import FINEST_DIRECTION, adopt
from reductions.steps import Worksheet


@dataclass(frozen=True)
class Zenith:
    """The mean of the pointings to one target with the same heights, and its error, in radians."""

    first: Pointing
    value: float
    uncertainty: float


def from_sets(
    pointings: Sequence[Pointing], setting: Setting, sheet: Worksheet
) -> tuple[list[Zenith], float]:
    """Return the mean zenith angles, and the index error or NaN."""
    place, notation = sheet.at("", "Zenith angles"), setting.notation
    sightings = []
    for sighting in faces.related(
        [*map(faces.vertical, pointings)], faces.VERTICAL, notation, sheet
    ):
        if 0 < sighting.value(0) < math.pi:
            sightings.append(sighting)
        else:
            message = (
                "a zenith reading lies in the first half of the circle in face one, and in the "
                "second in face two. The faces may be swapped."
            )
            sighting.pointing.place(sheet).gap("faces", "zenith_one", message)
    if not sightings:
        return [], math.nan
    index, assumed = faces.axis_error(
        sightings,
        faces.VERTICAL,
        setting.calibrated,
        setting.stated,
        notation,
        place,
        setting.total_station,
    )
    used = [sighting.pointing for sighting in sightings]
    sights = [(pointing.target, pointing.heights) for pointing in used]
    # Each sight has one unknown, as a set with a single target has.
    readings = [
        station.Reading(sights.index(sight), "", sighting.value(assumed), sighting.weight)
        for sight, sighting in zip(sights, sightings, strict=True)
    ]
    adjusted = station.adjust(readings)
    if not check_pointings(adjusted, used, "zenith_one", setting, place):
        check_scatter(adjusted, used[largest_residual(adjusted)].title, "sets", setting, place)
    error = adopt(
        adjusted.scatter,
        setting.stated,
        FINEST_DIRECTION,
        notation.small,
        "zenith_accuracy_arcsec",
        place,
        "zenith_",
    )
    zeniths = [
        Zenith(used[mean.circle], mean.value, error / math.sqrt(mean.weight))
        for mean in station.means(readings)
    ]
    for number, zenith in enumerate(zeniths):
        label, formula = f"To {zenith.first.name}", "mean of ½·(I − II + full circle)"
        notation.show(place, f"zenith_{number}", label, zenith.value, formula)
        notation.show_small(place, f"u_zenith_{number}", "Its error", zenith.uncertainty, "m/√Σp")
    return zeniths, index
