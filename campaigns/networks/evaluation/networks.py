"""The evaluation of a network: gather, combine, assemble, adjust, and say what was found."""

from collections.abc import Sequence

from campaigns.evaluation import Evaluation, one_by_one
from campaigns.models import Instrument, Protocol, Station
from campaigns.models.bulk import batches
from campaigns.models.prefetch import Catalogue
from campaigns.networks.evaluation.assembling import assemble
from campaigns.networks.evaluation.closures import closure_rows
from campaigns.networks.evaluation.combining import combine
from campaigns.networks.evaluation.gathering import Entry, gather
from campaigns.networks.evaluation.settings import check_settings
from campaigns.networks.evaluation.values import Describer, values_of
from campaigns.networks.models import Network
from reductions.networks.datum_checks import ARBITRARY_SCALE
from reductions.networks.earth import adjust_on
from reductions.networks.model import Adjustment, NetworkError
from reductions.steps import Finding, Level, Place

CONFIDENCE_PERCENT = 95.0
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
    catalogue.add(Instrument.objects.filter(pk__in=instruments))
    for some in batches(sorted(stations)):
        catalogue.add(Station.objects.filter(pk__in=some))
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


def _report(found: Adjustment, confidence: float, evaluation: Evaluation) -> None:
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
        evaluation.warn("outliers", "", f"{message} They stay in until you exclude them.")
    for remark in (remark for remark in found.remarks if remark != ARBITRARY_SCALE):
        evaluation.warn("remark", "", remark)


@one_by_one
def evaluate(network: Network, catalogue: Catalogue) -> Evaluation:
    campaign = catalogue.campaign_of(network)
    evaluation = Evaluation(values=dict(NO_RESULT))
    entries = gather(network, evaluation)
    fetch(network, entries, catalogue, evaluation)
    check_settings(network, entries, evaluation)
    if not evaluation.complete:
        return evaluation
    entries, left_out = combine(network, entries, catalogue, evaluation)
    if not entries:
        cure = " Approve some, or let it take all." if network.takes == "approved" else ""
        message = f"No protocol offers an observation for a {network.dimension.upper()} network."
        evaluation.report(Level.GAP, "empty", "takes", message + cure)
        return evaluation
    if (whole := assemble(network, entries, catalogue, evaluation)) is None:
        return evaluation
    confidence = network.confidence_percent or CONFIDENCE_PERCENT
    try:
        found, reductions = adjust_on(
            whole.earth,
            whole.network,
            sides=whole.sides,
            a_priori=network.a_priori,
            confidence=confidence / 100,
        )
    except NetworkError as error:
        evaluation.report(Level.GAP, "network", "", str(error))
        return evaluation
    describe = Describer(catalogue, campaign.angle_unit == "gon")
    evaluation.values = values_of(whole, found, reductions, describe) | {
        "excluded": [describe(entry) | {"reason": reason} for entry, reason in left_out],
        "coordinate_system": "" if network.cartesian else campaign.coordinate_system,
        "a_priori": network.a_priori,
        "confidence_percent": confidence,
    }
    _report(found, confidence, evaluation)
    evaluation.values["closures"] = list(
        closure_rows(network.closures, whole, found, reductions, evaluation)
    )
    if whole.earth and network.dimension == "3d":
        formula = "Δh = S·cot z + (1 − k)·S²/(2·R), in closed form on the sphere"
        sheet = evaluation.at("", "Zenith angles")
        sheet.show("refraction", "Refraction coefficient k", whole.earth.refraction, "", formula)
    return evaluation
