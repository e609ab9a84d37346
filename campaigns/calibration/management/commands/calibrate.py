"""`feldbuch calibrate`: the full test of a distance meter from a table. Nothing is stored."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from django.core.management import CommandError, CommandParser

from campaigns.calibration.verdicts import full_verdicts, zero_point_values
from campaigns.formats import distances, values
from campaigns.management.output import ReportCommand
from reductions.calibration import collinear
from reductions.calibration.fitting import Undetermined
from reductions.units import MILLIMETRE


def positive(text: str) -> float:
    if (value := values.number(text)) <= 0:
        raise ValueError
    return value


class Command(ReportCommand):
    help = "Evaluate the full test of a distance meter after ISO 17123-4. Nothing is stored."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        self.add_answers(parser)
        parser.add_argument("file", type=Path, help="table of from_point, to_point and distance_m")
        parser.add_argument("--sigma", type=positive, help="stated σ in mm, for test a")
        parser.add_argument("--other-s", type=positive, help="s of a like test in mm, for test b")
        parser.add_argument("--zero-point", type=values.number, help="stated, in mm, for test c")

    def handle(self, *args: Any, file: Path, format: str, **options: Any) -> None:
        dialogue = self.dialogue(options)
        with self.reading(file, dialogue) as content:
            table = distances.read(content, dialogue)
        try:
            chain = collinear.full_test(table.ends, np.array(table.metres))
        except Undetermined as error:
            raise CommandError(f"{file}: {error}") from None
        fit = chain.fit
        figures = zero_point_values(chain) | {
            "s_mm": fit.unit_deviation / MILLIMETRE,
            "degrees_of_freedom": fit.freedom,
        }
        tests = full_verdicts(
            chain, options["sigma"], options["other_s"], None, options["zero_point"]
        )
        lines = [
            {"from_point": a, "to_point": b, "residual_mm": v / MILLIMETRE, "outlier": outlier}
            for (a, b), v, outlier in zip(
                table.ends, fit.residuals.tolist(), fit.outliers.tolist(), strict=True
            )
        ]
        for line in (line for line in lines if line["outlier"]):
            self.say(f"{file}: {line['from_point']}-{line['to_point']} is an outlier.")
        if format == "json":
            self.stdout.write(json.dumps(figures | {"tests": tests, "lines": lines}, indent=1))
            return
        for place, rows in enumerate(([figures], tests, lines)):
            if place:
                self.stdout.write("")
            self.report(rows, format, lambda row, key: 2, ("outlier",))
