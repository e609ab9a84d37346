"""An instrument file on its way into a campaign, as the methods see it to make their protocols."""

import uuid
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from campaigns.evaluation import digest
from campaigns.formats import FormatError, values
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.instruments.survey import Setup, Shot, Survey
from campaigns.models import Campaign, Instrument, Protocol
from campaigns.tables.rows import Row


@dataclass
class Surveyed:
    """Every set-up has a station, and `stations` has the id of each name in the file."""

    campaign: Campaign
    survey: Survey
    setups: Sequence[Setup]
    stations: dict[str, uuid.UUID]
    dialogue: Dialogue
    _occurrences: Counter[str] = field(default_factory=Counter)

    def shots(self) -> Iterator[tuple[Setup, Shot]]:
        return ((setup, shot) for setup in self.setups for shot in setup.shots)

    def station_of(self, setup: Setup) -> uuid.UUID:
        return self.stations[setup.station or ""]

    def instrument(
        self, key: str, text: str, kind: str, described: Instrument | None = None
    ) -> Instrument | None:
        """Ask which instrument it was: a stored one of this kind, or that `described`."""
        choice = {i.code: i for i in Instrument.objects.filter(kind=kind)}
        options = {"": "Not stated"} | {code: str(stored) for code, stored in choice.items()}
        if described and choice.setdefault(described.code, described) is described:
            options[described.code] = f"{described}, new from the file"
        if not choice:
            return None
        default = described.code if described else ""
        code = self.dialogue.ask(key, text, options, default=default, remembered=not described)
        return choice.get(code or "")

    def number(self, key: str, text: str) -> float | None:
        answer = self.dialogue.ask(key, text, default="", remembered=True)
        try:
            return values.number(answer) if answer else None
        except ValueError as error:
            raise FormatError(f"{text}: {error}") from None

    def row(self, line: int, protocol: Protocol, readings: object) -> Row:
        """Return a protocol an id from its `readings`, by which a later download is known again."""
        content = digest([protocol._meta.model_name, repr(readings)])
        self._occurrences[content] += 1
        protocol.pk = uuid.uuid5(self.campaign.pk, f"{content} {self._occurrences[content]}")
        protocol.campaign_id = self.campaign.pk
        return Row(line, protocol)
