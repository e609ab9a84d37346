"""Slips in the field that an adjustment's result points to."""

from collections import Counter

import numpy as np

from campaigns.evaluation import Evaluation
from campaigns.networks.evaluation.assembling import Assembled
from reductions.networks.coinciding import coinciding
from reductions.networks.model import Adjustment, Kind, Role
from reductions.networks.wording import listed

LIKELY_SLIPS = {
    Kind.ZENITH_ANGLE: ("zenith angles", "the heights of instrument and target"),
    Kind.SLOPE_DISTANCE: ("distances", "the prism constant and the centring"),
    Kind.DISTANCE: ("distances", "the prism constant and the centring"),
    Kind.DIRECTION: ("directions", "the centring and the point's name"),
}


def shared_cause(whole: Assembled, found: Adjustment) -> str:
    """Name the station at which at least half of the suspects meet, if they are of one kind."""
    suspects = (whole.entries[outlier.observation] for outlier in found.outliers)
    ends = Counter((e.kind, pk) for e in suspects if e.sighted for pk in e.stations)
    most = max(ends.values(), default=0)
    if most < max(2, len(found.outliers) / 2):
        return ""
    worst = [end for end, count in ends.items() if count == most]
    if (kind := worst[0][0]) not in LIKELY_SLIPS:
        return ""
    codes = " or ".join(station.code for station in whole.stations if (kind, station.pk) in worst)
    what, slip = LIKELY_SLIPS[kind]
    return f" {most} are {what} that end at {codes}: check {slip} there."


def check_names(whole: Assembled, found: Adjustment, evaluation: Evaluation) -> None:
    """Warn of a set-up or control point that was shot under another name, and so checks nothing."""
    occupied = {entry.station for entry in whole.entries if entry.sighted}
    fixed = whole.network.points.position_role == Role.FIXED
    marks = fixed | np.array([station.pk in occupied for station in whole.stations])
    if groups := coinciding(found.coordinates, found.sigmas, marks):
        # Two set-ups on one mark close a loop, so they matter most.
        groups.sort(key=lambda group: -int(marks[group].sum()))
        named = [" = ".join(whole.stations[point].code for point in group) for group in groups]
        message = (
            f"These lie at the same place, but are adjusted as separate points: "
            f"{listed(named, '; ')}. If they are one mark, give them one name with Correct on the "
            "set-ups that have them. The shots then check each other, and a loop closes."
        )
        evaluation.warn("same_place", "", message)
