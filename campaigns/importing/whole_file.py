"""The findings whose cause is an instrument file as a whole, and not one of its shots."""

from collections import Counter

from campaigns import registry
from campaigns.evaluation import Evaluation
from campaigns.formats import FormatError
from campaigns.formats.dialogue import YES_OR_NO, Dialogue
from campaigns.models import Protocol, Record
from reductions.steps import Level

# They come from the date, the instrument, its settings or the campaign.
CODES = frozenset(
    {"accuracy", "calibration", "constant", "date", "instrument", "latitude", "sea_level"}
    | {"uncertainty", "weather", "weather_unused"}
)


class WholeFile:
    """Gathers such findings, to say each once, and to stop a file that would give no result."""

    def __init__(self) -> None:
        self.messages: dict[tuple[str, str], Counter[str]] = {}
        self.counts: Counter[str] = Counter()
        # By method, how many of its records lack something that an answer can supply, and what.
        self.lacking: Counter[str] = Counter()
        self.cures: dict[str, dict[str, str]] = {}

    def take(self, record: Record, evaluation: Evaluation) -> Evaluation:
        """Return the findings that are the record's own."""
        if not isinstance(record, Protocol):
            return evaluation
        shared = [f for f in evaluation.findings if f.code in CODES and f.level is not Level.ERROR]
        for cause, message in {(f.code, f.field): f.message for f in shared}.items():
            self.messages.setdefault(cause, Counter())[message] += 1
        if not record.excluded:
            method = registry.method_of(type(record))
            gaps = {finding.code for finding in shared if finding.level is Level.GAP}
            cures = {code: cure for code, cure in method.cures.items() if code in gaps}
            self.counts[method.slug] += 1
            self.lacking[method.slug] += bool(cures)
            self.cures.setdefault(method.slug, {}).update(cures)
        return Evaluation(findings=[f for f in evaluation.findings if f not in shared])

    def conclude(self, dialogue: Dialogue) -> None:
        hopeless = (slug for slug, count in self.counts.items() if self.lacking[slug] == count)
        cures = {code: cure for slug in hopeless for code, cure in self.cures[slug].items()}
        if dialogue.answers.get("zero_ppm") == "waits":
            # The user has said that the met log is to come.
            cures.pop("weather", None)
        text = "Import it all the same, and supply what is missing later?"
        stops = bool(cures) and dialogue.ask("incomplete", text, YES_OR_NO, default="no") != "yes"
        for (code, _), messages in self.messages.items():
            if not (stops and code in cures):
                count = messages.total()
                holds = f"For {count} of the file's records" if count > 1 else "For one record"
                dialogue.tell(f"{holds}: {messages.most_common(1)[0][0]}")
        if stops:
            raise FormatError(" ".join(cures.values()))
