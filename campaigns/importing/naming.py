"""Finding the stations and instruments that a file names, with the user's help."""

import uuid

from campaigns.formats.dialogue import Dialogue
from campaigns.models import Campaign, Instrument, Record, Station
from campaigns.models.instrument_names import InstrumentNames
from campaigns.removal import keys, restoring
from campaigns.tables.rows import Names, Row

# Beyond so many unknown names, the rest follow the one answer for all.
MOST_QUESTIONS = 100
UNKNOWN_STATIONS = {"add": "Add them as new stations", "refuse": "Refuse their rows"}


class AskingNames(Names):
    """Asks what an unknown name stands for. It may be a new station, which is then `added`."""

    def __init__(self, campaign: Campaign, dialogue: Dialogue) -> None:
        stations = Station.objects.filter(campaign=campaign).only("code", "name")
        super().__init__(stations, ())
        self.instruments = InstrumentNames(campaign.pk)
        self.codes[Instrument] |= self.instruments.ids
        named = (model for model in keys.kinds().values() if model.natural_key)
        self.spent = {pk for _, pk in keys.where(campaign.pk, named, bin_entry__isnull=False)}
        self.merged = restoring.merged_codes(campaign.pk)
        self.campaign, self.dialogue = campaign, dialogue
        self.stored = set(self.codes[Station].values())
        self.added: list[Row] = []
        self.questions = 0
        # A table has to be told to add stations, as an unknown one may be a slip of the pen.
        self.adds_unasked = False

    def _meant(self, model: type[Record], text: str) -> str:
        key = f"{model._meta.model_name}:{text}"
        merged = self.merged.get(text, "") if model is Station else ""
        if key not in self.dialogue.asked:
            if self.questions >= MOST_QUESTIONS and not self.dialogue.answers.get(key):
                return merged or text
            self.questions += 1
        question = f"The {model._meta.verbose_name} “{text}” stands for"
        meant = self.dialogue.ask(key, question, default=merged, remembered=True) or text
        if meant == merged:
            self.dialogue.tell(f"Station {text} was merged into {merged}, which stands for it.")
        return self.merged.get(meant, meant) if model is Station and meant != text else meant

    def _adds_stations(self) -> bool:
        text = "The file names stations that the campaign does not have. What is to be done?"
        return (
            self.adds_unasked
            or self.dialogue.ask("unknown_stations", text, UNKNOWN_STATIONS) == "add"
        )

    def unknown(self, model: type[Record], text: str) -> uuid.UUID | None:
        if model not in (Station, Instrument):
            return super().unknown(model, text)
        code, codes = self._meant(model, text), self.codes[model]
        if code not in codes:
            if model is Instrument and code in self.instruments.shared:
                names = (name for name in codes if name.startswith(f"{code} #"))
                raise ValueError(
                    f"several campaigns keep a “{code}”. Enter your own, or say which it is: "
                    f"{', '.join(names)}."
                )
            if model is not Station or not self._adds_stations():
                return super().unknown(model, code)
            codes[code] = self.new_id(self.campaign.pk, "Stations", code)
            # One that was imported under this code and then renamed is still the same.
            if codes[code] not in self.stored:
                station = Station(pk=codes[code], campaign=self.campaign, code=code)
                self.added.append(Row(0, station, understood=[("station", code)]))
        return codes[code]
