"""An instrument file on its way into a campaign, as the methods see it to make their protocols."""

import uuid
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from campaigns.evaluation import digest
from campaigns.formats import FormatError, values
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.instruments.survey import Setup, Shot
from campaigns.models import Campaign, Instrument, Protocol
from campaigns.rows import Row


@dataclass
class Surveyed:
    """Every set-up has a station, and `stations` has the id of each name in the file."""

    campaign: Campaign
    setups: Sequence[Setup]
    stations: dict[str, uuid.UUID]
    dialogue: Dialogue
    _occurrences: Counter[str] = field(default_factory=Counter)

    def shots(self) -> Iterator[tuple[Setup, Shot]]:
        return ((setup, shot) for setup in self.setups for shot in setup.shots)

    def station_of(self, setup: Setup) -> uuid.UUID:
        return self.stations[setup.station or ""]

    def instrument(self, key: str, text: str, kind: str, none: str) -> Instrument | None:
        """Ask which of the installation's instruments of one kind it was, if there are any."""
        choice = {i.code: i for i in Instrument.objects.filter(kind=kind)}
        if not choice:
            return None
        options = {"": none} | {code: str(instrument) for code, instrument in choice.items()}
        return choice.get(self.dialogue.ask(key, text, options, default="", remembered=True) or "")

    def number(self, key: str, text: str) -> float | None:
        answer = self.dialogue.ask(key, text, default="", remembered=True)
        try:
            return values.number(answer) if answer else None
        except ValueError as error:
            raise FormatError(f"{text}: {error}") from None

    def row(self, line: int, protocol: Protocol, readings: object) -> Row:
        """Give a protocol an id from its `readings`, by which a later download is known again."""
        content = digest([protocol._meta.model_name, repr(readings)])
        self._occurrences[content] += 1
        protocol.pk = uuid.uuid5(self.campaign.pk, f"{content} {self._occurrences[content]}")
        protocol.campaign_id = self.campaign.pk
        return Row(line, protocol)
