"""List what an instrument file holds, without storing it."""

from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from campaigns.formats import instruments, lines
from campaigns.formats.dialogue import LEAVE_OUT, Dialogue
from campaigns.formats.instruments.asking import COORDINATE_QUESTIONS
from campaigns.formats.instruments.listing import LISTS
from campaigns.formats.instruments.survey import Survey
from campaigns.management.output import ReportCommand, Row

NOUNS = {"shots": "shots", "points": "points", "levels": "level readings"}


def _decimals(row: Row, key: str) -> int:
    return 5 if key.endswith("_gon") or "reading_m" in row else 4 if key.endswith("_m") else 1


def _cure(refused: set[int], dialogue: Dialogue) -> str:
    every = lines.spelled(refused | dialogue.unwanted).replace(" ", "")
    return f" To go on without the refused lines: --answer {LEAVE_OUT}={every}" * bool(refused)


class Command(ReportCommand):
    help = "List the shots, points or level readings of an instrument file, in gon and metres."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("file", type=Path)
        parser.add_argument("--list", choices=list(LISTS), default="shots", help="what to list")
        parser.add_argument(
            "--withdrawn", action="store_true", help="also list deleted and replaced shots"
        )
        self.add_answers(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        dialogue, wanted = self.dialogue(options), options["list"]
        if wanted != "points":
            # Any answer will do where no coordinates are listed.
            unused = {key: next(iter(choices)) for key, choices in COORDINATE_QUESTIONS.items()}
            dialogue.answers = {**dialogue.answers, **unused}
        with self.reading(options["file"], dialogue) as file:
            survey = instruments.read(file.read(instruments.LARGEST_FILE + 1), dialogue)
        for remark in survey.remarks:
            kind = "Error" if remark.error else "Note"
            self.say(f"{kind}, line {remark.line}: {remark.message}")
            if remark.error and (dependents := dialogue.dependents.get(remark.line)):
                self.say(f"  {dependents}")
        rows = list(LISTS[wanted](survey))
        withdrawn = [str(row["line"]) for row in rows if row.get("withdrawn")]
        if withdrawn and not options["withdrawn"]:
            rows = [row for row in rows if not row["withdrawn"]]
            self.say(
                f"Deleted or replaced shots are left out (line {', '.join(withdrawn)}). "
                "--withdrawn lists them."
            )
        refused = {remark.line for remark in survey.remarks if remark.error}
        if not rows:
            raise CommandError(self.nothing(survey, wanted) + _cure(refused, dialogue))
        empty = [key for key in rows[0] if all(row[key] is None for row in rows)]
        hide = [*empty, "remark", *([] if options["withdrawn"] else ["withdrawn"])]
        self.report(
            rows, options["format"], _decimals, hide if options["format"] == "table" else ()
        )
        if refused:
            failure = f"{len(refused)} of the file's lines could not be read; see above."
            raise CommandError(failure + _cure(refused, dialogue))

    def nothing(self, survey: Survey, wanted: str) -> str:
        counts = {name: len(list(rows(survey))) for name, rows in LISTS.items() if name != wanted}
        held = [f"{count} {NOUNS[name]} (--list {name})" for name, count in counts.items() if count]
        rest = f" It holds {' and '.join(held)}." if held else ""
        return f"This {survey.format} file has no {NOUNS[wanted]}.{rest}"
