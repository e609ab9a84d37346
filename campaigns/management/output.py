"""What the commands that print results have in common."""

import io
import json
import shlex
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from django.core.management import BaseCommand, CommandError, CommandParser

from campaigns.formats import FormatError
from campaigns.formats.dialogue import LEAVE_OUT, Dialogue, Question, Unanswered
from campaigns.formats.lines import LineError

Row = Mapping[str, Any]


def open_file(path: Path) -> IO[bytes]:
    try:
        file = path.open("rb")
        if file.seekable():
            return file
        with file:
            return io.BytesIO(file.read())
    except OSError as error:
        raise CommandError(f"{path} cannot be read: {error.strerror}.", returncode=2) from None


def read_file(path: Path) -> bytes:
    with open_file(path) as file:
        return file.read()


def printable(text: str) -> str:
    """Control characters in a user's text must not reach the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def answer(text: str) -> tuple[str, str]:
    key, value = text.split("=", 1)
    return key, value


def _how_to_answer(question: Question) -> str:
    options = list(question.options)
    listed = ", ".join(f"“{option}”" for option in options[:12]) + ", …" * (len(options) > 12)
    how = f"{question.text} Say so with --answer {shlex.quote(question.key)}=VALUE"
    return f"{how}, where VALUE is one of {listed}." if options else f"{how}."


def _cell(value: object, decimals: int) -> str:
    if isinstance(value, bool):
        return "yes" if value else "NO"
    if isinstance(value, float):
        return f"{value:.{decimals}f}"
    if isinstance(value, list):
        return " | ".join(value)
    return "-" if value is None else printable(str(value))


class ReportCommand(BaseCommand):
    """Prints data to standard output, as a table or as JSON, and messages to standard error."""

    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--format", choices=["table", "json"], default="table")

    def add_answers(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--answer",
            type=answer,
            action="append",
            default=[],
            metavar="KEY=VALUE",
            help="settles what a file leaves open; the message that asks gives the key",
        )

    def dialogue(self, options: Mapping[str, Any]) -> Dialogue:
        return Dialogue(dict(options["answer"]))

    @contextmanager
    def reading(self, path: Path, dialogue: Dialogue) -> Iterator[IO[bytes]]:
        """Open a file for a reader. Its notices are told, and its refusal ends the command."""
        try:
            with open_file(path) as file:
                yield file
                dialogue.tell_omissions()
        except Unanswered as error:
            asked = "\n".join(printable(f"{path}: {_how_to_answer(q)}") for q in error.questions)
            raise CommandError(asked) from None
        except LineError as error:
            cure = f"To go on without it, add the line to --answer {LEAVE_OUT}={error.line}."
            raise CommandError(printable(f"{path}: {error} {cure}")) from None
        except FormatError as error:
            raise CommandError(printable(f"{path}: {error}")) from None
        for notice in dialogue.notices:
            self.say(f"{path}: {notice}")

    def say(self, message: str) -> None:
        self.stderr.write("\n".join(map(printable, message.split("\n"))), style_func=str)

    def report(
        self,
        rows: Sequence[Row],
        format: str,
        decimals: Callable[[Row, str], int],
        hide: Collection[str] = (),
    ) -> None:
        keys = [key for key in (rows[0] if rows else ()) if key not in hide]
        if format == "json":
            document = [{key: row[key] for key in keys} for row in rows]
            self.stdout.write(json.dumps(document, indent=1, allow_nan=False))
            return
        lines = [keys, *([_cell(row[key], decimals(row, key)) for key in keys] for row in rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        aligners = [
            str.rjust if any(isinstance(row[key], float) for row in rows) else str.ljust
            for key in keys
        ]
        for line in lines:
            cells = zip(aligners, line, widths, strict=True)
            self.stdout.write(
                "  ".join(align(text, width) for align, text, width in cells).rstrip()
            )
