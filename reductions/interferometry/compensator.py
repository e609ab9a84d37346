"""The compensator: from pairs of circle readings to the path that its tilted plate adds."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array
from reductions.circle import wrap
from reductions.interferometry.parts import REPORT
from reductions.steps import Place
from reductions.units import MICROMETRE, PPM

ADVISED_ANGLE = math.radians(30)
# The circle's zeros are not exactly at 0° and 180°, but within about this of them.
ZERO_ERROR = math.radians(1.5)
# A pair whose middle is further from the zero is doubtful, and beyond the second it is none.
LOPSIDED, NO_PAIR = math.radians(2.5), math.radians(8)
# Two pairs of one observation may differ by this much, plus this share of the stage's length.
# The pairs that the Munich observers accepted lie up to 4.7 µm from their median.
PAIR_TOLERANCE, PAIR_DRIFT = 5 * MICROMETRE, 0.02 * PPM


@dataclass(frozen=True)
class Glass:
    """One plate: its thickness in metres, and its indices for the F and the C line."""

    thickness: float
    index_f: float
    index_c: float


@dataclass(frozen=True)
class Compensator:
    crown: Glass
    flint: Glass
    wavelength_f: float
    wavelength_c: float

    def _plate(self, glass: Glass, angle: Array) -> Array:
        f, c = (
            np.sqrt(n**2 - np.sin(angle) ** 2) - n + 1 - np.cos(angle)
            for n in (glass.index_f, glass.index_c)
        )
        group: Array = self.wavelength_c * f - self.wavelength_f * c
        return glass.thickness * group / (self.wavelength_c - self.wavelength_f)

    def half_path(self, angle: Array) -> Array:
        """Return half the optical path in metres, with the sign of the angle (§7, Table 5)."""
        return (
            np.sign(angle) * (self._plate(self.crown, angle) - self._plate(self.flint, angle)) / 2
        )


@dataclass(frozen=True)
class Line:
    """One line of the protocol: its row, the circle in radians, and seconds since midnight."""

    row: int
    circle: float
    diaphragm: str = ""
    time: float | None = None


def _off_zero(one: float, other: float) -> float:
    """Return how far the middle of two readings lies from the nearer of 0° and 180°."""
    return abs(float(wrap(2 * one + wrap(other - one)))) / 2


def pair_angle(one: float, other: float) -> float:
    """Return half the turn between two readings: plus around 180°, minus around 0°.

    Plus means that the far mirror lies beyond the exact multiple. The report does not state this
    rule; it is inferred from Table 1. NaN if the readings do not straddle either zero.
    """
    half = float(wrap(other - one)) / 2
    if _off_zero(one, other) > min(NO_PAIR, abs(half) + ZERO_ERROR):
        return math.nan
    return math.copysign(half, -math.cos(one + half))


def _pairs(lines: Sequence[Line], place: Place) -> Iterator[tuple[Line, Line, float]]:
    """Pair consecutive lines. A lone one is left out, so that it shifts none of those after it."""
    at = 0
    while at < len(lines):
        line, following = lines[at], lines[at + 1 : at + 2]
        if following and len({line.diaphragm, following[0].diaphragm} - {""}) < 2:
            angle = pair_angle(line.circle, following[0].circle)
            if not math.isnan(angle):
                yield line, following[0], angle
                at += 2
                continue
        place.warn(
            "lone_reading",
            f"compensator.{line.row}.reading_deg",
            f"the compensator reading {math.degrees(line.circle):.1f}° on line {line.row + 1} "
            "stands alone, and is not used. Its partner has the same diaphragm, and lies as far "
            "on the other side of 0° or 180°.",
        )
        at += 1


def reduce_lines(
    lines: Sequence[Line], compensator: Compensator, length: float, place: Place
) -> tuple[float, float]:
    """Return the mean angle and the mean half path of an observation; NaN if it has no pair.

    Each pair is converted before averaging. The report converts the mean angle, which fails with
    pairs of both signs.
    """
    pairs = list(_pairs(lines, place))
    if not pairs:
        place.gap("compensator", "compensator", "there is no pair of compensator readings.")
        return math.nan, math.nan
    angles = np.array([angle for *_, angle in pairs])
    paths = compensator.half_path(angles)
    if (steepest := np.abs(angles).max()) > ADVISED_ANGLE:
        place.warn(
            "steep_angle",
            "compensator",
            f"the compensator angle reaches {math.degrees(steepest):.1f}°. Keep it under 30° by "
            "moving the far mirror.",
        )
    departures = paths - (paths[::-1] if len(pairs) == 2 else np.median(paths))
    for (first, second, _), departure in zip(pairs, departures, strict=True):
        if (off := _off_zero(first.circle, second.circle)) > LOPSIDED:
            message = (
                f"the pair on lines {first.row + 1} and {second.row + 1} is lopsided by "
                f"{math.degrees(off):.1f}°. One of the two may be mistyped."
            )
            place.warn("stray_pair", f"compensator.{first.row}.reading_deg", message)
        if abs(departure) > PAIR_TOLERANCE + PAIR_DRIFT * length:
            place.warn(
                "stray_pair",
                f"compensator.{second.row}.reading_deg",
                f"the pair on lines {first.row + 1} and {second.row + 1} is "
                f"{abs(departure) / MICROMETRE:.1f} µm off the other pairs.",
            )
    formula = "half the turn of a pair; plus around 180°, minus around 0°"
    place.show(
        "angle",
        f"Mean angle of {len(pairs)} pairs",
        angles.mean(),
        "°",
        formula,
        f"{REPORT}, Table 1; inferred",
    )
    formula = "mean of ±(G_crown − G_flint)/2 over the pairs"
    place.show("compensator", "Compensator path K", paths.mean(), "µm", formula, f"{REPORT}, §7", 3)
    return float(angles.mean()), float(paths.mean())
