"""What becomes of the shots that depend on a line which is refused or left out."""

from collections import defaultdict

from campaigns.formats import lines
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.instruments.survey import Setup, Survey

# What a line may give to later ones.
STATION, CIRCLE, TARGET, UNITS, UNKNOWN = "station", "circle", "target", "units", "unknown"
INSTRUMENT_HEIGHT, TARGET_HEIGHT = "instrument_height", "target_height"
PRISM, AIR = "prism_constant_applied", "ppm_applied"
# Of these, the ones that are fields of a Shot, each with the fields that go with it.
SETTINGS = {
    INSTRUMENT_HEIGHT: (),
    TARGET_HEIGHT: (),
    PRISM: ("prism_constant_m",),
    AIR: ("ppm", "air"),
}
CONSEQUENCES = {
    STATION: "the station is the one that you named",
    CIRCLE: "the shots are a set-up of their own, with no reading on the backsight from it",
    UNITS: "the units have to be given",
    INSTRUMENT_HEIGHT: "there is no instrument height",
    TARGET_HEIGHT: "there is no target height",
    PRISM: "the prism constant is not known",
    AIR: "the weather and the ppm are not known",
    UNKNOWN: "check station, heights and prism: they are the earlier ones, and the unreadable "
    "line may have changed them",
}


class Missing:
    """Collects, by the line that is not read, the later lines and what they lack."""

    def __init__(self, survey: Survey, dialogue: Dialogue) -> None:
        self.survey, self.dialogue = survey, dialogue
        self.unread: set[int] = set()
        self._lacking: dict[int, dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
        self._nameless: dict[int, dict[int, Setup]] = defaultdict(dict)

    def add(self, line: int, what: str, later: int) -> None:
        self._lacking[line][what].add(later)

    def add_setup(self, line: int, setup: Setup) -> None:
        """Note a set-up whose station `line` would have named."""
        self._nameless[line][id(setup)] = setup

    def _name_station(self, line: int, setups: list[Setup]) -> bool:
        if line not in self.dialogue.left_out:
            return False
        text = f"Line {line} began a set-up. To keep its shots, name their station."
        if not (station := (self.dialogue.ask(f"setup:{line}", text, default="") or "").strip()):
            return False
        for setup in setups:
            setup.station = station
        return True

    def _lost(self, line: int) -> tuple[set[int], str]:
        """Return the lines that cannot be used without this one, and why."""
        lacking, setups = self._lacking[line], list(self._nameless[line].values())
        lost, why = (
            lacking.pop(TARGET, set()),
            "It says which point is meant, so that is left out too.",
        )
        if nameless := {shot.line for setup in setups for shot in setup.shots}:
            if self._name_station(line, setups):
                lacking[STATION] = nameless
            else:
                how = f" (setup:{line}=NAME)" * self.dialogue.names_keys
                why = f"They have no station, and are left out too unless you name it{how}."
                lost |= nameless
        return lost, why

    def conclude(self) -> None:
        """Tell the dependents, and take out of the survey all that has no valid line."""
        dropped = set(self.unread)
        for line in sorted(self._lacking.keys() | self._nameless.keys()):
            lost, why = self._lost(line)
            kept = {what: later - lost for what, later in self._lacking[line].items()}
            every = lost or set().union(*kept.values())
            sentences = [why] * bool(lost) + [
                text.capitalize() + "." if later == every else f"On {lines.named(later)} {text}."
                for what, text in CONSEQUENCES.items()
                if (later := kept.get(what))
            ]
            self.dialogue.depend(line, every, " ".join(sentences), lost=bool(lost))
            dropped |= lost
            if line not in self.dialogue.left_out:
                dropped |= kept.get(UNITS, set())
        if dropped:
            survey = self.survey
            for setup in survey.setups:
                setup.shots = [shot for shot in setup.shots if shot.line not in dropped]
            survey.points = [point for point in survey.points if point.line not in dropped]
            survey.staff_readings = [r for r in survey.staff_readings if r.line not in dropped]
