"""What the commands that print results have in common."""

import json
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

Row = Mapping[str, Any]


def read_file(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise CommandError(f"{path} cannot be read: {error.strerror}.", returncode=2) from None


def _cell(value: object, decimals: int) -> str:
    if isinstance(value, bool):
        return "yes" if value else "NO"
    if isinstance(value, float):
        return f"{value:.{decimals}f}"
    if isinstance(value, list):
        return " | ".join(value)
    # Control characters in a user's text must not reach the terminal.
    return "-" if value is None else "".join(c if c.isprintable() else " " for c in str(value))


class ReportCommand(BaseCommand):
    """Prints data to standard output, as a table or as JSON, and messages to standard error."""

    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--format", choices=["table", "json"], default="table")

    def say(self, message: str) -> None:
        self.stderr.write(message, style_func=str)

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
