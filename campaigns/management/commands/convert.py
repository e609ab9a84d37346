"""List what an instrument file holds, without storing it."""

from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from campaigns.formats import FormatError, instruments
from campaigns.formats.dialogue import Dialogue, Question, Unanswered
from campaigns.formats.instruments.listing import LISTS
from campaigns.formats.instruments.reader import COORDINATE_QUESTIONS
from campaigns.formats.instruments.survey import Survey
from campaigns.management.output import ReportCommand, Row

NOUNS = {"shots": "shots", "points": "points", "levels": "level readings"}


def _printable(text: str) -> str:
    """Messages quote the file, whose control characters must not reach the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def _how_to_answer(question: Question) -> str:
    return f"{question.text} Add --answer {question.key}={'|'.join(question.options) or 'VALUE'}."


def _decimals(row: Row, key: str) -> int:
    return 5 if key.endswith("_gon") or "reading_m" in row else 4 if key.endswith("_m") else 1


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

    def add_answers(self, parser: CommandParser) -> None:
        parser.add_argument("--answer", action="append", default=[], metavar="KEY=VALUE")

    def dialogue(self, options: dict[str, Any]) -> Dialogue:
        if wrong := [answer for answer in options["answer"] if "=" not in answer]:
            raise CommandError(f"Write --answer {wrong[0]} as KEY=VALUE.", returncode=2)
        return Dialogue(dict(answer.split("=", 1) for answer in options["answer"]))

    def handle(self, *args: Any, **options: Any) -> None:
        dialogue, wanted = self.dialogue(options), options["list"]
        if wanted != "points":
            # Any answer will do where no coordinates are listed.
            unused = {key: next(iter(choices)) for key, choices in COORDINATE_QUESTIONS.items()}
            dialogue.answers = {**dialogue.answers, **unused}
        survey = self.survey(options["file"], dialogue)
        for notice in dialogue.notices:
            self.say(_printable(notice))
        for remark in survey.remarks:
            kind = "Error" if remark.error else "Note"
            self.say(_printable(f"{kind}, line {remark.line}: {remark.message}"))
        rows = list(LISTS[wanted](survey))
        withdrawn = [str(row["line"]) for row in rows if row.get("withdrawn")]
        if withdrawn and not options["withdrawn"]:
            rows = [row for row in rows if not row["withdrawn"]]
            self.say(
                f"Deleted or replaced shots are left out (line {', '.join(withdrawn)}). "
                "--withdrawn lists them."
            )
        if not rows:
            raise CommandError(self.nothing(survey, wanted))
        empty = [key for key in rows[0] if all(row[key] is None for row in rows)]
        hide = [*empty, *([] if options["withdrawn"] else ["withdrawn"])]
        self.report(
            rows, options["format"], _decimals, hide if options["format"] == "table" else ()
        )
        if errors := sum(remark.error for remark in survey.remarks):
            raise CommandError(f"{errors} of the file's lines could not be read; see above.")

    def survey(self, path: Path, dialogue: Dialogue) -> Survey:
        try:
            with path.open("rb") as file:
                return instruments.read(file.read(instruments.LARGEST_FILE + 1), dialogue)
        except OSError as error:
            raise CommandError(f"{path} cannot be read: {error.strerror}.", returncode=2) from None
        except Unanswered as error:
            raise CommandError(" ".join(map(_how_to_answer, error.questions))) from None
        except FormatError as error:
            raise CommandError(_printable(str(error))) from None

    def nothing(self, survey: Survey, wanted: str) -> str:
        counts = {name: len(list(rows(survey))) for name, rows in LISTS.items() if name != wanted}
        held = [f"{count} {NOUNS[name]} (--list {name})" for name, count in counts.items() if count]
        rest = f" It holds {' and '.join(held)}." if held else ""
        return f"This {survey.format} file has no {NOUNS[wanted]}.{rest}"
