"""From a stored wire section to the core's input, and back to its values."""

from collections.abc import Iterator, Mapping
from statistics import fmean
from typing import Any
from uuid import UUID

from campaigns.bases.evaluation.plumbing import plumbing_of, plumbing_values, read_plumbing_error
from campaigns.bases.instruments import REFERENCE_C, growth, wire_of
from campaigns.bases.models import Stretch, WireSection
from campaigns.evaluation import Evaluation, one_by_one, optional, or_nan
from campaigns.evaluation.weather import scaled
from campaigns.models import Instrument
from campaigns.models.grids import Rows, filled
from campaigns.models.prefetch import Catalogue
from reductions.bases import line, parts
from reductions.bases.by_wires import SectionResult
from reductions.bases.excesses import WireExcess
from reductions.bases.wires import Pass, Section, Span, reduce_section
from reductions.steps import Level, Place
from reductions.units import MICROMETRE, MILLIMETRE


def _span(
    row: Mapping[str, Any],
    number: int,
    name: str,
    stored: WireSection,
    wire: Instrument,
    place: Place,
) -> Span | None:
    front, rear = row.get("front_mm", []), row.get("rear_mm", [])
    if len(front) != len(rear):
        message = (
            f"{name} has {len(front)} front and {len(rear)} rear readings, which have to pair up."
        )
        place.gap("span", f"spans.{number}.rear_mm", message)
        return None
    temperature, expands = (
        row.get("temperature_c", stored.temperature_c),
        "expansion_ppm_per_k" in wire.specification,
    )
    if temperature is None and expands:
        place.gap("span", f"spans.{number}.temperature_c", f"{name} has no temperature.")
        return None
    if not expands:
        message = (
            f"Wire {wire.code} has no expansion coefficient, so there is no correction for "
            "temperature."
        )
        place.sheet.warn("expansion", "wire", message)
    thermal = 0.0 if temperature is None else growth(wire.specification, temperature)
    return Span(number, [(a - b) * MILLIMETRE for a, b in zip(front, rear, strict=True)], thermal)


def _spans(
    rows: Rows, step: int, stored: WireSection, wire: Instrument, place: Place
) -> dict[int, Span]:
    """Return the spans by their lower pegs. A row that names no peg follows the one above."""
    spans: dict[int, Span] = {}
    rear = (stored.from_peg if step > 0 else stored.to_peg) - step
    for number, row in enumerate(rows):
        rear = int(row.get("rear_peg", rear + step))
        lower = min(rear, rear + step)
        name = f"span {lower}-{lower + 1}"
        if row.keys().isdisjoint(("front_mm", "rear_mm")):
            continue
        if lower in spans or not stored.from_peg <= lower < stored.to_peg:
            fault = "stands twice" if lower in spans else f"is not between the pegs {stored.pegs}"
            place.gap("span", f"spans.{number}.rear_peg", f"{name} {fault}.")
        elif span := _span(row, number, name, stored, wire, place):
            spans[lower] = span
    return spans


def _passes(stored: WireSection, wire: Instrument, evaluation: Evaluation) -> Iterator[Pass]:
    for number, row in filled(stored.passes, "spans", "sum_mm"):
        direction = row.get("direction", "")
        place = evaluation.at(
            f"passes.{number}", f"Pass {number + 1}, {direction or 'no direction'}"
        )
        if not direction:
            place.gap("pass", "direction", "say whether it went forward or back.")
        elif {"spans", "sum_mm"} <= row.keys():
            place.gap("pass", "sum_mm", "it has both spans and a sum. Keep one of them.")
        else:
            spans = _spans(
                row.get("spans", []), 1 if direction == "forward" else -1, stored, wire, place
            )
            yield Pass(number, direction, spans, scaled(row.get("sum_mm"), MILLIMETRE))


def _section(stored: WireSection, wire: Instrument, evaluation: Evaluation) -> Section:
    count, place = stored.to_peg - stored.from_peg, evaluation.at("", "Levelling and alignment")
    rows = stored.levelling[:count]
    if len(stored.levelling) > count:
        place.gap(
            "levelling",
            "levelling",
            f"there are more rows than the {count} spans of {stored.pegs}.",
        )
    rises = {stored.from_peg + number: row["rise_m"] for number, row in filled(rows, "rise_m")}
    if steep := [
        peg
        for peg, values in rises.items()
        if max(map(abs, values)) > wire.specification["nominal_length_m"] / 2
    ]:
        message = (
            f"span {steep[0]}-{steep[0] + 1} rises by more than half the wire's length. "
            "Give metres."
        )
        place.report(
            Level.ERROR, "levelling", f"levelling.{steep[0] - stored.from_peg}.rise_m", message
        )
        rises = {peg: values for peg, values in rises.items() if peg not in steep}
    offsets = [fmean(row["offset_mm"]) * MILLIMETRE for _, row in filled(rows, "offset_mm")]
    for number, row in filled(rows, "offset_mm"):
        at = evaluation.at(f"levelling.{number}", f"Peg {stored.from_peg + number + 1}")
        readings = [mm * MILLIMETRE for mm in row["offset_mm"]]
        line.check_repeats(readings, line.BETWEEN_OFFSETS, "offset_mm", at)
    if offsets and stored.first_offset_mm is None:
        place.show("first_offset", "Start off the line", 0, "mm", line.NOT_GIVEN)
    if offsets and len(offsets) < count:
        place.gap("alignment", "levelling", "give every peg its offset from the line, or none.")
    for name, typed in (("k1_mm", rises), ("k2_mm", offsets)):
        if typed and getattr(stored, name) is not None:
            place.warn(
                "unused",
                name,
                f"{name[:2].upper()} is given, so the values of the spans are not used.",
            )
    return Section(
        stored.from_peg,
        count,
        list(_passes(stored, wire, evaluation)),
        rises,
        [(stored.first_offset_mm or 0) * MILLIMETRE, *offsets] if len(offsets) == count else [],
        plumbing_of(stored, evaluation),
        scaled(stored.k1_mm, MILLIMETRE),
        scaled(stored.k2_mm, MILLIMETRE),
    )


@one_by_one
def evaluate(stored: WireSection, catalogue: Catalogue) -> Evaluation:
    evaluation, instrument = Evaluation(), catalogue.get(Instrument, stored.wire_id)
    evaluation.depends_on(instrument, f"Wire {instrument}")
    evaluation.check_clock(stored)
    # A run that is to calibrate the wire must not depend on a calibration itself.
    calibration = (
        {}
        if stored.calibration_run
        else evaluation.calibration(catalogue, stored.wire_id, stored.date, "wire")
    )
    excess = scaled(calibration.get("excess_um"), MICROMETRE)
    section, wire = _section(stored, instrument, evaluation), wire_of(instrument.specification)
    convention = catalogue.convention(catalogue.campaign_of(stored))
    sums = reduce_section(section, wire, excess or 0.0, convention, evaluation)
    if evaluation.complete and not sums.passes:
        evaluation.report(Level.GAP, "empty", "passes", "No pass has readings or a sum yet.")
    elif evaluation.complete and len({run.direction for run in section.passes}) < 2:
        evaluation.warn("one_way", "passes", "The section was measured in one direction only.")

    place, source = evaluation.at("", "The section"), f"{parts.SIGL}, §5"
    data = instrument.specification
    if "expansion_ppm_per_k" in data and "reference_c" not in data:
        label, formula = "Reference temperature of the wire", "none is given; assumed"
        place.show("reference", label, REFERENCE_C, "°C", formula, decimals=0)
    place.show("total", "T, the mean of the passes", sums.mean, "mm", "", source, 3)
    length = (
        None if excess is None else optional(section.count * (wire.nominal + excess) + sums.mean)
    )
    if excess is not None and length is not None:
        place.show("excess", "Excess of the wire λ", excess, "µm", "", "Calibration", 1)
        place.show("length", "Horizontal length", length, "m", "n·(nominal + λ) + T", source, 6)
    identity = {"wire": str(stored.wire_id), "from_peg": stored.from_peg, "to_peg": stored.to_peg}
    evaluation.values = (
        identity
        | plumbing_values(stored)
        | {
            "length_m": length,
            "total_mm": optional(sums.mean / MILLIMETRE),
            "passes_mm": [total / MILLIMETRE for total in sums.passes],
            "nominal_m": section.count * wire.nominal,
            "wire_excess_um": calibration.get("excess_um"),
            "wire_uncertainty_um": calibration.get("uncertainty_um"),
            "sensitivity": sums.sensitivity,
            "sum_h2_m2": sums.squared_rises and list(sums.squared_rises),
        }
    )
    return evaluation


def read_result(section: Stretch, values: Mapping[str, Any]) -> SectionResult:
    rises, wire, dated = values["sum_h2_m2"], UUID(values["wire"]), None
    if (excess := values["wire_excess_um"]) is not None:
        error = or_nan(values["wire_uncertainty_um"])
        dated = WireExcess(wire, excess * MICROMETRE, error * MICROMETRE)
    return SectionResult(
        (values["from_peg"], values["to_peg"]),
        str(section),
        wire,
        values["nominal_m"],
        [total * MILLIMETRE for total in values["passes_mm"]],
        values["total_mm"] * MILLIMETRE,
        values["sensitivity"],
        dated,
        squared_rises=(rises[0], rises[1]) if rises else None,
        plumbing_error=read_plumbing_error(values),
    )
