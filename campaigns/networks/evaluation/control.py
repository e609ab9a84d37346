"""The check of a network's control points, in words and rows."""

import math
from dataclasses import replace

import numpy as np

from campaigns.evaluation import Evaluation, optional
from campaigns.models import Campaign
from campaigns.networks.evaluation.assembling import Assembled
from campaigns.networks.evaluation.solving import Solved
from campaigns.networks.evaluation.values import Row
from reductions.networks.control import Misfit, check_control_on, height_for
from reductions.networks.wording import observations_named
from reductions.units import MILLIMETRE, PPM

WAYS = (("east", "west"), ("north", "south"), ("higher", "lower"))
SHIFTS = ("shift_east_mm", "shift_north_mm", "shift_height_mm")


def _shift(metres: float, ways: tuple[str, str]) -> str:
    size = f"{abs(metres):.3f} m" if abs(metres) >= 1 else f"{abs(metres) / MILLIMETRE:.0f} mm"
    return f"{size} {ways[metres < 0]}"


def _message(misfit: Misfit, whole: Assembled) -> str:
    pairs = zip(misfit.shift.tolist(), WAYS, strict=True)
    shift = " and ".join(_shift(metres, ways) for metres, ways in pairs if not math.isnan(metres))
    others = " or ".join(f"the {part} of {whole.stations[p].code}" for p, part in misfit.rivals)
    rivals = f" The fault may as well be in {others}."
    return (
        f"The {misfit.part} of control point {whole.stations[misfit.point].code} does not fit: the "
        f"observations put it {shift}.{rivals * bool(misfit.rivals)}"
    )


def _scale_message(scale: float, whole: Assembled, campaign: Campaign) -> str:
    if not (whole.earth and whole.earth.coordinate_system):
        cure = (
            "If the control points are in a projection, give the campaign its coordinate system. "
            "Otherwise check the height of the local plane, and the distances' correction."
        )
    elif campaign.geoid_height_m is None and abs(geoid := height_for(scale)) < 120:
        cure = (
            f"A geoid height of about {geoid:.0f} m would do that. If the heights are above sea "
            "level, say so in the campaign's settings, and give the geoid height there."
        )
    elif whole.frame.get("assumes_height"):
        cure = (
            f"No height is known, and the points lying about {height_for(scale):.0f} m higher "
            "would do that. Give one of them its height."
        )
    else:
        cure = "Check the coordinate system, the heights, and the distances' correction."
    return (
        f"The control points have another scale: the distances are {abs(scale) / PPM:.1f} ppm too "
        f"{'short' if scale > 0 else 'long'} for them. {cure}"
    )


def control_rows(
    solved: Solved, campaign: Campaign, confidence: float, evaluation: Evaluation
) -> list[Row]:
    """Name the control points that do not fit, and clear the observations of their blame."""
    whole, found = solved.whole, solved.found
    assert whole
    check = check_control_on(whole.earth, whole.network, found, confidence)
    # An instrument's own coordinates may carry a free datum, but nobody vouches for them.
    if check is None or any(whole.stations[misfit.point].provisional for misfit in check.misfits):
        return []
    if not math.isnan(check.scale):
        evaluation.warn("control", "datum", _scale_message(check.scale, whole, campaign))
    if check.misfits:
        words = [_message(misfit, whole) for misfit in check.misfits]
        if check.as_well:
            others = observations_named(whole.network, check.as_well)
            words.append(f"Nothing tells that from a blunder in: {others}.")
        cure = "Check the coordinates and the mark, or let the network adjust the point."
        evaluation.warn("control", "datum", " ".join([*words, cure]))
    if found and np.any(found.sigmas == 0):
        remarks = [remark for remark in found.remarks if remark in check.released.remarks]
        solved.found = replace(found, outliers=check.released.outliers, remarks=remarks)
    return [
        {
            "station": (station := whole.stations[misfit.point]).code,
            "link": station.get_absolute_url(),
            "part": misfit.part,
            **{k: optional(v / MILLIMETRE) for k, v in zip(SHIFTS, misfit.shift, strict=True)},
        }
        for misfit in check.misfits
    ]
