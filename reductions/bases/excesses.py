"""A wire's excess along a base, and how well its calibrations know it. In metres."""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import astuple, dataclass
from statistics import fmean

import numpy as np

from reductions.statistics import summarise
from reductions.units import PPM

# Calibrations of one wire may differ by this share of its length, or so many times their error.
USUAL_DRIFT, DRIFT_LIMIT = 1 * PPM, 3.0


@dataclass(frozen=True)
class WireExcess:
    """The result of a wire's calibration. `shared` is its standard's relative uncertainty.

    `key` tells it from another one with the same figures.
    """

    wire: Hashable
    excess: float
    uncertainty: float = math.nan
    shared: float = 0.0
    date: str | None = None
    laboratory: str = ""
    key: Hashable = None

    def own(self, nominal: float) -> float:
        """Return the part of the uncertainty that it shares with no other wire; 0 if unknown."""
        if self.laboratory or math.isnan(self.uncertainty):
            return 0.0
        return math.sqrt(max(self.uncertainty**2 - (self.shared * nominal) ** 2, 0))


@dataclass(frozen=True)
class Errors:
    """Errors of the excess. They repeat in every span, and so add up plainly along a base.

    `spread` is how far the calibrations differ, and `allowed` how far they usually would.
    """

    own: float
    drift: float
    standard: float
    spread: float
    allowed: float

    @staticmethod
    def over(spans: Sequence[tuple["Errors", float]]) -> "Errors":
        """Add up errors, each times the number of spans that it stands for."""
        sums = sum(np.array(astuple(errors)) * count for errors, count in spans)
        return Errors(*np.asarray(sums).tolist())


@dataclass(frozen=True)
class AtSpan:
    """The calibrations that are applied to a span, by epoch.

    `later` is one that is not applied, but shows how far the wire has drifted.
    """

    epochs: tuple[tuple[WireExcess, ...], ...]
    later: WireExcess | None = None

    @property
    def _means(self) -> list[float]:
        return [fmean(one.excess for one in epoch) for epoch in self.epochs]

    @property
    def excess(self) -> float:
        return fmean(self._means)

    @property
    def shares(self) -> list[tuple[WireExcess, float]]:
        """Return each calibration with its weight in the excess."""
        return [(one, 1 / len(epoch) / len(self.epochs)) for epoch in self.epochs for one in epoch]

    @property
    def is_calibrated_twice(self) -> bool:
        return len({frozenset(one.key for one in epoch) for epoch in self.epochs}) == 2

    def errors(self, nominal: float) -> Errors:
        """The wire is taken to lie anywhere between its epochs, with equal odds (GUM, 4.3.7)."""
        later = [self.later] if self.later else []
        means = self._means + [one.excess for one in later]
        low, high = min(means), max(means)
        drift = math.hypot((high - low) / math.sqrt(12), self.excess - (low + high) / 2)
        stated = sum(one.own(nominal) * share for one, share in self.shares)
        runs = (summarise(np.array([one.excess for one in epoch])) for epoch in self.epochs)
        scatter = math.hypot(*(run.error_of_mean for run in runs if run.count > 1))
        every = sorted([*(one for one, _ in self.shares), *later], key=lambda one: one.excess)
        of_difference = math.hypot(every[0].own(nominal), every[-1].own(nominal))
        return Errors(
            max(stated, scatter / len(self.epochs)),
            drift,
            sum(one.shared * share for one, share in self.shares) * nominal,
            spread := every[-1].excess - every[0].excess,
            max(USUAL_DRIFT * nominal, DRIFT_LIMIT * of_difference) if spread else 0.0,
        )


@dataclass(frozen=True)
class Use:
    """A calibration, and the epoch and the spans for which it holds."""

    calibration: WireExcess
    epoch: str
    pegs: range


def at_span(peg: int, uses: Sequence[Use]) -> AtSpan | None:
    epochs = defaultdict(list)
    for use in uses:
        if peg in use.pegs:
            epochs[use.epoch].append(use.calibration)
    return AtSpan(tuple(map(tuple, epochs.values()))) if epochs else None


def by_laboratory(spans: Mapping[AtSpan, float]) -> dict[str, float]:
    """Return what the certificates of each laboratory contribute over so many spans."""
    found: dict[str, float] = defaultdict(float)
    for span, count in spans.items():
        for one, share in span.shares:
            if one.laboratory and math.isfinite(one.uncertainty):
                found[one.laboratory.casefold()] += one.uncertainty * share * count
    return found
