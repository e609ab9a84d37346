"""The calibration on known lengths, which becomes the instrument's next dated one."""

import math
from typing import Any

from campaigns import registry
from campaigns.calibration.evaluation.session import Session
from campaigns.calibration.models import EdmCalibration
from campaigns.calibration.verdicts import verdict_entry
from campaigns.models import CertifiedLength
from reductions import cyclic
from reductions.calibration import baseline, terms
from reductions.calibration.fitting import Fit, Undetermined
from reductions.parameters import clean_values
from reductions.units import MILLIMETRE

# The unknowns in their order: name, title, unit, and that unit's size in the fit.
TERMS = (
    ("zero_point", "zero point", "mm", MILLIMETRE),
    ("scale", "scale", "ppm", 1.0),
    *((name, f"term of {wave}", "mm", MILLIMETRE) for name, wave in cyclic.TERMS.items()),
)


def _check(session: Session) -> None:
    for line in session.lines:
        if math.isnan(line.known):
            line.place.gap("missing", "known_m", "type its known length, or cite a certified one.")
    at = session.evaluation.at("", "Calibration")
    if session.stored.cyclic and "unit_length_m" not in session.instrument.specification:
        at.gap("missing", "cyclic", f"cyclic terms need the unit length of {session.instrument}.")
    if not session.column("known_uncertainty").all():
        at.warn("known", "lines", "known lengths without an uncertainty count as free of error.")
    stored = session.stored
    cited = CertifiedLength.objects.filter(
        pk__in=[r["certified"] for r in stored.lines if "certified" in r]
    )
    own = EdmCalibration.objects.filter(
        pk__in=cited.values("result"), instrument=stored.instrument_id
    )
    if own.filter(date__gte=stored.date).exists():
        at.gap(
            "circle", "lines", "these lengths would depend on this very calibration. Cite others."
        )
    elif own.exists():
        at.warn(
            "circle", "lines", "this instrument certified the lengths, so its scale is not checked."
        )


def _note_terms(session: Session, fit: Fit) -> dict[str, float]:
    """Note each term with its test and its uncertainties, and return the dated calibration."""
    found = terms.terms(fit, session.column("known_uncertainty"), session.conditions)
    published: dict[str, float] = {}
    rows: list[dict[str, Any]] = []
    for (name, title, unit, size), term in zip(TERMS, found, strict=False):
        entry = verdict_entry(name, f"the {title} is zero", term.is_zero, unit)
        session.note_test(entry, warn=False)
        session.note(**{f"s_{name}_{unit}": term.deviation / size})
        value, u = term.value / size, term.budget.combined / size
        published[f"{name}_{unit}"] = value
        if name not in cyclic.TERMS:
            published[f"{name}_uncertainty_{unit}"] = u
        expanded = term.budget.expanded / size
        rows.append({"term": title, "unit": unit, "value": value, "u": u, "expanded": expanded})
    session.note(terms=rows)
    if waves := found[2:]:
        published["cyclic_uncertainty_mm"] = terms.cyclic_uncertainty(waves) / MILLIMETRE
        published["cyclic_unit_length_m"] = session.instrument.specification["unit_length_m"]
    return published


def _note_corrections(session: Session, lines: baseline.Comparison, fit: Fit) -> None:
    found = terms.corrections(lines, fit, session.column("known_uncertainty"), session.conditions)
    for entry, correction in zip(session.evaluation.values["lines"], found, strict=True):
        entry["correction_mm"] = correction.value / MILLIMETRE
        entry["expanded_mm"] = correction.budget.expanded / MILLIMETRE
    longest = int(lines.known.argmax())
    session.note_budget(f"the correction at {lines.known[longest]:.0f} m", found[longest].budget)


def calibrate(session: Session) -> None:
    _check(session)
    if not session.evaluation.complete:
        return
    lines = baseline.Comparison(
        session.column("known"),
        session.column("distance"),
        session.column("phase_distance"),
        session.column("sigma"),
        session.instrument.specification.get("unit_length_m", math.nan),
    )
    order = baseline.supported_order(lines) if session.stored.cyclic else 0
    fit = session.with_stated(baseline.calibrate(lines, order))
    expected, at = session.expected(), session.evaluation.at("", "Calibration")
    zero_point, scale, *waves = fit.unknowns.tolist()
    expected.check_zero_point(zero_point, at)
    expected.check_scale(scale, at)
    expected.check_cyclic(waves, at)
    if session.stored.cyclic and not order:
        message = (
            f"Cyclic terms are not determined: they take {4 * baseline.LENGTHS_PER_UNKNOWN} "
            "different lengths that are spread over the unit length."
        )
        session.evaluation.warn("cyclic", "cyclic", message)
    session.note(cyclic_order_tested=order)
    session.note_fit(fit, weighted=not session.stored.equal_weights)
    published = _note_terms(session, fit)
    _note_corrections(session, lines, fit)
    possible = registry.instrument_kinds[session.instrument.kind].calibration
    for name, message in clean_values(possible, published)[1].items():
        raise Undetermined(f"they give an impossible {name}: {message}")
    entry = {"instrument": str(session.instrument.pk), "values": published}
    session.note(**published, published_calibrations=[entry])
