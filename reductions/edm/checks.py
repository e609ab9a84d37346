"""What is impossible, missing or unlikely in an EDM line."""

import numpy as np

from reductions.arrays import Array, Mask, first_known, known
from reductions.conventions import Convention
from reductions.edm import geometry, parts
from reductions.edm.ends import CIDDOR_FORMULAS, standard_refractivity
from reductions.edm.inputs import Lines
from reductions.edm.length import ppm_is_final, reference_refractivity
from reductions.edm.ray import Ray
from reductions.edm.surface import Distances
from reductions.ellipsoid import ROUGH_RADIUS
from reductions.steps import Level, Trace
from reductions.units import MILLIMETRE, PPM

ERROR, GAP, WARNING = Level.ERROR, Level.GAP, Level.WARNING
# The scale of an unnamed projection is unknown; that of UTM is off by up to this much.
UNKNOWN_PROJECTION = 400 * PPM
# Beyond these, in metres, the air at one end no longer stands for the line.
ONE_END_LENGTH, ONE_END_RISE = 2000.0, 50.0
TALL_SET_UP = 10.0


def _on_reading(
    lines: Lines, trace: Trace, level: Level, code: str, where: Mask, texts: dict[int, str]
) -> None:
    """Report on whichever of the two reading fields each line has filled in."""
    for field, rows in (("transit_time_ns", lines.timed), ("displayed_distance", ~lines.timed)):
        trace.report(level, code, field, where & rows, texts.__getitem__)


def check_reading(lines: Lines, trace: Trace) -> None:
    """Refuse entries that contradict each other, so that none is dropped or applied twice."""
    timed, shown = lines.timed, known(lines.displayed_distance)
    both = "Give the transit time or the displayed distance, not both."
    trace.report(ERROR, "reading", "displayed_distance", timed & shown, both)
    neither = "The reading is missing: give a displayed distance or a transit time."
    trace.report(GAP, "reading", "displayed_distance", ~timed & ~shown, neither)
    for field, label, present in (
        ("phase_remainder_m", "A phase remainder", np.abs(lines.phase_remainder) > 0),
        ("frequency_correction_m", "A correction in m", np.abs(lines.frequency_correction) > 0),
        ("ppm_applied", "An on-board ppm", lines.ppm_applied),
        ("prism_constant_applied", "An on-board prism constant", lines.prism_applied),
    ):
        message = f"{label} belongs to a displayed distance, not to a transit time."
        trace.report(ERROR, "reading", field, timed & ~shown & present, message)
    trace.report(
        ERROR,
        "reading",
        "frequency_correction_ns",
        shown & ~timed & (np.abs(lines.time_correction) > 0),
        "A correction in ns belongs to a transit time, not to a displayed distance.",
    )
    trace.report(
        WARNING,
        "constant",
        "reflector_constant_m",
        lines.prism_applied
        & np.isnan(lines.applied_prism_constant)
        & (np.abs(lines.reflector_constant) > 0),
        "The reflector constant is not added, as the instrument has already applied one. "
        "To exchange that one, give its value.",
    )
    corrected = (np.abs(lines.frequency_correction) > 0) | (np.abs(lines.time_correction) > 0)
    trace.report(
        WARNING,
        "constant",
        "instrument",
        corrected & (np.abs(lines.meter.scale) > 0),
        "Both a frequency correction and the calibration's scale are applied. "
        "Make sure that they do not correct the same error.",
    )


def check_meter(lines: Lines, computed: Mask, convention: Convention, trace: Trace) -> None:
    """Say what the instrument's data lack. `computed` marks lines whose N comes from weather."""
    meter, formula = lines.meter, convention.choice(parts.LIGHT_FORMULA)
    trace.report(
        GAP,
        "instrument",
        "instrument",
        computed & ~meter.light & ~meter.microwave,
        "The instrument is missing: without its carrier the weather gives no refractivity.",
    )
    needed = "wavelength" if formula in CIDDOR_FORMULAS else "wavelength, N_G or D"
    trace.report(
        GAP,
        "instrument",
        "instrument",
        computed & meter.light & np.isnan(standard_refractivity(meter, convention)),
        f"This convention needs the instrument's {'D' if formula == 'maker' else needed}.",
    )
    reference = reference_refractivity(meter)
    shown = known(lines.displayed_distance) & ~ppm_is_final(lines)
    trace.report(
        GAP,
        "instrument",
        "instrument",
        shown & np.isnan(reference),
        "A displayed distance needs an instrument with its built-in refractivity (the maker's C).",
    )
    trace.report(
        WARNING,
        "instrument",
        "instrument",
        shown & known(reference) & np.isnan(meter.reference_refractivity),
        lambda row: (
            f"The built-in refractivity {reference[row]:.2f} is derived from unit length and "
            "frequency, which catalogues round. Enter the maker's C if you can."
        ),
    )


def check_weather_use(lines: Lines, wanted: Mask, ray: Ray, trace: Trace) -> None:
    """Say where weather is missing, stands in for the far end, or goes unused."""
    read = lines.a.earlier.present | lines.b.earlier.present
    given, final = known(lines.given_refractivity), ppm_is_final(lines)
    trace.report(
        GAP,
        "weather",
        "weather_from.pressure",
        wanted & ~read & ~(np.abs(lines.applied_ppm) > 0),
        "The weather is missing. Type it here, log it at the stations for this date and time, "
        "give the mean refractivity, or state that the instrument applied its ppm.",
    )
    trace.report(
        WARNING,
        "weather_unused",
        "mean_refractivity_ppm",
        read & given & ~final,
        "The mean refractivity is given, so the weather typed with it is not used.",
    )
    trace.report(
        WARNING,
        "weather_unused",
        "applied_ppm",
        ((read & ~np.asarray(lines.weather_on_board, dtype=bool)) | given) & final,
        "The instrument's own ppm stands and the weather is not used. To replace it, give the "
        "ppm applied and the instrument's built-in refractivity.",
    )
    far = (lines.rough_length > ONE_END_LENGTH) | (np.abs(lines.rise) > ONE_END_RISE)
    for side, end in (("from", lines.a), ("to", lines.b)):

        def message(row: int, names: tuple[str, ...] = tuple(end.name)) -> str:
            return (
                f"There is no weather for {names[row]}, so the other end's stands for the whole "
                "line. On a line so long or steep that can cost several ppm."
            )

        unread = ray.one_ended & far & ~end.earlier.present
        trace.report(WARNING, "one_end", f"weather_{side}.pressure", unread, message)


def check_heights(lines: Lines, ray: Array, trace: Trace) -> None:
    """Refuse a line shorter than its rise, and say what is lost without heights."""
    a, b, rise = lines.a, lines.b, lines.rise
    length = first_known(ray, lines.rough_length)
    short = (length <= np.abs(rise)) | (length <= 0)
    texts = {
        row: f"The distance of {length[row]:.3f} m is shorter than the height difference of "
        f"{abs(np.nan_to_num(rise[row])):.3f} m between {a.name[row]} and {b.name[row]}. "
        "Check the reading, the stations and their heights."
        for row in np.flatnonzero(short).tolist()
    }
    _on_reading(lines, trace, ERROR, "shorter_than_rise", short, texts)
    eccentric = np.abs(lines.eccentricity) > 0
    trace.report(
        ERROR,
        "eccentricity",
        "eccentricity_m",
        ~short & (np.sqrt(length**2 - first_known(rise, 0.0) ** 2) + lines.eccentricity <= 0),
        "The eccentricity takes away more than the whole distance. Check its size and sign.",
    )
    trace.report(
        WARNING,
        "heights",
        "to_station",
        (known(a.ray_height) ^ known(b.ray_height)) & ~lines.left_to_network,
        lambda row: (
            f"{(a if np.isnan(a.ray_height[row]) else b).name[row]} has no height, so the "
            "reduction ends at the slope distance between the instruments."
        ),
    )
    trace.report(
        WARNING,
        "heights",
        "instrument_height_to",
        known(rise) & (known(a.instrument_height) ^ known(b.instrument_height)),
        "Only one end has an instrument or target height; the other is taken as zero. "
        "Type 0 if it is.",
    )
    for side, end in (("from", a), ("to", b)):
        trace.report(
            WARNING,
            "heights",
            f"instrument_height_{side}",
            np.abs(end.instrument_height) > TALL_SET_UP,
            f"The {'instrument' if end is a else 'target'} stands over {TALL_SET_UP:g} m from its "
            "mark. Unless it is on a tower, its height may be in cm or mm.",
        )
    uneven = first_known(a.instrument_height, 0.0) != first_known(b.instrument_height, 0.0)
    trace.report(
        WARNING,
        "heights",
        "eccentricity_m",
        np.isnan(a.ray_height)
        & np.isnan(b.ray_height)
        & (eccentric | uneven)
        & ~lines.left_to_network,
        "Without station heights, unequal instrument heights are ignored and an eccentricity is "
        "added as if the line were level. The slope distance is not quite that of the centres.",
    )
    trace.report(
        WARNING,
        "heights",
        "eccentricity_m",
        known(rise) & eccentric & np.isnan(a.centre_height + b.centre_height),
        "A station centre has no height, so its eccentric mark's is used for the slope distance.",
    )
    trace.report(
        WARNING,
        "sea_level",
        "",
        known(rise) & lines.at_sea_level & ~lines.left_to_network,
        "The heights are above sea level and no geoid height is known, so the distance is at sea "
        "level: 1.6 ppm off the ellipsoid per 10 m of geoid. Give the campaign a geoid height.",
    )


def check_set_up(lines: Lines, distances: Distances, uncertainty: Array, trace: Trace) -> None:
    """Warn if neither end has a height above its mark, and usual ones would move the result."""
    unset = np.isnan(lines.a.instrument_height) & np.isnan(lines.b.instrument_height)
    at_stake = geometry.cost_of_heights(lines.rise, distances.arc)
    trace.report(
        WARNING,
        "heights",
        "instrument_height_from",
        unset & (at_stake > uncertainty),
        lambda row: (
            "Instrument and target height are both missing, and are taken as zero. If they differ "
            f"by {geometry.UNEVEN_SET_UP:g} m, the distance is {at_stake[row] / MILLIMETRE:.0f} mm "
            "off. Type them, even if they are 0."
        ),
    )


def check_result(
    lines: Lines,
    distances: Distances,
    expected: Array,
    projected: Mask | bool,
    latitude: Array,
    trace: Trace,
) -> None:
    """Compare the result with the coordinates, and say what its uncertainty leaves out."""
    a, b, arc = lines.a, lines.b, distances.arc
    allowed = 3 * np.hypot(a.position_uncertainty, b.position_uncertainty) + 0.02
    allowed = allowed + expected * np.where(projected, 20 * PPM, UNKNOWN_PROJECTION)
    off = first_known(arc, distances.slope) - expected
    # A slope distance exceeds its base by an unknown amount: up to 6 % at 20°.
    far = (off < -allowed) | (off > allowed + np.where(known(arc), 0, 0.06 * expected))
    far &= ~trace.stopped
    texts = {
        row: f"Distance {a.name[row]} to {b.name[row]}: {off[row] + expected[row]:.3f} m is "
        f"{abs(off[row]):.2f} m {'longer' if off[row] > 0 else 'shorter'} than the "
        f"{expected[row]:.2f} m between the coordinates. Check the digits, unit and stations."
        for row in np.flatnonzero(far).tolist()
    }
    _on_reading(lines, trace, WARNING, "distance_coordinates", far, texts)
    trace.report(
        WARNING,
        "accuracy",
        "instrument",
        ~trace.stopped & np.isnan(lines.meter.sigma_a) & np.isnan(lines.meter.sigma_b),
        "The instrument's accuracy is not stated, so the uncertainty leaves it out.",
    )
    # Between equator and pole the radius departs by up to 0.6 % from that at 45°.
    at_stake = 0.006 * np.abs(a.ray_height + b.ray_height) / 2 * arc / ROUGH_RADIUS
    trace.report(
        WARNING,
        "latitude",
        "",
        np.isnan(latitude) & (at_stake > 0.1 * MILLIMETRE),
        lambda row: (
            f"No latitude is known, so 45° is taken. That may cost up to "
            f"{at_stake[row] / MILLIMETRE:.1f} mm. Give the campaign a latitude, or the stations "
            "coordinates in its system."
        ),
    )
