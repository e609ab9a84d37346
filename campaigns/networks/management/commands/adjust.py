"""`feldbuch adjust`: adjust a network in gama-local XML, and store nothing."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from campaigns.formats import FormatError, gama
from campaigns.formats.gama.results import document
from campaigns.management.output import ReportCommand, Row, printable, read_file
from reductions import __version__
from reductions.networks.adjustment import adjust
from reductions.networks.model import NetworkError

POINT_COLUMNS = (
    *("point", "x", "y", "z", "sd_x_mm", "sd_y_mm", "sd_z_mm"),
    *("ellipse_major_mm", "ellipse_minor_mm", "ellipse_azimuth_gon"),
)


def summary(results: dict[str, Any]) -> list[str]:
    lines = [
        "Observations {observations}, unknowns {unknowns}, defect {defect}, "
        "degrees of freedom {degrees_of_freedom}".format_map(results)
    ]
    if test := results["global_test"]:
        lines += [
            "m0 a priori {m0_apriori:.5g}, a posteriori {m0_aposteriori:.5g}; "
            "sum of squares {sum_of_squares:.6g}".format_map(results),
            f"Global test at {100 * test['confidence']:g} %: "
            f"{'passed' if test['passed'] else 'FAILED'} "
            f"(m0 is accepted from {test['lower']:.5g} to {test['upper']:.5g})",
        ]
    else:
        lines.append("No observation is checked by another, so nothing can be tested.")
    used = "a priori" if results["m0_used"] == "apriori" else "a posteriori"
    return [*lines, f"Standard deviations are scaled by m0 {used}."]


class Command(ReportCommand):
    help = "Adjust a network in gama-local XML. Nothing is stored."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("file", type=Path)

    def section(self, title: str, rows: Sequence[Row], columns: Sequence[str] = ()) -> None:
        """Print a table without its empty columns."""
        self.stdout.write(f"\n{title}{'' if rows else ': none'}")
        if rows:
            keys = [k for k in columns or rows[0] if any(row.get(k) is not None for row in rows)]
            filled = [{key: row.get(key) for key in keys} for row in rows]
            self.report(filled, "table", lambda row, key: 5 if key in ("x", "y", "z") else 2)

    def handle(self, *args: Any, file: Path, format: str, **options: Any) -> None:
        try:
            source = gama.read(read_file(file))
            result = adjust(source.network, a_priori=source.a_priori, confidence=source.confidence)
        except (FormatError, NetworkError) as error:
            raise CommandError(printable(f"{file}: {error}")) from None
        results = document(source, result)
        for remark in results["remarks"]:
            self.say(f"{file}: {remark}")
        if format == "json":
            # The keys of Gama's reference results are all there; Gama itself took no part.
            origin = {"input": file.name, "source_path": str(file), "gama_version": None}
            whole = {**origin, "feldbuch_version": __version__, **results}
            self.stdout.write(json.dumps(whole, indent=1, allow_nan=False))
            return
        self.stdout.write("\n".join(summary(results)))
        points = [{"point": name, **entry} for name, entry in results["points"].items()]
        self.section(f"Adjusted points (metres, axes {source.axes})", points, POINT_COLUMNS)
        self.section("Variance components", results["variance_components"])
        self.section("Suspected blunders, all still in the result", results["outliers"])
