"""The first metre: the quartz gauge, and the air gaps at its two ends."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reductions.interferometry.parts import REPORT
from reductions.steps import Place
from reductions.units import MILLIMETRE_OF_MERCURY

# How the centre of Newton's rings looks, and the fraction of an order that this stands for.
RING_CODES = {
    "ms": ("medium black", 0.0),
    "ks": ("small black", 0.2),
    "gw": ("large white", 0.3),
    "mw": ("medium white", 0.5),
    "kw": ("small white", 0.7),
    "gs": ("large black", 0.8),
}
ARC = 100.0
# In orders: how far the arc may miss a whole one, and how far the two looks may differ.
DOUBTFUL_ORDER, BETWEEN_LOOKS = 0.4, 0.6
# In kelvins: between the quartz's own readings, and between it and the air beside it.
WITHIN_QUARTZ, FROM_THE_AIR = 0.8, 3.0
DAY = 86_400.0
SOURCE = f"{REPORT}, §7, Table 6"


@dataclass(frozen=True)
class Gauge:
    """A gauge's nominal length and its equation, in metres, °C and Pa."""

    nominal: float
    excess: float
    linear: float
    quadratic: float = 0.0
    per_pascal: float = 0.0
    temperature: float = 20.0
    pressure: float = 760 * MILLIMETRE_OF_MERCURY

    def excess_at(self, temperature: float, pressure: float) -> float:
        warmer = temperature - self.temperature
        thermal = self.linear * warmer + self.quadratic * warmer**2
        return self.excess + thermal + self.per_pascal * (pressure - self.pressure)


@dataclass(frozen=True)
class Look:
    """One look at the gauge: seconds since midnight, °C, and the readings of the arc."""

    row: int
    time: float | None = None
    outer: float | None = None
    inner: float | None = None
    contact_code: str = ""
    ring_code: str = ""
    arcs: Sequence[float] = ()
    whole_order: int | None = None

    @property
    def spacing(self) -> float:
        """The black centres lie 100/N apart on the arc (inferred from the report's readings)."""
        if len(self.arcs) < 2:
            return self.arcs[0] if self.arcs else math.nan
        return (max(self.arcs) - min(self.arcs)) / (len(self.arcs) - 1)


@dataclass(frozen=True)
class FirstMetre:
    """The quartz temperature in °C, the looks' ring orders, and lengths in metres."""

    temperature: float
    orders: Sequence[float]
    gap: float
    contact: float
    excess: float


def _order(look: Look, spacing: float, place: Place) -> float:
    """Return the ring order. Counting readings will not do: the lowest rings often go unread."""
    fraction, field = RING_CODES[look.ring_code][1], f"gauge_looks.{look.row}.arc_readings"
    name = f"look {look.row + 1} at the gauge"
    estimate = ARC / spacing - fraction if spacing > 0.1 else math.nan
    whole = look.whole_order
    if whole is None:
        if math.isnan(estimate):
            place.gap("ring_order", field, f"{name} needs its arc readings, or the whole order.")
            return math.nan
        whole = max(round(estimate), 0)
        steps = np.diff(sorted(look.arcs))
        if len(steps) > 1 and not np.all(np.abs(steps / np.median(steps) - 1) < 0.5):
            place.warn(
                "ring_order",
                field,
                f"the arc readings of {name} are uneven. A ring may be skipped or read twice.",
            )
    limit = DOUBTFUL_ORDER if look.whole_order is None else BETWEEN_LOOKS
    if abs(estimate - whole) > limit:
        message = (
            f"the ring order of {name} is doubtful: the arc gives {estimate:.2f}, and "
            f"{whole} is taken."
        )
        place.warn("ring_order", field, message)
    return whole + fraction


def _quartz_temperature(looks: Sequence[Look], times: Sequence[float], place: Place) -> float:
    """Interpolate between the looks to the mean time of the compensator readings."""
    temperatures = [np.mean([t for t in (k.outer, k.inner) if t is not None]) for k in looks]
    moments = [look.time for look in looks if look.time is not None]
    if len(looks) < 2:
        place.warn("gauge", "gauge_looks", "the gauge was looked at only once.")
    elif len(moments) < len(looks) or not times:
        message = (
            "without times for the looks and a compensator line, the quartz is taken at their mean."
        )
        place.warn("gauge", "gauge_looks", message)
    else:
        # Counted from the first look, the short way round the clock: an evening may pass midnight.
        looked, read = (
            (np.array(t) - moments[0] + DAY / 2) % DAY - DAY / 2 for t in (moments, times)
        )
        if not looked.min() <= read.mean() <= looked.max():
            message = (
                "the compensator was not read between the looks at the gauge. Check the times."
            )
            place.warn("gauge", "gauge_looks", message)
        in_time = np.argsort(looked)
        return float(np.interp(read.mean(), looked[in_time], np.array(temperatures)[in_time]))
    return float(np.mean(temperatures))


def _is_whole(look: Look, place: Place) -> bool:
    lacking = {
        "outer_c": ("a temperature", look.outer is None and look.inner is None),
        "contact_code": ("the ring code at the contact", not look.contact_code),
        "ring_code": ("the ring code at the gap", not look.ring_code),
    }
    for field, (what, missing) in lacking.items():
        if missing:
            place.gap(
                "gauge",
                f"gauge_looks.{look.row}.{field}",
                f"look {look.row + 1} at the gauge lacks {what}.",
            )
    return not any(missing for _, missing in lacking.values())


def first_metre(
    looks: Sequence[Look],
    times: Sequence[float],
    gauge: Gauge,
    pressure: float,
    wavelengths: tuple[float, float],
    place: Place,
) -> FirstMetre | None:
    """Return by how much the first two mirrors stand further apart than the nominal length.

    `wavelengths` are those of the filter, through which the gap is seen, and of white light.
    """
    if not looks:
        place.gap("gauge", "gauge_looks", "the looks at the quartz gauge are missing.")
    if not looks or [look for look in looks if not _is_whole(look, place)]:
        return None
    readings = [t for look in looks for t in (look.outer, look.inner) if t is not None]
    if np.ptp(readings) > WITHIN_QUARTZ:
        message = (
            f"the quartz temperatures range from {min(readings):.2f} to {max(readings):.2f} °C."
        )
        place.warn("quartz", "gauge_looks", message)
    if max(len(look.arcs) for look in looks) == 1 and any(k.whole_order is None for k in looks):
        message = (
            "the ring order is doubtful, as it depends on a single arc reading. That holds only if "
            "it is the first ring."
        )
        place.warn("ring_order", "gauge_looks", message)
    stand_in = next((look.spacing for look in looks if look.arcs), math.nan)
    orders = [_order(look, look.spacing if look.arcs else stand_in, place) for look in looks]
    if np.isnan(orders).any():
        return None
    if np.ptp(orders) > BETWEEN_LOOKS:
        message = (
            f"the ring order is doubtful: the looks give {min(orders):.1f} and {max(orders):.1f}."
        )
        place.warn("ring_order", "gauge_looks", message)
    contacts = [RING_CODES[look.contact_code][1] for look in looks]
    if np.ptp(contacts) > BETWEEN_LOOKS:
        message = (
            f"the codes at the contact stand for {min(contacts):g} and {max(contacts):g} of an "
            "order, and are averaged. Check them, and that the gauge touched the mirror."
        )
        place.warn("contact", "gauge_looks", message)
    temperature = _quartz_temperature(looks, times, place)
    quartz = gauge.excess_at(temperature, pressure)
    gap = float(np.mean(orders)) * wavelengths[0] / 2
    contact = float(np.mean(contacts)) * wavelengths[1] / 2
    excess = quartz + gap + contact

    formula = "mean of outer and inner, at the compensator's mean time"
    place.show("quartz_temperature", "Quartz temperature", temperature, "°C", formula, SOURCE, 3)
    formula = (
        f"the gauge's equation, from {gauge.temperature:g} °C and "
        f"{gauge.pressure / MILLIMETRE_OF_MERCURY:g} mmHg"
    )
    place.show("gauge", "Excess of the gauge", quartz, "µm", formula, "Calibration", 3)
    for look, order in zip(looks, orders, strict=True):
        formula = (
            "round(100/spacing − fraction) + fraction"
            if look.whole_order is None
            else "as entered + fraction"
        )
        place.show(
            f"order_{look.row}",
            f"Ring order N, look {look.row + 1}",
            order,
            "",
            formula,
            f"{SOURCE}; inferred",
            1,
        )
    place.show("gap", "Gap", gap, "µm", "mean N·λ_filter/2", SOURCE, 3)
    place.show("contact", "Contact", contact, "µm", "mean fraction·λ_white/2", SOURCE, 3)
    place.show(
        "first_metre",
        f"Excess at {gauge.nominal:g} m",
        excess,
        "µm",
        "gauge + gap + contact",
        SOURCE,
        3,
    )
    return FirstMetre(temperature, orders, gap, contact, excess)
