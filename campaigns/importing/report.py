"""What an import has found, as it is kept for the preview and the API."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from campaigns.formats.dialogue import Dialogue
from campaigns.formats.lines import spelled
from campaigns.formats.values import plain
from campaigns.tables.rows import Row

# So many rows are kept of the refused, the warned and the changed, and of each kind of the others.
ROWS_KEPT = {"refused": 1000, "warned": 1000, "changed": 1000, "plain": 50}


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return plain(value) if isinstance(value, float) else str(value)[:200]


def _compared(row: Row) -> dict[str, Any]:
    if not row.differences:
        return {}
    outcome = "replace" if row.changes else "keep" if row.known else "add"
    return {
        "stored_id": str(row.stored_id),
        "differences": list(row.differences),
        "outcome": "" if row.errors else outcome,
    }


def _urgency(row: dict[str, Any]) -> tuple[bool, bool, bool, int]:
    valid = not row["errors"]
    return valid, valid and "differences" not in row, valid and not row["warnings"], row["line"]


@dataclass
class Report:
    format: str = ""
    # As `versions` writes them.
    line_checksums: str = ""
    # Why the file as a whole cannot be imported.
    error: str = ""
    new: dict[str, int] = field(default_factory=dict)
    changed: int = 0
    # Of the changed records, those that are no stations.
    corrected: int = 0
    known: int = 0
    refused: int = 0
    warned: int = 0
    # All the lines that would have to be left out, and those that are.
    at_fault: set[int] = field(default_factory=set)
    left_out: list[dict[str, Any]] = field(default_factory=list)
    # By question, a fingerprint of all that is replaced, for the run that stores.
    replacements: dict[str, str] = field(default_factory=dict)
    kept: dict[tuple[str, str], list[dict[str, Any]]] = field(default_factory=dict)

    def _keep(self, level: str, kind: str, row: dict[str, Any]) -> None:
        self.kept.setdefault((level, kind if level == "plain" else ""), []).append(row)

    def _has_room(self, level: str, kind: str) -> bool:
        return len(self.kept.get((level, kind if level == "plain" else ""), ())) < ROWS_KEPT[level]

    def _blame(self, lines: Sequence[int]) -> dict[str, str]:
        """Line 0 is that of a record which no single line gives."""
        at_fault = set(lines) - {0}
        self.at_fault |= at_fault
        return {"leave_out": spelled(at_fault)} if at_fault else {}

    def add_remark(self, line: int, message: str, error: bool) -> None:
        """Count a line that gives no record."""
        self.refused += error
        self.warned += not error
        level = "refused" if error else "warned"
        lines = self._blame([line] * error)
        if self._has_room(level, ""):
            row = {"line": line, "kind": "", "id": None, "known": False, "cells": []}
            texts = {"errors": [message] * error, "warnings": [message] * (not error)}
            self._keep(level, "", row | texts | lines)

    def add(self, rows: list[Row], kind: str) -> None:
        for row in rows:
            level = "refused" if row.errors else "warned" if row.warnings else "plain"
            self.refused += level == "refused"
            self.warned += level == "warned"
            # The warnings of new rows must not crowd out what is replaced.
            level = "changed" if row.changes and not row.errors else level
            self.known += row.known
            self.changed += row.changes and not row.errors
            self.corrected += row.changes and not row.errors and bool(row.differences)
            if not (row.errors or row.known or row.changes):
                self.new[kind] = self.new.get(kind, 0) + 1
            lines = self._blame(row.at_fault or [row.line]) if row.errors else {}
            if self._has_room(level, kind):
                kept = {
                    "line": row.line,
                    "kind": kind,
                    "id": str(row.record.pk),
                    "known": row.known,
                    "cells": [[name, _shown(value)] for name, value in row.understood[:60]],
                    "errors": row.errors,
                    "warnings": row.warnings,
                }
                self._keep(level, kind, kept | lines | _compared(row))

    @property
    def refusals(self) -> list[dict[str, Any]]:
        return self.kept.get(("refused", ""), [])

    def as_json(self, dialogue: Dialogue) -> dict[str, Any]:
        rows = [row for some in self.kept.values() for row in some]
        rows.sort(key=_urgency)
        # A list keeps the order of the options, which PostgreSQL's JSON objects do not.
        questions = [
            asdict(question)
            | {"options": [{"value": v, "title": title} for v, title in question.options.items()]}
            for question in dialogue.asked.values()
        ]
        counted = ("new", "changed", "corrected", "known", "refused", "warned", "replacements")
        counts = {name: getattr(self, name) for name in counted}
        words = {"format": self.format, "error": self.error, "notices": dialogue.notices}
        lines = {"refused_lines": spelled(self.at_fault), "left_out": self.left_out}
        lines["line_checksums"] = self.line_checksums
        return words | counts | lines | {"questions": questions, "rows": rows}
