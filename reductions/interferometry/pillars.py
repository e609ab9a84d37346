"""The pillars of a ladder, and how a mirror's place on its pillar is accounted for."""

import math
from dataclasses import dataclass


def is_whole_multiple(far: float, middle: float) -> bool:
    """Fringes show only where the far mirror stands at two or more whole middle distances."""
    return 1.5 * middle < far < 1e6 * middle and math.isclose(far / middle, round(far / middle))


@dataclass(frozen=True)
class Pillar:
    """A pillar with its mirror. All in metres; `height` is above the zero mirror.

    `sign` is −1 where the centring rod stands on the other side. `reference` is the centring
    reading to which lengths and transfers are referred.
    """

    position: float
    thickness: float | None = None
    coating: float | None = None
    height: float | None = None
    sign: float = 1.0
    reference: float | None = None


@dataclass(frozen=True)
class Span:
    """The zero pillar and a far one."""

    zero: Pillar
    far: Pillar

    def shift(self, pillar: Pillar, reading: float) -> float:
        """Return how far a mirror stood from its reference, counted away from the zero mirror.

        The references cancel in a distance between marks. A far mirror that has none is
        reckoned from readings of zero at both ends, as the report does (§8).
        """
        reference = 0.0 if self.far.reference is None else pillar.reference or 0.0
        return pillar.sign * (reading - reference)

    def centred(self, excess: float, zero_reading: float, far_reading: float) -> float:
        return excess - self.shift(self.far, far_reading) + self.shift(self.zero, zero_reading)
