"""The work that a reduction shows: its steps, and what it found to remark on."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from reductions.arrays import Array, Mask


@dataclass(frozen=True)
class Step:
    """One line of a reduction, as the result page shows it."""

    section: str
    key: str
    label: str
    unit: str
    formula: str = ""
    source: str = ""
    decimals: int = 4


class Level(StrEnum):
    ERROR = "error"  # impossible: refuses the save
    GAP = "gap"  # something is missing: a draft may stay so, but cannot be submitted
    WARNING = "warning"  # unlikely: saved, and shown to the reviewer


@dataclass(frozen=True)
class Finding:
    """A remark on one field of one measurement."""

    level: Level
    code: str
    field: str
    message: str


class Trace:
    """Collects the steps and findings of a batch of measurements that are reduced together."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.steps: list[tuple[Step, Array]] = []
        self.findings: list[list[Finding]] = [[] for _ in range(size)]
        self.stopped: Mask = np.zeros(size, dtype=bool)

    def record(self, step: Step, values: Array, where: Mask | bool = True) -> None:
        """Note a step's values, in the step's unit, for the rows to which it applies."""
        shown = np.broadcast_to(np.where(where, values, np.nan), self.size)
        if np.isfinite(shown).any():
            self.steps.append((step, shown))

    def report(
        self, level: Level, code: str, field: str, where: Mask, message: str | Callable[[int], str]
    ) -> None:
        """Add a finding to the rows in `where`; a callable words it for a row's index."""
        for row in np.flatnonzero(where).tolist():
            finding = Finding(
                level, code, field, message if isinstance(message, str) else message(row)
            )
            if finding not in self.findings[row]:
                self.findings[row].append(finding)
        if level is not Level.WARNING:
            self.stopped = self.stopped | where

    def steps_by_row(self) -> list[list[tuple[Step, float]]]:
        rows: list[list[tuple[Step, float]]] = [[] for _ in range(self.size)]
        for step, values in self.steps:
            applies = np.flatnonzero(np.isfinite(values))
            for row, value in zip(applies.tolist(), values[applies].tolist(), strict=True):
                rows[row].append((step, value))
        return rows
