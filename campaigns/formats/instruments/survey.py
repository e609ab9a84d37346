"""What an instrument file holds, whatever its maker. Values keep the unit of the file."""

import datetime as dt
from dataclasses import dataclass, field

from campaigns.formats import values
from reductions import units


@dataclass(frozen=True)
class Angle:
    """A number in "gon" or "deg", or in "dms" a text like 57-32-28.4; within one full circle."""

    value: float | str
    unit: str

    @property
    def gon(self) -> float:
        if isinstance(self.value, str):
            return values.seconds_of_arc(self.value) / 3240
        return self.value if self.unit == "gon" else self.value / 0.9

    def with_gon(self, gon: float) -> "Angle":
        """Return a computed angle in the unit of this one, to 0.01″ or better."""
        if self.unit == "gon":
            return Angle(round(gon, 6) % 400, "gon")
        if self.unit == "deg":
            return Angle(round(gon * 0.9, 6) % 360, "deg")
        minutes, hundredths = divmod(round(gon * 324_000) % 129_600_000, 6000)
        return Angle(f"{minutes // 60}-{minutes % 60:02}-{hundredths / 100:05.2f}", "dms")


@dataclass(frozen=True)
class Length:
    """The unit is a key of `units.LENGTH`."""

    value: float
    unit: str = "m"

    @property
    def metres(self) -> float:
        return units.LENGTH[self.unit].to_core(self.value)


@dataclass(frozen=True)
class Air:
    """The units are keys of `units.TEMPERATURE` and `units.PRESSURE`."""

    temperature: float | None = None
    temperature_unit: str = "c"
    pressure: float | None = None
    pressure_unit: str = "hpa"
    humidity_percent: float | None = None


@dataclass(frozen=True)
class Shot:
    """One pointing, with the heights and settings that held for it.

    The direction counts clockwise. A zenith angle above 200 gon is of face two. Where the file
    does not say whether a correction is in the distance, its flag is None.
    """

    line: int
    target: str
    direction: Angle | None = None
    zenith: Angle | None = None
    slope_distance: Length | None = None
    horizontal_distance: Length | None = None
    height_difference: Length | None = None
    instrument_height: Length | None = None
    target_height: Length | None = None
    # True with a `ppm` of 0 is a distance at the instrument's reference index.
    ppm_applied: bool | None = None
    ppm: float | None = None
    prism_constant_applied: bool | None = None
    # To be added to a raw distance, whichever sign the maker writes.
    prism_constant_m: float | None = None
    air: Air | None = None
    air_at_target: Air | None = None
    date: dt.date | None = None
    time: str = ""
    code: str = ""
    # The file marks it as deleted, or as replaced by a later one.
    withdrawn: bool = False
    # Why the values are not plain readings on the target: they are computed, or eccentric.
    remark: str = ""
    # The prism stood beside the target. If it is known, `offset_m` is how much further the target
    # lies and how much to the right, both level and as seen from the instrument.
    eccentric: bool = False
    offset_m: tuple[float, float] | None = None


@dataclass
class Setup:
    """The shots taken with one setting of the circle. `station` is None if the file names none."""

    line: int
    station: str | None
    instrument_height: Length | None = None
    shots: list[Shot] = field(default_factory=list)
    # What the instrument found in stationing. Neither is applied to the shots by a reader.
    scale: float | None = None
    orientation: Angle | None = None


@dataclass(frozen=True)
class Point:
    """Coordinates that were keyed in, or else `computed` by the instrument from its shots."""

    line: int
    name: str
    east: Length | None = None
    north: Length | None = None
    height: Length | None = None
    code: str = ""
    computed: bool = False
    height_sigma: Length | None = None


@dataclass(frozen=True)
class StaffReading:
    """One reading of a level. `sight` is "back", "fore", "intermediate", "setting out" or ""."""

    line: int
    point: str
    sight: str
    reading: Length
    distance: Length | None = None
    count: int | None = None
    scatter: Length | None = None


@dataclass(frozen=True)
class Remark:
    """A line that was not understood. If it may have held a reading, it is an `error`."""

    line: int
    message: str
    error: bool = True


@dataclass
class Survey:
    format: str
    instrument: str = ""
    setups: list[Setup] = field(default_factory=list)
    points: list[Point] = field(default_factory=list)
    staff_readings: list[StaffReading] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    # C and D of the instrument's own formula, ppm = C − D·p/T in hPa and K.
    ppm_terms: tuple[float, float] | None = None
