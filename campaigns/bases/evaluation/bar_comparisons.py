"""From comparator readings to the equations of Bessel bars."""

from uuid import UUID

import numpy as np

from campaigns.bases.models import BarComparison
from campaigns.evaluation import Evaluation, one_by_one
from campaigns.models import Instrument
from campaigns.models.prefetch import Catalogue
from reductions.bases.bars import BesselBar, compare_bars
from reductions.bases.parts import JORDAN
from reductions.units import PARIS_LINE

SOURCE = f"{JORDAN}, §11"
# In lines. Bessel's own readings scattered by 0.0035; epochs are compared at a wedge of 1.4.
LIKELY_ERROR, USUAL_WEDGE = 0.02, 1.4


@one_by_one
def evaluate(stored: BarComparison, catalogue: Catalogue) -> Evaluation:
    evaluation = Evaluation(values={"error_line": None, "bars": []})
    evaluation.check_clock(stored)
    evaluation.require(stored, "mean_length_line")
    place = evaluation.at("", "Adjustment")
    rows = [row for row in stored.readings if row]
    groups, bars = (list(dict.fromkeys(row[name] for row in rows)) for name in ("group", "bar"))
    found = rows and compare_bars(
        [groups.index(row["group"]) for row in rows],
        [bars.index(row["bar"]) for row in rows],
        *(
            np.array([row[name] for row in rows]) * PARIS_LINE
            for name in ("fill_line", "wedge_line")
        ),
    )
    if not found:
        place.gap(
            "undetermined",
            "readings",
            f"{len(rows)} readings do not determine {len(bars)} bars in {len(groups)} groups. It "
            "takes more groups, with each bar warmer than the others in some of them.",
        )
    if not found or stored.mean_length_line is None:
        return evaluation
    error = found.error / PARIS_LINE
    place.show(
        "error", "Error of one reading", error, "lines", f"√(Σv²/{found.freedom})", SOURCE, 5
    )
    if error > LIKELY_ERROR:
        worst = rows[int(np.argmax(np.abs(found.residuals)))]
        name = catalogue.get(Instrument, UUID(worst["bar"])).code
        place.warn(
            "scatter",
            "readings",
            f"the readings scatter by {error:.3f} lines, most of all that of {name} in group "
            f"{worst['group']}.",
        )
    for number, pk in enumerate(bars):
        bar = catalogue.get(Instrument, UUID(pk))
        evaluation.depends_on(bar, f"Bar {bar}")
        own, offset = evaluation.at(bar.code, f"Bar {bar}"), found.offsets[number] / PARIS_LINE
        equation = BesselBar(stored.mean_length_line + offset, found.slopes[number])
        own.show(
            "offset",
            "Offset x from the mean bar",
            offset,
            "lines",
            "n = C − x + m·k, Σx = 0",
            SOURCE,
            4,
        )
        own.show(
            "offset_error",
            "Its error",
            found.offset_errors[number] / PARIS_LINE,
            "lines",
            decimals=4,
        )
        own.show("slope", "Slope m", equation.slope, "", "", SOURCE, 5)
        own.show("slope_error", "Its error", found.slope_errors[number], "", decimals=5)
        own.show(
            "length", "Length L at k = 0", equation.length, "lines", "mean length + x", SOURCE, 4
        )
        own.show(
            "recentred",
            "Length L′ at k = 1.4",
            equation.length_at(USUAL_WEDGE),
            "lines",
            "L − 1.4·m",
            SOURCE,
            4,
        )
        if not 0 < equation.slope < 5:
            own.gap(
                "slope",
                "",
                f"a slope of {equation.slope:.2f} is not that of iron and zinc. Check "
                "its readings.",
            )
        values = {"length_line": float(equation.length), "slope": float(equation.slope)}
        evaluation.values["bars"].append({"instrument": pk, "values": values})
    evaluation.values["error_line"] = error
    evaluation.values["published_calibrations"] = (
        evaluation.values["bars"] if stored.publish else []
    )
    return evaluation
