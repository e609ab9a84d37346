"""The distances of an instrument file as EDM observations."""

import uuid
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain

from django.utils.text import slugify

from campaigns.edm.models import MAKERS_CONSTANTS, EdmObservation
from campaigns.evaluation import digest
from campaigns.formats.dialogue import YES_OR_NO
from campaigns.formats.instruments.survey import Air, Length, Setup, Shot
from campaigns.importing.survey_context import Surveyed
from campaigns.models import Instrument, MetReading
from campaigns.models.bin import first_free
from campaigns.tables.rows import Row
from reductions.edm.geometry import slope_from_horizontal
from reductions.units import GON, LENGTH

WITHDRAWN = "The instrument's file marks it as deleted or replaced."
ECCENTRIC = "It was measured to an eccentric prism, and is not centred."
ZERO_PPM = {"stands": "Take them as they are", "waits": "Correct them from the met log"}


@dataclass(frozen=True)
class Settings:
    """What holds where the file does not say."""

    meter: Instrument | None
    reflector: Instrument | None
    ppm_applied: bool
    prism_constant_applied: bool
    zero_ppm_stands: bool


def _has_distance(shot: Shot) -> bool:
    return any(
        length and length.value for length in (shot.slope_distance, shot.horizontal_distance)
    )


def _is_uncorrected(shot: Shot) -> bool:
    return bool(shot.ppm_applied) and shot.ppm == 0 and shot.air is None


def _constants(surveyed: Surveyed) -> dict[str, float]:
    return dict(zip(MAKERS_CONSTANTS, surveyed.survey.ppm_terms or (), strict=False))


def _described_meter(surveyed: Surveyed) -> Instrument | None:
    """Raw distances need the maker's constants, which some files bring along."""
    if not (terms := surveyed.survey.ppm_terms):
        return None
    name = surveyed.survey.instrument or surveyed.survey.format
    # Instruments of one make may differ in their constants, and must then not pass for each other.
    code = f"{slugify(name)[:50]}-{digest(terms)[:4]}"
    data = {"carrier": "light", **_constants(surveyed)}
    spent = Instrument._base_manager.filter(bin_entry__isnull=False).values_list("pk", flat=True)
    taken = set() if surveyed.campaign._state.adding else set(spent)
    pk = first_free(uuid.uuid5(surveyed.campaign.pk, f"Instruments {code}"), taken)
    return Instrument(pk=pk, kind="edm", code=code, name=name[:200], specification=data)


def _ask(surveyed: Surveyed, shots: list[Shot]) -> Settings:
    ask = surveyed.dialogue.ask
    described = _described_meter(surveyed)
    meter = surveyed.instrument("meter", "Which distance meter was used?", "edm", described)
    reflector = surveyed.instrument("reflector", "Which reflector?", "reflector")
    applied = {}
    for key, what in (("ppm_applied", "the air"), ("prism_constant_applied", "the prism constant")):
        if any(getattr(shot, key) is None for shot in shots):
            text = f"The file does not say: are its distances already corrected for {what}?"
            applied[key] = ask(key, text, YES_OR_NO) == "yes"
    text = "Some distances were measured at 0 ppm, and have no weather. What is to be done?"
    zero = any(map(_is_uncorrected, shots)) and ask("zero_ppm", text, ZERO_PPM, default="stands")
    return Settings(
        meter,
        reflector,
        applied.get("ppm_applied", False),
        applied.get("prism_constant_applied", False),
        zero == "stands",
    )


def _weather(air: Air) -> MetReading:
    return MetReading(
        dry=air.temperature,
        temperature_unit=air.temperature_unit,
        pressure=air.pressure,
        pressure_unit=air.pressure_unit,
        humidity_percent=air.humidity_percent,
    )


def _set_distance(line: EdmObservation, shot: Shot, row: Row) -> None:
    distance, flat = shot.slope_distance, shot.horizontal_distance
    if not (distance and distance.value):
        assert flat
        slope = slope_from_horizontal(flat.value, shot.zenith.gon * GON) if shot.zenith else None
        text = (
            f"The file gives only a horizontal distance, {flat.value} {LENGTH[flat.unit].symbol}."
        )
        line.note = f"{line.note} {text}".strip()
        if slope is None:
            row.warnings.append(f"{text} No zenith angle turns it into a slope distance.")
            return
        row.warnings.append(f"{text} The slope distance is worked out from the zenith angle.")
        distance = Length(round(slope, 5), flat.unit)
    line.displayed_distance, line.distance_unit = distance.value, distance.unit


def _set_heights(line: EdmObservation, near: Length | None, far: Length | None) -> None:
    units = {height.unit for height in (near, far) if height}
    line.height_unit = units.pop() if len(units) == 1 else "m"
    line.instrument_height_from, line.instrument_height_to = (
        (height.value if height.unit == line.height_unit else height.metres) if height else None
        for height in (near, far)
    )


def _set_corrections(line: EdmObservation, shot: Shot, settings: Settings) -> None:
    """Say what is in the distance already, so that the reduction applies nothing twice."""
    line.ppm_applied = settings.ppm_applied if shot.ppm_applied is None else shot.ppm_applied
    if line.ppm_applied and not (_is_uncorrected(shot) and settings.zero_ppm_stands):
        line.applied_ppm = shot.ppm
    on_board = shot.prism_constant_applied
    line.prism_constant_applied = settings.prism_constant_applied if on_board is None else on_board
    if line.prism_constant_applied:
        line.applied_prism_constant_m = shot.prism_constant_m
    elif not settings.reflector:
        line.reflector_constant_m = shot.prism_constant_m


def _row(surveyed: Surveyed, setup: Setup, shot: Shot, settings: Settings) -> Row:
    line = EdmObservation(
        from_station_id=surveyed.station_of(setup),
        to_station_id=surveyed.stations[shot.target],
        instrument=settings.meter,
        reflector=settings.reflector,
        date=shot.date,
        time=shot.time,
        note=f"{shot.code} {shot.remark}".strip(),
        excluded=shot.withdrawn,
        exclusion_reason=(ECCENTRIC if shot.eccentric else WITHDRAWN) * shot.withdrawn,
        by_total_station=True,
        **_constants(surveyed),
    )
    angles = [angle and angle.value for angle in (shot.direction, shot.zenith)]
    lengths = [d and d.value for d in (shot.slope_distance, shot.horizontal_distance)]
    row = surveyed.row(shot.line, line, [setup.station, shot.target, angles, lengths, shot.time])
    _set_distance(line, shot, row)
    _set_heights(line, shot.instrument_height, shot.target_height)
    _set_corrections(line, shot, settings)
    for slot, air in zip(line.weather_slots, (shot.air, shot.air_at_target), strict=True):
        if air and replace(air, temperature_unit="c", pressure_unit="hpa") != Air():
            line.weather[slot] = _weather(air)
    shown = {
        "distance from": setup.station,
        "to": shot.target,
        LENGTH[line.distance_unit or "m"].symbol: line.displayed_distance,
        "instrument height": line.instrument_height_from,
        "target height": line.instrument_height_to,
        "ppm applied": line.ppm_applied,
        "prism constant applied": line.prism_constant_applied,
        "excluded": line.excluded or None,
    }
    row.understood = [(name, value) for name, value in shown.items() if value is not None]
    return row


def observations(surveyed: Surveyed) -> Iterator[Row]:
    measured = [(setup, shot) for setup, shot in surveyed.shots() if _has_distance(shot)]
    if not measured:
        return iter(())
    settings = _ask(surveyed, [shot for _, shot in measured])
    meter = settings.meter
    new = (
        [Row(0, meter, understood=[("instrument", meter)])] if meter and meter._state.adding else []
    )
    return chain(new, (_row(surveyed, setup, shot, settings) for setup, shot in measured))


CURES = {
    "instrument": "The file's distances are raw, and cannot be corrected for the air without the "
    "instrument's built-in refractivity and wavelength. Choose an instrument that has them, or "
    "add them to yours under Instruments.",
    "weather": "The file's distances are not corrected for the air, and have no weather. Import "
    "the met log first; it is found by station, date and time.",
}
