"""The evaluation of a network: gather, combine, assemble, adjust, and say what was found."""

from collections.abc import Mapping, Sequence
from uuid import UUID

from campaigns.evaluation import Evaluation, one_by_one
from campaigns.models import Instrument, Protocol, Station
from campaigns.models.bulk import batches
from campaigns.models.prefetch import Catalogue
from campaigns.networks.evaluation.assembling import Assembled
from campaigns.networks.evaluation.causes import check_names, shared_cause
from campaigns.networks.evaluation.closures import closure_rows
from campaigns.networks.evaluation.combining import combine
from campaigns.networks.evaluation.control import control_rows
from campaigns.networks.evaluation.gathering import Entry, gather
from campaigns.networks.evaluation.settings import check_settings
from campaigns.networks.evaluation.solving import Solved, confidence_of, solve
from campaigns.networks.evaluation.traverses import free_station_rows, traverse_rows
from campaigns.networks.evaluation.values import SIZES, Describer, Row, values_of
from campaigns.networks.evaluation.weighting import usual_errors
from campaigns.networks.models import Network
from reductions.networks.datum_checks import ARBITRARY_SCALE
from reductions.networks.model import Adjustment, Undetermined
from reductions.networks.wording import listed
from reductions.steps import Finding, Level, Place
from reductions.units import MILLIMETRE

# Only with few degrees of freedom does an m₀ below this pass the global test.
SMALL_M0 = 0.5
NO_RESULT = dict.fromkeys(("m0", "degrees_of_freedom", "global_test"))


def fetch(
    network: Protocol, entries: Sequence[Entry], catalogue: Catalogue, evaluation: Evaluation
) -> None:
    """Depend on the stations and instruments that the entries, or a network or plan, name."""
    stations = {pk for entry in entries for pk in entry.stations}
    instruments = {entry.instrument for entry in entries if entry.instrument}
    instruments |= {pk for model, pk in network.references() if model is Instrument}
    # A result that is about to be recomputed may still name what has gone to the bin.
    catalogue.add(Instrument._base_manager.filter(pk__in=instruments))
    for some in batches(sorted(stations)):
        catalogue.add(Station._base_manager.filter(pk__in=some))
    for pk in stations | {pk for model, pk in network.references() if model is Station}:
        station = catalogue.get(Station, pk)
        evaluation.depends_on(station, f"Station {station}")
    for instrument in (catalogue.get(Instrument, pk) for pk in instruments):
        evaluation.depends_on(instrument, instrument.full_title)


def show_counts(found: Adjustment, sheet: Place) -> None:
    for key, label, value, formula in (
        ("observations", "Observations n", found.observation_count, ""),
        ("unknowns", "Unknowns u", found.unknowns, "coordinates, orientations, instruments"),
        ("defect", "Datum defect d", found.defect, ""),
        ("freedom", "Degrees of freedom f", found.freedom, "n − u + d"),
    ):
        sheet.show(key, label, value, "", formula, decimals=0)


def _report(whole: Assembled, found: Adjustment, confidence: float, evaluation: Evaluation) -> None:
    sheet, test = evaluation.at("", "Adjustment"), found.global_test
    if found.arbitrary_scale:
        evaluation.findings.insert(0, Finding(Level.WARNING, "scale", "", ARBITRARY_SCALE))
    show_counts(found, sheet)
    for key, label, value, formula, decimals in (
        ("squares", "Sum of squares", found.sum_of_squares, "vᵀPv, with P = 1/σ²", 4),
        ("m0", "m₀", found.m0, "√(vᵀPv/f); 1 if the σ are right", 4),
        ("m0_used", "Errors are scaled by", found.m0_used, "", 4),
    ):
        sheet.show(key, label, value, "", formula, decimals=decimals)
    if test is None:
        evaluation.warn("redundancy", "", "No observation is checked by another: f is 0.")
    else:
        for key, limit in (("lowest", test.lower), ("highest", test.upper)):
            label = f"{key.capitalize()} m₀ accepted"
            sheet.show(key, label, limit, "", f"√(χ²/f), {confidence:g} %, two-sided", decimals=4)
        if not test.passed:
            cause = (
                "The observations agree better than their uncertainties claim."
                if found.m0 < test.lower
                else "Look for a blunder, a strained datum or uncertainties that are too small."
            )
            if found.m0 < test.lower and found.m0_used == 1:
                cause += " The errors stay as stated, which is on the safe side."
            if found.m0 > test.upper and any(f.code == "control" for f in evaluation.findings):
                too = ", and some observations are suspect" * bool(found.outliers)
                cause = f"The control points strain the network{too}."
            limits = f"{test.lower:.3f} to {test.upper:.3f}"
            message = f"The global test fails: m₀ = {found.m0:.3f} is outside {limits}."
            evaluation.warn("global_test", "", f"{message} {cause}")
        elif found.m0_used < SMALL_M0:
            message = (
                f"All errors are scaled down by m₀ = {found.m0:.3f}, which may be chance with "
                f"f = {found.freedom}. Choose errors a priori, or measure more."
            )
            evaluation.warn("small_m0", "a_priori", message)
    if found.outliers:
        message = f"The blunder search suspects {len(found.outliers)} of the observations."
        message += shared_cause(whole, found)
        evaluation.warn("outliers", "", f"{message} They stay in until you exclude them.")
    for remark in (remark for remark in found.remarks if remark != ARBITRARY_SCALE):
        evaluation.warn("remark", "", remark)


def _station_rows(points: Mapping[UUID, Undetermined], catalogue: Catalogue) -> list[Row]:
    stations = sorted((catalogue.get(Station, pk) for pk in points), key=lambda s: s.code)
    return [
        {"station": s.code, "link": s.get_absolute_url(), "reason": points[s.pk].reason}
        for s in stations
    ]


def _failure(network: Network, solved: Solved, describe: Describer, evaluation: Evaluation) -> Row:
    """Report why there is no result, and return what to work from."""
    assert solved.error
    assert solved.whole
    cure = " Or set aside what cannot be determined." * bool(solved.undetermined)
    evaluation.report(Level.GAP, "network", "", f"{solved.error}{cure * (not network.sets_aside)}")
    misclosures = (
        (describe(solved.whole.entries[row]), miss)
        for row, miss in solved.error.misclosures.items()
    )
    return {
        "undetermined": _station_rows(solved.undetermined, describe.catalogue),
        "misclosures": [
            row | {"miss": (size := miss / SIZES[row["unit"]]), "statistic": size / sigma}
            for row, miss in misclosures
            for sigma in [row["sigma"] * SIZES[row["small_unit"]] / SIZES[row["unit"]]]
        ],
    }


def _checks(network: Network, solved: Solved, describe: Describer, evaluation: Evaluation) -> Row:
    """Return the checks that surveyors know. A network of version 0.1 has only those it names."""
    assert solved.whole
    campaign, values = describe.catalogue.campaign_of(network), Row()
    if solved.undetermined or (solved.found and solved.found.arbitrary_scale):
        return values
    if network.by_set_ups:
        values["control"] = control_rows(solved, campaign, confidence_of(network) / 100, evaluation)
    if network.dimension != "1d" and (solved.whole.is_sighted or network.traverses):
        values |= traverse_rows(network, solved, describe, evaluation)
    if solved.found and solved.whole.is_sighted:
        values["free_stations"] = list(free_station_rows(solved))
    return values


def _show_weights(network: Network, catalogue: Catalogue, evaluation: Evaluation) -> None:
    centring, height = usual_errors(network, catalogue)
    sheet = evaluation.at("", "Weights, unless a station or a set-up states its own")
    formula = "direction: σ² = σ_mean² + (c₁² + c₂²)/D²; distance: σ² = σ_mean² + c₁² + c₂²"
    sheet.show("centring", "Centring c at each end", centring * MILLIMETRE, "mm", formula)
    if network.dimension == "3d":
        formula = "zenith angle: σ² = σ_mean² + (e₁² + e₂²)/S² + (σ_k·S/(2·R))², if it is level"
        sheet.show("height", "Error e of each height", height * MILLIMETRE, "mm", formula)


def _result(network: Network, solved: Solved, describe: Describer, evaluation: Evaluation) -> Row:
    whole, found, reductions = solved.whole, solved.found, solved.reductions
    assert whole
    assert found
    assert reductions is not None
    confidence = confidence_of(network)
    values = values_of(whole, found, reductions, describe) | {
        "coordinate_system": whole.coordinate_system,
        "a_priori": network.a_priori,
        "confidence_percent": confidence,
    }
    if network.by_set_ups:
        values |= {**whole.frame, "at_least_stated": whole.is_sighted}
    _report(whole, found, confidence, evaluation)
    values["closures"] = list(closure_rows(network.closures, whole, found, reductions, evaluation))
    if whole.is_sighted:
        check_names(whole, found, evaluation)
        _show_weights(network, describe.catalogue, evaluation)
    if whole.earth and network.dimension == "3d":
        formula = "Δh = S·cot z + (1 − k)·S²/(2·R), in closed form on the sphere"
        sheet = evaluation.at("", "Zenith angles")
        sheet.show("refraction", "Refraction coefficient k", whole.earth.refraction, "", formula)
    return values


def _report_empty(network: Network, evaluation: Evaluation) -> None:
    cure = " Approve some, or let it take all." if network.takes == "approved" else ""
    if network.from_date or network.to_date:
        cure += " Check its first and last date."
    if network.choice:
        cure += " Check its choice of observations."
    message = f"No protocol offers an observation for a {network.dimension.upper()} network."
    evaluation.report(Level.GAP, "empty", "takes", message + cure)


@one_by_one
def evaluate(network: Network, catalogue: Catalogue) -> Evaluation:
    evaluation = Evaluation(values=dict(NO_RESULT))
    entries, passed_over = gather(network, catalogue, evaluation)
    fetch(network, entries, catalogue, evaluation)
    check_settings(network, entries, evaluation)
    if not evaluation.complete:
        return evaluation
    reached = {pk for entry in entries for pk in entry.stations}
    passed_over = [entry for entry in passed_over if entry.side <= reached]
    combined = combine(network, entries, passed_over, catalogue, evaluation)
    if not combined.entries:
        _report_empty(network, evaluation)
    if not evaluation.complete:
        return evaluation
    solved = solve(network, combined.entries, combined.sights, catalogue, evaluation)
    if solved.whole is None:
        return evaluation
    describe = Describer(catalogue, catalogue.campaign_of(network).angle_unit == "gon")
    values = evaluation.values
    values["excluded"] = [describe(entry) | {"reason": why} for entry, why in combined.left_out]
    if solved.aside:
        values["set_aside"] = rows = _station_rows(solved.aside, catalogue)
        codes = listed([row["station"] for row in rows])
        evaluation.warn("set_aside", "", f"These cannot be determined, and are set aside: {codes}.")
    values |= _checks(network, solved, describe, evaluation)
    if solved.found:
        values |= _result(network, solved, describe, evaluation)
    else:
        values |= _failure(network, solved, describe, evaluation)
        evaluation.values = {key: rows for key, rows in values.items() if rows != []}
    return evaluation
