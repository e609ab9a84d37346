"""The repeats of a set-up as one observation."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from uuid import UUID

from django.urls import reverse

from campaigns.evaluation import Evaluation
from campaigns.evaluation.network_input import UNSTATED
from campaigns.models import Station
from campaigns.models.prefetch import Catalogue
from campaigns.networks.evaluation.gathering import Entry, key_of
from campaigns.networks.evaluation.given import distance_accuracy
from campaigns.networks.models import TITLES
from reductions.angles import station
from reductions.networks.kinds import DISTANCES
from reductions.networks.model import Kind
from reductions.networks.sight_errors import mean_of_repeats, mean_of_shots
from reductions.networks.wording import listed

# In mm and ppm, for a distance meter that states no accuracy: an ordinary total station's.
ASSUMED_ACCURACY = (2.0, 2.0)


class _Means:
    """Forms the means, and notes those whose repeats disagree."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue, self.strays = catalogue, list[str]()

    def _code(self, pk: UUID | None) -> str:
        assert pk
        return self.catalogue.get(Station, pk).code

    def _one(self, repeats: Sequence[Entry], value: float, sigma: float) -> Entry:
        first = replace(repeats[0], value=value, sigma=sigma, sighted=True)
        if len(repeats) == 1:
            return first
        mean = replace(first, key=key_of(sorted(entry.key for entry in repeats)))
        if all(entry.protocol == first.protocol for entry in repeats):
            return mean
        here = self.catalogue.get(Station, first.station)
        # Angles in all combinations are on no set-up's page.
        page = reverse("set-up", args=[here.campaign_id, first.protocol])
        link = first.link if first.kind is Kind.DIRECTION else page
        return replace(mean, source=f"Set-up at {here.code}, {first.date or 'no date'}", link=link)

    def of_line(self, repeats: Sequence[Entry]) -> Entry:
        first, values = repeats[0], [entry.value for entry in repeats]
        if first.kind in DISTANCES:
            assumed = distance_accuracy(*ASSUMED_ACCURACY, first.value) or 0.0
            shots = [entry.of_shot or assumed for entry in repeats]
            mean = mean_of_shots(values, shots, max(entry.shared for entry in repeats))
        else:
            mean = mean_of_repeats(values, [entry.sigma for entry in repeats])
        if mean.strays:
            ends = f"from {self._code(first.station)} to {self._code(first.target)}"
            self.strays.append(f"{TITLES[first.kind]} {ends}")
        return self._one(repeats, mean.value, mean.sigma)

    def of_directions(self, entries: Sequence[Entry]) -> Iterator[Entry]:
        """Join the circles of a set-up wherever they share a target."""
        circles = {name: n for n, name in enumerate(dict.fromkeys(e.set for e in entries))}
        of_reading = {
            station.Reading(circles[e.set], str(e.target), e.value, e.sigma**-2): e for e in entries
        }
        for readings in station.bundles(list(of_reading)):
            own = [of_reading[reading] for reading in readings]
            if len({entry.set for entry in own}) == 1:
                yield from (replace(entry, sighted=True) for entry in own)
                continue
            means, strays = station.on_first_circle(readings)
            # A protocol has judged its own sets already.
            if strays and len({entry.protocol for entry in own}) > 1:
                self.strays.append(f"directions at {self._code(own[0].station)}")
            repeats = defaultdict(list)
            for entry in own:
                repeats[str(entry.target)].append(entry)
            for target, (value, sigma) in means.items():
                yield replace(self._one(repeats[target], value, sigma), set=own[0].set)


def _in_order(entries: Sequence[Entry], catalogue: Catalogue) -> list[Entry]:
    """Sort the set-ups by their start, and by their stations where a file has no times.

    Protocols that were stored together come in the order of their ids. Their first readings decide
    instead, so that the same file always gives the same first circle.
    """
    firsts = {entry.protocol: entry for entry in reversed(entries)}
    starts: dict[object, str] = {}
    for entry in (entry for entry in entries if entry.time):
        starts[entry.set_up] = min(entry.time, starts.get(entry.set_up, entry.time))

    def place(entry: Entry) -> tuple[object, ...]:
        if entry.set_up is None:
            return ()
        first = firsts[entry.protocol]
        return (
            str(entry.date),
            starts.get(entry.set_up, ""),
            catalogue.get(Station, entry.station).code,
            first.kind in DISTANCES,
            first.time,
            first.entered,
            first.reading or 0.0,
            first.value,
        )

    return sorted(entries, key=place)


def _without_height(entries: Sequence[Entry], catalogue: Catalogue) -> list[str]:
    lacking = (e for e in entries if e.set_up and e.set_up.instrument_height is None)
    slopes = (e for e in lacking if e.kind is Kind.SLOPE_DISTANCE and e.target_height)
    return sorted({catalogue.get(Station, entry.station).code for entry in slopes})


def merged(entries: Sequence[Entry], catalogue: Catalogue, evaluation: Evaluation) -> list[Entry]:
    """Return one entry for all that a set-up has measured alike, with the σ of the readings."""
    errors = {e.set_up: e.set_up_errors for e in entries if e.set_up_errors != UNSTATED}
    groups: dict[tuple[object, ...], list[Entry]] = defaultdict(list)
    for number, entry in enumerate(_in_order(entries, catalogue)):
        line = () if entry.kind is Kind.DIRECTION else (entry.target, round(entry.target_height, 4))
        groups[entry.set_up or number, entry.kind, entry.instrument, *line].append(entry)
    means, found = _Means(catalogue), list[Entry]()
    for group in groups.values():
        if group[0].set_up is None:
            found += group
        elif group[0].kind is Kind.DIRECTION:
            found += means.of_directions(group)
        else:
            found.append(means.of_line(group))
    if means.strays:
        message = (
            "Repeats from one set-up differ by far more than their accuracy, so their mean counts "
            f"for little: {listed(means.strays, '; ')}. Look for a wrong shot or target name."
        )
        evaluation.warn("repeats", "", message)
    if any(e.set_up and e.kind in DISTANCES and not e.of_shot for e in entries):
        message = (
            "Some distances have no instrument that states its accuracy, so {:g} mm + {:g} ppm is "
            "assumed. Give them one."
        )
        evaluation.warn("accuracy", "", message.format(*ASSUMED_ACCURACY))
    if bare := _without_height(entries, catalogue):
        message = (
            f"Distances from {listed(bare)} have a target height but no instrument height, and "
            "count as measured from the mark itself. Give the set-up its height, be it 0."
        )
        evaluation.warn("instrument_height", "", message)
    return [replace(e, set_up_errors=errors[e.set_up]) if e.set_up in errors else e for e in found]
