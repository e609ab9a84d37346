"""From a base's measured legs to its length at sea level."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from uuid import UUID

import numpy as np

from campaigns.bases import grids
from campaigns.bases.evaluation.budget import SOURCE, uncertainty_of
from campaigns.bases.evaluation.by_bars import with_bars
from campaigns.bases.evaluation.by_wires import Use, with_wires
from campaigns.bases.evaluation.measured import Leg, Measured
from campaigns.bases.models import BarRun, Base, Stretch, WireCalibration, WireSection, line_key
from campaigns.evaluation import Evaluation, optional
from campaigns.evaluation.citations import results_in_force, with_results_in_force
from campaigns.evaluation.heights import geoid_height
from campaigns.models import Instrument, Station
from campaigns.models.prefetch import Catalogue
from campaigns.models.station import UNSTATED_ACCURACY_M
from campaigns.results.sides import side_key
from reductions.arrays import Array
from reductions.bases import line, traverse
from reductions.ellipsoid import Ellipsoid
from reductions.projection import Course, course
from reductions.statistics import STRAY_LIMIT
from reductions.steps import Level, Place
from reductions.units import GON, MILLIMETRE

# By this share, coordinates at the height of the site may differ from a length at sea level.
LOCAL_SCALE = 1e-3
NO_RESULT = dict.fromkeys(
    (
        "length_m",
        "uncertainty_m",
        "at_height_m",
        "ellipsoidal_distance_m",
        "accuracy_mm_per_root_km",
        "metre",
    )
)


def _legs(base: Base, stretches: Sequence[Stretch], place: Place) -> Iterator[Leg]:
    if not any(base.legs):
        # Excluded and incomplete sections count here, or the base would just end earlier.
        pegs = min(s.from_peg for s in stretches), max(s.to_peg for s in stretches)
        yield Leg(pegs, {}, None)
    reached = None
    for number, row in enumerate(base.legs):
        if not row:
            continue
        triangle, angles = (
            None,
            [row.get(name, math.nan) * GON for name in ("alpha_gon", "gamma_gon")],
        )
        if not row.keys().isdisjoint(("alpha_gon", "gamma_gon", "ratio")):
            triangle = traverse.Triangle(
                angles[0], angles[1], row.get("ratio"), row.get("side_error_mm", 0) * MILLIMETRE
            )
            if math.isnan(triangle.ratio) or sum(angles) >= math.pi:
                place.gap(
                    "triangle",
                    f"legs.{number}.gamma_gon",
                    f"leg {number + 1} needs α and γ, under 200 gon together, or their ratio.",
                )
        elif reached not in (None, row["from_peg"]):
            place.gap(
                "legs",
                f"legs.{number}.from_peg",
                f"no leg covers the pegs {reached}-{row['from_peg']:g}.",
            )
        # The pegs of a triangle's measured side are off the line, so any number may follow them.
        reached = None if triangle else int(row["to_peg"])
        yield Leg((int(row["from_peg"]), int(row["to_peg"])), row, triangle)


def _angles(base: Base, legs: Sequence[Leg], lengths: Array, place: Place) -> Array | None:
    """Give the legs' angles to the base, or None where they are unknown."""
    if all("angle_gon" in leg.row for leg in legs):
        return np.array([leg.row["angle_gon"] * GON for leg in legs])
    if all("traverse_angle_gon" in leg.row for leg in legs[1:]):
        return traverse.angles_to_the_base(
            lengths, [leg.row["traverse_angle_gon"] * GON for leg in legs[1:]]
        )
    if base.straightening_mm is None:
        message = (
            "give every leg its angle to the base, or all but the first their traverse angle, or "
            "give the straightening."
        )
        place.gap("angles", "legs", message)
    return None


def _planned(system: str, ends: Sequence[Station]) -> Course:
    coordinates = [value for end in ends for value in (end.east_m, end.north_m)] or [None] * 4
    return course(system, *(np.array([value], dtype=float) for value in coordinates))


def _check_against(system: str, ends: Sequence[Station], length: float, place: Place) -> None:
    planned = float(_planned(system, ends).length[0])
    accuracies = (end.position_accuracy_m or UNSTATED_ACCURACY_M for end in ends)
    if abs(length - planned) > STRAY_LIMIT * math.hypot(*accuracies) + LOCAL_SCALE * length:
        message = f"it is {length:.3f} m long, but its stations lie {planned:.3f} m apart."
        place.warn("coordinates", "to_station", f"{message} Is a section missing?")


def _geoid(base: Base, ends: Sequence[Station], catalogue: Catalogue) -> float | None:
    known = [height for end in ends if (height := geoid_height(end, catalogue)) is not None]
    return sum(known) / 2 if len(known) == 2 else catalogue.campaign_of(base).geoid_height_m


def _radius(base: Base, ends: Sequence[Station], catalogue: Catalogue, place: Place) -> float:
    if base.radius_m:
        place.show("radius", "Radius R", base.radius_m, "m", "as entered", "Protocol", 0)
        return base.radius_m
    campaign, figure = (
        catalogue.campaign_of(base),
        Ellipsoid.named(catalogue.campaign_of(base).ellipsoid),
    )
    planned = _planned(campaign.coordinate_system, ends)
    latitude = np.array([optional(planned.latitude[0]) or campaign.latitude], dtype=float)
    if np.isnan(latitude[0]):
        place.gap("radius", "radius_m", "give the radius of the earth, or the campaign a latitude.")
    known = np.isfinite(planned.azimuth[0])
    radius = (
        figure.radius_in_azimuth(latitude, planned.azimuth)
        if known
        else figure.mean_radius(latitude)
    )
    place.show(
        "radius",
        "Radius R",
        radius[0],
        "m",
        "in the base's azimuth" if known else "√(M·N)",
        "Ellipsoid",
        0,
    )
    return float(radius[0])


def _finish(
    base: Base,
    legs: Sequence[Leg],
    measured: Measured,
    catalogue: Catalogue,
    evaluation: Evaluation,
) -> None:
    place, lengths = evaluation.at("", "The base"), np.array(measured.legs)
    for leg, length in zip(legs, measured.legs, strict=True):
        place.show(
            f"leg_{leg.name}",
            f"Leg {leg.name}",
            length,
            "m",
            f"measured side·{leg.ratio:.8f}" if leg.triangle else "",
            decimals=6,
        )
    angles = _angles(base, legs, lengths, place)
    straightening = math.nan if angles is None else traverse.straightening(lengths, angles)
    place.show(
        "from_angles",
        "Straightening from the angles",
        straightening,
        "mm",
        "Σ leg·(cos θ − 1)",
        SOURCE,
        3,
    )
    if base.straightening_mm is not None:
        straightening = base.straightening_mm * MILLIMETRE
        place.show(
            "straightening", "Straightening used", straightening, "mm", "as entered", "Protocol", 3
        )
    at_height = float(lengths.sum()) + straightening
    place.show(
        "at_height",
        "At the height of the measurement",
        at_height,
        "m",
        "legs + straightening",
        SOURCE,
        6,
    )

    ends = [catalogue.get(Station, pk) for pk in (base.from_station_id, base.to_station_id) if pk]
    for station in ends:
        evaluation.depends_on(station, f"Station {station}")
    evaluation.require(base, "mean_height_m")
    height = math.nan if base.mean_height_m is None else base.mean_height_m
    radius, geoid = (
        _radius(base, ends, catalogue, place),
        _geoid(base, ends, catalogue),
    )
    lowering = line.to_sea_level(at_height, height, radius)
    length = at_height + lowering
    _check_against(catalogue.campaign_of(base).coordinate_system, ends, length, place)
    on_ellipsoid = (
        math.nan
        if geoid is None
        else at_height + line.to_sea_level(at_height, height + geoid, radius)
    )
    place.show("sea_reduction", "To sea level", lowering, "mm", "−L·H/(R + H)", SOURCE, 3)
    place.show("length", f"At sea level, in {measured.metre} metres", length, "m", decimals=6)
    place.show(
        "on_ellipsoid",
        "On the ellipsoid",
        on_ellipsoid,
        "m",
        "the same with H + the geoid height",
        decimals=6,
    )
    if base.other_party_m:
        place.show(
            "both_parties",
            "Mean with the other party",
            (length + base.other_party_m) / 2,
            "m",
            decimals=6,
        )
    uncertainty = uncertainty_of(base, legs, measured, angles, evaluation.at("", "Error budget"))

    evaluation.values = measured.values | {
        "length_m": optional(length),
        "uncertainty_m": optional(uncertainty),
        "at_height_m": optional(at_height),
        "ellipsoidal_distance_m": optional(on_ellipsoid),
        "accuracy_mm_per_root_km": optional(measured.accuracy.per_root_km / MILLIMETRE),
        "metre": measured.metre,
    }
    if ends and evaluation.complete and measured.metre == "international":
        key = side_key(ends[0], ends[1], "base", "sea_level" if geoid is None else "ellipsoid")
        evaluation.repeat = key, length if geoid is None else on_ellipsoid, uncertainty


def _uses(
    base: Base, calibrations: Mapping[UUID, WireCalibration], evaluation: Evaluation
) -> Iterator[Use]:
    for row in filter(None, base.calibration_use):
        calibration = calibrations[UUID(row["calibration"])]
        evaluation.watch(calibration.key)
        pegs = range(int(row.get("from_peg", grids.PEGS[0])), int(row.get("to_peg", grids.PEGS[1])))
        for _, values in results_in_force([calibration], evaluation):
            yield Use(values, row["epoch"], pegs)


def _evaluate(
    base: Base,
    stretches: Sequence[Stretch],
    calibrations: Mapping[UUID, WireCalibration],
    catalogue: Catalogue,
) -> Evaluation:
    evaluation = Evaluation(values=dict(NO_RESULT))
    evaluation.watch(line_key(base.campaign_id, base.line))
    results = [values for _, values in results_in_force(stretches, evaluation)]
    uses = list(_uses(base, calibrations, evaluation))
    legs = list(_legs(base, stretches, evaluation.at("", "Legs"))) if results else []
    measured = None
    if results and evaluation.complete and base.apparatus == "bars":
        measured = with_bars(
            base, legs, results, catalogue.convention(catalogue.campaign_of(base)), evaluation
        )
    elif results and evaluation.complete:
        wires = {
            UUID(values["wire"]): catalogue.get(Instrument, UUID(values["wire"]))
            for values in results
        }
        measured = with_wires(base, legs, results, uses, wires, evaluation)
    if measured:
        _finish(base, legs, measured, catalogue, evaluation)
    elif evaluation.complete:
        evaluation.report(
            Level.GAP,
            "empty",
            "line",
            f"The line “{base.line}” has no section with {base.apparatus} yet.",
        )
    return evaluation


def evaluate(bases: Sequence[Base], catalogue: Catalogue) -> list[Evaluation]:
    campaign = bases[0].campaign_id
    sections = list(
        with_results_in_force(
            WireSection.objects.filter(campaign=campaign, calibration_run=False), "wire"
        )
    )
    stretches: dict[tuple[str, str], list[Stretch]] = defaultdict(list)
    every: dict[str, Any] = {
        "wires": sections,
        "bars": with_results_in_force(BarRun.objects.filter(campaign=campaign)),
    }
    for apparatus, rows in every.items():
        for stretch in rows:
            stretches[apparatus, stretch.line.casefold()].append(stretch)
    # The wire of a result in force need not be that which its draft names by now.
    used = {UUID(s.result.in_force.values["wire"]) for s in sections if s.result.in_force}
    catalogue.add(Instrument.objects.filter(pk__in=used))
    calibrations = with_results_in_force(
        WireCalibration.objects.filter(campaign=campaign), "wire"
    ).in_bulk()
    return [
        _evaluate(base, stretches[base.apparatus, base.line.casefold()], calibrations, catalogue)
        for base in bases
    ]


def comparable(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return the values without the codes of the wires, which may be renamed."""
    wires = [wire | {"wire": None} for wire in values.get("wires", ())]
    return {**values, "wires": wires, "calibrated_wires": None}
