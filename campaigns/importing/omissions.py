"""The lines that are refused or left out, as an import's report shows and records them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from campaigns.formats import FormatError, lines
from campaigns.formats.dialogue import Dialogue
from campaigns.importing.report import Report

# So many faulty lines of one row are shown, each between its neighbours.
MOST_SHOWN = 5
# Of further lines the report has the number and the reason; the original file has their text.
MOST_QUOTED, MOST_LEFT_OUT = 10_000, 100_000
UNEXPLAINED = "Left out on request."


def _around(at_fault: set[int]) -> list[int]:
    return sorted({line + step for line in sorted(at_fault)[:MOST_SHOWN] for step in (-1, 0, 1)})


def _quote(dialogue: Dialogue, report: Report) -> None:
    refused = [(row, lines.parsed(row.get("leave_out", ""))) for row in report.refusals]
    omitted = dialogue.omissions()
    if len(omitted) > MOST_LEFT_OUT:
        raise FormatError(f"More than {MOST_LEFT_OUT:,} lines are left out. Split the file.")
    wanted = {line for _, at_fault in refused for line in _around(at_fault)}
    texts = lines.quoted(dialogue.source(), wanted.union(list(omitted)[:MOST_QUOTED]))
    for row, at_fault in refused:
        row["excerpt"] = [
            {"line": line, "text": texts[line], "at_fault": line in at_fault}
            for line in _around(at_fault)
            if texts.get(line)
        ]
        needed = sorted(at_fault & dialogue.dependents.keys())[:MOST_SHOWN]
        row["dependents"] = " ".join(
            f"If line {line} is left out: {dialogue.dependents[line]}" for line in needed
        )
    report.left_out = [
        {
            "line": line,
            "text": texts.get(line, ""),
            "why": why,
            "dependents": str(dialogue.dependents.get(line, "")),
            "chosen": line in dialogue.unwanted,
        }
        for line, why in omitted.items()
    ]


@contextmanager
def accounted(dialogue: Dialogue, report: Report) -> Iterator[None]:
    """Read a file within this. However far that gets, the report then quotes the lines."""
    try:
        yield
    except lines.LineError as error:
        report.add_remark(error.line, str(error), error=True)
    except FormatError:
        _quote(dialogue, report)
        raise
    _quote(dialogue, report)


def reasons(report: Mapping[str, Any]) -> dict[int, str]:
    """Return by their lines what a stored report has against them."""
    found = {
        line: " ".join(row["errors"])
        for row in report.get("rows", ())[::-1]
        for line in lines.parsed(row.get("leave_out", ""))
    }
    return found | {e["line"]: e["why"] for e in report.get("left_out", ()) if e["chosen"]}


def explain(report: Report, faults: Mapping[int, str]) -> None:
    for entry in report.left_out:
        entry["why"] = entry["why"] or faults.get(entry["line"], UNEXPLAINED)
