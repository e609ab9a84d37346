"""A set-up in full: its instruments, each target's means, its warnings by cause, and its shots."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any
from uuid import UUID

from campaigns.filters import with_results
from campaigns.models import Instrument, Protocol, Station
from campaigns.models.prefetch import Catalogue
from campaigns.models.set_up import rounded_height
from campaigns.set_ups.finding import Whole, parts
from campaigns.set_ups.parts import PRISM, Mean, SetUpPart


def common(values: list[Any]) -> Any:
    """Return the value if all are the same, and else None."""
    return values[0] if values and all(value == values[0] for value in values) else None


@dataclass
class Target:
    """A target at one height. Its direction is the same at any."""

    station: Station
    height: float | None
    instrument_height: float | None
    direction: Mean | None = None
    zenith: Mean | None = None
    distance: Mean | None = None

    @property
    def means(self) -> list[Mean | None]:
        return [self.direction, self.zenith, self.distance]

    @property
    def prism(self) -> dict[str, Any]:
        return {name: self.distance.prism.get(name) for name in PRISM} if self.distance else {}


@dataclass
class Cause:
    """Findings of one kind, each with its protocol."""

    level: str
    code: str
    findings: list[tuple[Protocol, str]] = field(default_factory=list)

    @property
    def message(self) -> str:
        return self.findings[0][1]


@dataclass
class Summary:
    found: Whole

    @cached_property
    def protocols(self) -> list[tuple[SetUpPart, list[Any]]]:
        listed = []
        for method, part in parts():
            ids = self.found.ids(method.slug)
            stored = with_results(method.model.objects.all(), method.related).in_bulk(ids)
            listed.append((part, sorted((stored[pk] for pk in ids), key=lambda p: p.time)))
        return listed

    @cached_property
    def every(self) -> list[Any]:
        return [protocol for _, own in self.protocols for protocol in own]

    @cached_property
    def catalogue(self) -> Catalogue:
        return Catalogue(self.every)

    @property
    def instruments(self) -> list[Instrument]:
        ids = dict.fromkeys(protocol.instrument_id for protocol in self.every)
        return [self.catalogue.get(Instrument, pk) for pk in ids if pk]

    @property
    def settings(self) -> dict[str, Any]:
        """The further values that hold for all of it; None where its protocols differ."""
        return {
            name: common([getattr(protocol, name) for protocol in own])
            for part, own in self.protocols
            for name in (part.settings if own else ())
        }

    @property
    def stated_settings(self) -> list[tuple[str, Any]]:
        """Those that have a value, each under its label."""
        return [
            (own[0]._meta.get_field(name).verbose_name, value)
            for part, own in self.protocols
            for name, value in self.settings.items()
            if name in part.settings and value is not None
        ]

    @cached_property
    def targets(self) -> list[Target]:
        means = [m for part, own in self.protocols if own for m in part.means(own, self.catalogue)]
        rows: dict[UUID, dict[object, Target]] = {mean.target: {} for mean in means}
        # A direction needs no height, so it comes last and joins the rows that there are.
        for mean in sorted(means, key=lambda mean: mean.quantity == "direction"):
            own, heights = rows[mean.target], (mean.target_height, mean.instrument_height)
            new = Target(self.catalogue.get(Station, mean.target), *heights)
            if mean.quantity == "direction" and own:
                joined = list(own.values())
            else:
                joined = [own.setdefault(tuple(map(rounded_height, heights)), new)]
            for target in joined:
                setattr(target, mean.quantity, mean)
        return [target for own in rows.values() for target in own.values()]

    @cached_property
    def has_several_zeros(self) -> bool:
        return any(target.direction and target.direction.circle for target in self.targets)

    @cached_property
    def causes(self) -> list[Cause]:
        """What is missing first, and then the warnings."""
        found: dict[tuple[str, ...], Cause] = {}
        for protocol in (protocol for protocol in self.every if not protocol.excluded):
            for finding in protocol.result.findings:
                level, code = finding["level"], finding["code"]
                key = (level, code, re.sub(r".*\d\.?", "", finding["field"]))
                found.setdefault(key, Cause(level, code)).findings.append(
                    (protocol, finding["message"])
                )
        return sorted(found.values(), key=lambda cause: cause.level == "warning")

    def shots(self) -> Iterator[tuple[SetUpPart, list[tuple[Protocol, Any]]]]:
        """Return each method's rows, each with its protocol."""
        for part, own in self.protocols:
            if rows := [(p, row) for p in own for row in part.shots(p, self.catalogue)]:
                yield part, rows
