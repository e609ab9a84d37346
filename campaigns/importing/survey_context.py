"""An instrument file on its way into a campaign, as the methods see it to make their protocols."""

import uuid
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from campaigns.evaluation import digest
from campaigns.filters import offered
from campaigns.formats import FormatError, values
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.instruments.survey import Setup, Shot, Survey
from campaigns.importing.heights import with_heights
from campaigns.models import Campaign, Instrument, Protocol
from campaigns.models.instrument import TOTAL_STATION
from campaigns.models.instrument_names import InstrumentNames
from campaigns.tables.rows import Row

INSTRUMENT = "instrument"
# The answers that take precedence over it, for an instrument that was entered as two.
OF_ITS_PARTS = ("meter", "theodolite", "direction_accuracy")

# Beside the remembered answers: the format and the instrument that their file named.
SAID_OF = "said_of"


def forget_other_make(dialogue: Dialogue, format_and_make: str) -> None:
    """What was said of one instrument's file is not assumed for that of another."""
    if dialogue.answers.get(SAID_OF, format_and_make) != format_and_make:
        answers = dialogue.answers.items()
        dialogue.answers = {k: v for k, v in answers if ":" in k or k not in dialogue.earlier}


def still_valid(remembered: dict[str, str], answers: dict[str, str]) -> dict[str, str]:
    """What was said of an earlier file's instrument must not override the one named for this."""
    return {
        k: v for k, v in remembered.items() if k not in OF_ITS_PARTS or not answers.get(INSTRUMENT)
    }


@dataclass
class Surveyed:
    """Every set-up has a station, and `stations` has the id of each name in the file."""

    campaign: Campaign
    survey: Survey
    setups: Sequence[Setup]
    stations: dict[str, uuid.UUID]
    dialogue: Dialogue
    # What tells its readings from equal ones elsewhere. A file has none, as it may come again.
    origin: str = ""
    _occurrences: Counter[str] = field(default_factory=Counter)

    def __post_init__(self) -> None:
        self.setups = with_heights(self.setups, self.dialogue)

    def shots(self) -> Iterator[tuple[Setup, Shot]]:
        return ((setup, shot) for setup in self.setups for shot in setup.shots)

    def station_of(self, setup: Setup) -> uuid.UUID:
        return self.stations[setup.station or ""]

    @cached_property
    def _names(self) -> InstrumentNames:
        return InstrumentNames(self.campaign.pk)

    def _choice(self, key: str, instruments: Iterable[Instrument]) -> dict[str, Instrument]:
        """Return them by their names, and a retired one only if this file's answer names it."""
        named = {self._names.name(one): one for one in instruments}
        given = key not in self.dialogue.earlier and self.dialogue.answers.get(key)
        return {name: one for name, one in named.items() if not one.retired or name == given}

    def _options(self, choice: dict[str, Instrument]) -> dict[str, str]:
        return {"": "Not stated"} | {name: self._names.title(one) for name, one in choice.items()}

    @cached_property
    def total_station(self) -> Instrument | None:
        """The answer to the one question about the instrument."""
        choice = self._choice(INSTRUMENT, Instrument.objects.filter(kind=TOTAL_STATION.name))
        # It is also taken as an answer if it is only a distance meter or only a theodolite.
        pk = self._names.ids.get(self.dialogue.answers.get(INSTRUMENT, ""))
        named = Instrument.objects.filter(pk=pk) if pk else ()
        choice |= self._choice(INSTRUMENT, (i for i in named if i.serves_as(*TOTAL_STATION.parts)))
        text = "Which total station was used?"
        code = self.dialogue.ask(
            INSTRUMENT, text, self._options(choice), default="", remembered=True
        )
        return choice.get(code or "")

    def instrument(
        self, key: str, text: str, kind: str, described: Instrument | None = None
    ) -> Instrument | None:
        """Return the instrument of this kind: one named under `key`, or else the total station.

        Without either it is that `described`, which the file brings along.
        """
        whole = self.total_station
        whole = whole if whole and whole.serves_as(kind) else None
        choice = self._choice(key, offered(Instrument, {"kind": kind}))
        options = self._options(choice)
        if whole:
            options[""] = f"As above: {whole}"
        if described and choice.setdefault(described.code, described) is described:
            options[described.code] = f"{described}, new from the file"
        if not self.dialogue.answers.get(key) and all(i.has_parts for i in choice.values()):
            return whole
        default = described.code if described and not whole else ""
        code = self.dialogue.ask(
            key, text, options, default=default, remembered=not described, rare=True
        )
        return choice.get(code or "", whole)

    def number(self, key: str, text: str) -> float | None:
        answer = self.dialogue.ask(key, text, default="", remembered=True, rare=True)
        try:
            return values.number(answer) if answer else None
        except ValueError as error:
            raise FormatError(f"{text}: {error}") from None

    def row(self, line: int, protocol: Protocol, readings: object) -> Row:
        """Return a protocol an id from its `readings`, by which a later download is known again."""
        content = digest([protocol._meta.model_name, repr(readings) + self.origin])
        self._occurrences[content] += 1
        protocol.pk = uuid.uuid5(self.campaign.pk, f"{content} {self._occurrences[content]}")
        protocol.campaign_id = self.campaign.pk
        return Row(line, protocol)
