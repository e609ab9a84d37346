"""The work that a reduction shows: its steps, and what it found to remark on."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np

from reductions.arrays import Array, Mask
from reductions.units import ARCSECOND, GON, MICROMETRE, MILLIGON, MILLIMETRE, PPM

# The size of each unit in which a `Place` can show a value.
SHOWN_IN = {"µm": MICROMETRE, "mm": MILLIMETRE, "ppm": PPM, "°": math.pi / 180, "gon": GON}
SHOWN_IN |= {"mgon": MILLIGON, "″": ARCSECOND, "mm/√km": MILLIMETRE}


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


@dataclass
class Worksheet:
    """The steps and findings of one protocol."""

    steps: list[tuple[Step, float]] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def record(self, step: Step, value: float) -> None:
        """Note a step's value, in the step's unit, unless it is NaN."""
        if math.isfinite(value):
            self.steps.append((step, float(value)))

    def report(self, level: Level, code: str, field: str, message: str) -> None:
        if (finding := Finding(level, code, field, message)) not in self.findings:
            self.findings.append(finding)

    def warn(self, code: str, field: str, message: str) -> None:
        self.report(Level.WARNING, code, field, message)

    def messages(self, *levels: Level) -> list[str]:
        return [finding.message for finding in self.findings if finding.level in levels]

    @property
    def complete(self) -> bool:
        return not self.messages(Level.ERROR, Level.GAP)

    def at(self, path: str, title: str) -> "Place":
        return Place(self, path, title)


@dataclass(frozen=True)
class Place:
    """A part of a protocol. Its steps stand under its title, and its findings start with it."""

    sheet: Worksheet
    path: str
    title: str

    def show(
        self,
        key: str,
        label: str,
        value: float,
        unit: str,
        formula: str = "",
        source: str = "",
        decimals: int = 2,
    ) -> None:
        """Note a step whose value is in the core's units, to be shown in `unit`."""
        step = Step(self.title, self._below(key), label, unit, formula, source, decimals)
        self.sheet.record(step, value / SHOWN_IN.get(unit, 1.0))

    def _below(self, name: str) -> str:
        return ".".join(part for part in (self.path, name) if part)

    def report(self, level: Level, code: str, field: str, message: str) -> None:
        self.sheet.report(level, code, self._below(field), f"{self.title}: {message}")

    def warn(self, code: str, field: str, message: str) -> None:
        self.report(Level.WARNING, code, field, message)

    def gap(self, code: str, field: str, message: str) -> None:
        self.report(Level.GAP, code, field, message)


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
