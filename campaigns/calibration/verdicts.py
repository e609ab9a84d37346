"""The verdicts of tests as plain data, for a stored calibration and for `feldbuch calibrate`."""

from typing import Any

from reductions.calibration import collinear, hypotheses
from reductions.units import MILLIMETRE

# What each test's statistic is called. Any other test is that of one line's difference.
STATISTICS = {"a": "s", "b": "the ratio of the variances", "c": "the zero point", "fit": "χ²"}


def verdict_entry(
    key: str, claim: str, verdict: hypotheses.Verdict, unit: str = ""
) -> dict[str, Any]:
    """Return a verdict as JSON. One in "mm" comes in metres."""
    size = MILLIMETRE if unit == "mm" else 1
    numbers = {name: float(value) / size for name, value in vars(verdict).items()}
    return {"key": key, "hypothesis": claim, **numbers, "unit": unit, "kept": verdict.kept}


def failure(entry: dict[str, Any]) -> str:
    """Word a test that has failed, with its value and the limit that this passes."""
    above, unit = entry["statistic"] > entry["high"], f" {entry['unit']}".rstrip()
    value, limit = entry["statistic"], entry["high" if above else "low"]
    return (
        f"Failed: {STATISTICS.get(entry['key'], 'the difference')} = {value:.2f}{unit} is "
        f"{'above' if above else 'below'} the limit of {limit:.2f}{unit}. "
        f"The test was whether {entry['hypothesis']}."
    )


def zero_point_values(chain: collinear.Chain) -> dict[str, float]:
    return {
        "zero_point_mm": chain.zero_point / MILLIMETRE,
        "s_zero_point_mm": chain.zero_point_deviation / MILLIMETRE,
    }


def full_verdicts(
    chain: collinear.Chain,
    sigma_mm: float | None,
    other_s_mm: float | None,
    other_freedom: float | None,
    zero_point_mm: float | None,
) -> list[dict[str, Any]]:
    """Return test c, and tests a and b if there is a value to test against."""
    s, freedom, entries = chain.fit.unit_deviation, chain.fit.freedom, []
    if sigma_mm:
        verdict = hypotheses.within_stated(s, sigma_mm * MILLIMETRE, freedom)
        entries.append(verdict_entry("a", f"s does not exceed {sigma_mm:g} mm", verdict, "mm"))
    if other_s_mm:
        other = other_s_mm * MILLIMETRE
        verdict = hypotheses.same_population(s, other, freedom, other_freedom or freedom)
        entries.append(verdict_entry("b", f"s and {other_s_mm:g} mm share a population", verdict))
    stated = zero_point_mm or 0
    verdict = hypotheses.equals(
        chain.zero_point, stated * MILLIMETRE, chain.zero_point_deviation, freedom
    )
    return [*entries, verdict_entry("c", f"the zero point is {stated:g} mm", verdict, "mm")]
