"""A calibration's values as tables of text, alike on its page and its certificate."""

from collections.abc import Iterator, Mapping
from typing import Any

from campaigns.documents import Column, Listing, listing

ENDS: tuple[Column, ...] = (("From", "from_mark", None), ("To", "to_mark", None))
EXPANDED: Column = ("U₉₅ (mm)", "expanded_mm", 2)


def _corrections(values: Mapping[str, Any]) -> Listing:
    hint = "Add zero point + scale·distance"
    if unit_length := values.get("cyclic_unit_length_m"):
        hint += f" + the cyclic terms, with φ = 2π·S/{unit_length:g} m."
        hint += " S is the slope distance without the reflector’s constant."
    elif values["cyclic_order_tested"]:
        hint += ". No cyclic term is significant."
    else:
        hint += ". Cyclic terms were not determined."
    return listing(
        "Corrections",
        f"{hint} They replace every earlier calibration as a whole.",
        values["terms"],
        *(("Term", "term", None), ("Value", "value", 2), ("u", "u", 2)),
        *(("U₉₅", "expanded", 2), ("Unit", "unit", None)),
    )


def _budget(budget: Mapping[str, Any]) -> Listing:
    total = {"u_mm": budget["combined_mm"], "freedom": budget["effective_freedom"]}
    return listing(
        "Uncertainty budget",
        f"Of {budget['subject']}: U₉₅ = {budget['expanded_mm']:.2f} mm, with k = "
        f"{budget['coverage_factor']:.2f} from the effective degrees of freedom.",
        [*budget["sources"], {"source": "Combined", **total}],
        *(("Source", "source", None), ("u (mm)", "u_mm", 3), ("Degrees of freedom", "freedom", 1)),
    )


def sheets(values: Mapping[str, Any]) -> Iterator[Listing]:
    if "terms" in values:
        yield _corrections(values)
    if lengths := values.get("lengths"):
        hint = f"Along the line of the pillars, at {lengths[0]['level']}."
        yield listing("Lengths", hint, lengths, *ENDS, ("Length (m)", "length_m", 5), EXPANDED)
    if "budget" in values:
        yield _budget(values["budget"])
    if "tests" in values:
        yield listing(
            "Tests",
            "A hypothesis is kept while its value lies between the limits.",
            [t | {"verdict": "kept" if t["kept"] else "rejected"} for t in values["tests"]],
            *(("Hypothesis", "hypothesis", None), ("Value", "statistic", 2), ("From", "low", 2)),
            *(("To", "high", 2), ("Unit", "unit", None), ("Verdict", "verdict", None)),
        )
    if "lines" in values:
        last = "Difference" if values["procedure"] == "simplified" else "Residual"
        yield listing(
            "Lines",
            "",
            values["lines"],
            *(*ENDS, ("Measured (m)", "distance_m", 5), ("Known (m)", "known_m", 5)),
            *(
                ("Correction (mm)", "correction_mm", 2),
                EXPANDED,
                (f"{last} (mm)", "residual_mm", 2),
            ),
        )
