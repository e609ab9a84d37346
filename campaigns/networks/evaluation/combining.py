"""From the campaign's observations to those of one network: exclusions, and the means of sides."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from uuid import UUID

from django.urls import reverse

from campaigns.evaluation import Evaluation
from campaigns.models import Instrument, Station
from campaigns.models.prefetch import Catalogue
from campaigns.networks.evaluation.gathering import Entry, key_of, without_duplicates
from campaigns.networks.evaluation.given import stated_accuracy
from campaigns.networks.evaluation.horizontal import Sights, one_way
from campaigns.networks.evaluation.set_ups import merged
from campaigns.networks.models import Network
from reductions.networks import sides
from reductions.networks.kinds import DISTANCES
from reductions.networks.model import Kind
from reductions.units import GON


def _day(entry: Entry) -> int | None:
    """Return the day's number or, where only the month is known, that of its middle."""
    day = entry.date or (dt.date.fromisoformat(f"{entry.month}-15") if entry.month else None)
    return day.toordinal() if day else None


def _repeats(entries: Sequence[Entry], catalogue: Catalogue) -> Iterator[sides.Repeat]:
    """Undated repeats count as one day's, which claims the least for their mean."""
    periods = sides.periods([day for entry in entries if (day := _day(entry))])
    heights = [catalogue.get(Station, pk).height_m for pk in entries[0].stations]
    rise = 0.0 if heights[0] is None or heights[1] is None else abs(heights[1] - heights[0])
    for entry in entries:
        instrument = catalogue.find(Instrument, entry.instrument)
        assert instrument
        data = instrument.data
        yield sides.Repeat(
            entry.value,
            (entry.from_budget and stated_accuracy(instrument, entry.value)) or entry.sigma,
            # Of the two kinds of microwaves, the longer is correlated more strongly.
            "10cm" if data["carrier"] == "microwave" else data["carrier"],
            instrument.pk,
            entry.date or entry.month,
            periods.get(_day(entry) or 0),
            data.get("reflector_tilt_m", 0) * rise / entry.value,
        )


def _mean(network: Network, entries: Sequence[Entry], catalogue: Catalogue) -> Entry:
    first = entries[0]
    mean = sides.side_mean(list(_repeats(entries, catalogue)), sides.MODELS[network.repeats])
    scatter = 0.0 if math.isnan(mean.from_scatter) else mean.from_scatter
    errors = {
        "larger": max(scatter, mean.a_priori),
        "scatter": scatter or mean.a_priori,
        "a_priori": mean.a_priori,
    }
    alone = replace(first, value=mean.value, sigma=errors[network.side_errors], set_up=None)
    if len(entries) == 1:
        return alone
    instruments = {entry.instrument for entry in entries}
    instrument = first.instrument if len(instruments) == 1 else None
    return replace(
        alone,
        source=f"Mean of {len(entries)}",
        link=reverse("sides", args=[network.campaign_id]),
        key=key_of(sorted(entry.key for entry in entries)),
        instrument=instrument,
    )


def _by_instrument(network: Network) -> bool:
    """An instrument's scale cannot be found from a mean that mixes several."""
    return network.estimate_scale or network.estimate_constant


def _correlated(
    network: Network, entries: Sequence[Entry], catalogue: Catalogue, evaluation: Evaluation
) -> Iterator[Entry]:
    groups: dict[tuple[frozenset[UUID], UUID | None], list[Entry]] = defaultdict(list)
    for entry in entries:
        instrument = catalogue.find(Instrument, entry.instrument)
        plain = entry.kind is Kind.DISTANCE and not entry.side_mean and not entry.place_in_set
        if plain and instrument and "carrier" in instrument.data:
            groups[entry.side, entry.instrument if _by_instrument(network) else None].append(entry)
        else:
            yield entry
    for group in groups.values():
        side = " – ".join(catalogue.get(Station, pk).code for pk in group[0].stations)
        place = evaluation.at("", f"Side {side}")
        try:
            yield (mean := _mean(network, group, catalogue))
        except ValueError as error:
            place.gap("correlations", "repeats", f"{error}. Choose another.")
            continue
        if not min(e.value for e in group) <= mean.value <= max(e.value for e in group):
            message = "the mean lies outside all its repeats, whose σ are unlike and correlated."
            place.warn("correlations", "repeats", f"{message} Consider them independent.")


class _Exclusions:
    """A network's exclusions. One lapses once its observation has moved by more than its margin."""

    def __init__(self, network: Network, evaluation: Evaluation) -> None:
        self.evaluation = evaluation
        self.rows = {row["key"]: (n, row) for n, row in enumerate(network.exclusions) if row}
        self.met: set[str] = set()
        self.left_out: list[tuple[Entry, str]] = []

    def _warn(self, key: str, message: str) -> None:
        number, _ = self.rows[key]
        place = self.evaluation.at(f"exclusions.{number}", f"Exclusion {number + 1}")
        place.warn("exclusion", "key", message)

    def _holds(self, entry: Entry) -> bool:
        _, row = self.rows[entry.key]
        size, unit, decimals = (GON, "gon", 5) if entry.kind.is_angle else (1.0, "m", 4)
        change = entry.value - row.get("value", math.nan) * size
        margin = max(row.get("margin", 0) * size, entry.sigma)
        if abs(math.remainder(change, math.tau) if entry.kind.is_angle else change) > margin:
            self._warn(
                entry.key,
                f"{entry.source} had {row['value']:.{decimals}f} {unit} when it was excluded, and "
                f"now has {entry.value / size:.{decimals}f} {unit}, so it counts again. If it is "
                "still wrong, exclude it again. Otherwise take the exclusion back.",
            )
            return False
        self.left_out.append((entry, row["reason"]))
        return True

    def sift(self, entries: Sequence[Entry]) -> list[Entry]:
        self.met.update(entry.key for entry in entries)
        return [e for e in entries if e.key not in self.rows or not self._holds(e)]

    def warn_of_idle(self) -> None:
        for key in (key for key in self.rows if key not in self.met):
            what = self.rows[key][1].get("text", key)
            message = f"this network no longer has the observation that it names: {what}."
            self._warn(key, f"{message} If that has gained or lost repeats, judge it again.")


@dataclass(frozen=True)
class Combined:
    """The entries to adjust, and those that the network excludes, each with the reason."""

    entries: list[Entry]
    left_out: list[tuple[Entry, str]]
    sights: Sights


def combine(
    network: Network,
    entries: Sequence[Entry],
    passed_over: Sequence[Entry],
    catalogue: Catalogue,
    evaluation: Evaluation,
) -> Combined:
    """`passed_over` are the sloped sights that only check the heights of a 2D network."""
    exclusions, correlates = _Exclusions(network, evaluation), network.repeats in sides.MODELS
    kept = exclusions.sift(entries)
    # A distance that is offered both ways is excluded in both.
    gone = {entry.protocol for entry, _ in exclusions.left_out if entry.kind in DISTANCES} - {None}
    kept = [entry for entry in kept if entry.protocol not in gone]
    kept = without_duplicates(one_way(kept, by_zeniths=not correlates))
    if correlates:
        kept = exclusions.sift(list(_correlated(network, kept, catalogue, evaluation)))
        if any(entry.kind is Kind.SLOPE_DISTANCE for entry in kept):
            message = "Slope distances take no part in that model, as each has its own heights."
            evaluation.warn("slope_repeats", "repeats", message)
    if network.by_set_ups:
        kept = exclusions.sift(merged(kept, catalogue, evaluation))
    sights = Sights(network, [*kept, *passed_over], catalogue)
    if network.dimension == "2d":
        sights.check_heights(evaluation)
        kept = exclusions.sift(sights.in_plan(evaluation)) if network.by_set_ups else kept
    exclusions.warn_of_idle()
    return Combined(kept, exclusions.left_out, sights)
