"""The tie of a set-up to its backsight, where only the record of the orientation holds it."""

from dataclasses import dataclass, replace

from campaigns.formats.instruments.survey import Angle, Setup


@dataclass(frozen=True)
class Backsight:
    """What the circle read on `target`, in face one, when the set-up was oriented."""

    line: int
    target: str
    direction: Angle | None


def tie(setup: Setup, backsight: Backsight) -> None:
    """Open the set-up with the backsight as a direction alone, unless a shot reads it already."""
    kept = [shot for shot in setup.shots if shot.direction and not shot.withdrawn]
    if not (kept and backsight.direction) or backsight.target in ("", setup.station):
        return
    if all(shot.target != backsight.target for shot in kept):
        # The day, the instrument's height and its settings are those of the first shot.
        shot = replace(
            kept[0],
            line=backsight.line,
            target=backsight.target,
            direction=backsight.direction,
            zenith=None,
            slope_distance=None,
            horizontal_distance=None,
            height_difference=None,
            target_height=None,
            code="",
            remark="",
            eccentric=False,
            offset_m=None,
        )
        setup.shots.insert(0, shot)
