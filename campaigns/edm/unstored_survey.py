"""The distances of an instrument file as EDM observations that belong to no stored campaign."""

from dataclasses import dataclass, replace
from typing import IO

from campaigns.edm.from_survey import observations
from campaigns.formats import FormatError, instruments, lines
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.instruments.survey import Point
from campaigns.formats.lines import LineError
from campaigns.importing.survey_context import INSTRUMENT, Surveyed
from campaigns.importing.surveys import on_their_targets
from campaigns.models import Campaign, Instrument, Station
from campaigns.models.prefetch import Catalogue
from campaigns.tables.rows import Names, Reading


@dataclass
class _Unstored(Surveyed):
    """Its instruments are those of a list."""

    listed: tuple[Instrument, ...] = ()

    def __post_init__(self) -> None:
        """A missing height is a finding on its own distance, and no question."""

    def instrument(
        self, key: str, text: str, kind: str, described: Instrument | None = None
    ) -> Instrument | None:
        choice = {one.code: one for one in self.listed if one.serves_as(kind)}
        if not choice:
            return described
        options = {"": "Not stated"} | {code: code for code in choice}
        named = self.dialogue.answers.get(INSTRUMENT, "")
        code = self.dialogue.ask(key, text, options, default=named if named in choice else "")
        return choice.get(code or "", described)


def is_survey(file: IO[bytes]) -> bool:
    head = file.read(instruments.HEAD)
    file.seek(0)
    return bool(instruments.detect(head))


def _place(station: Station, point: Point | None) -> None:
    """Give a station that no list places the file's coordinates."""
    if point and not station.is_placed:
        for axis, length in zip(Station.AXES, (point.east, point.north, point.height), strict=True):
            setattr(station, axis, length.metres if length else None)


def read_distances(
    file: IO[bytes], campaign: Campaign, names: Names, catalogue: Catalogue, dialogue: Dialogue
) -> Reading:
    """Return a row for each distance that is not withdrawn. `names` has to know any station."""
    survey = instruments.read(file.read(instruments.LARGEST_FILE + 1), dialogue)
    for remark in survey.remarks:
        if remark.error:
            dependents = dialogue.dependents.get(remark.line, "")
            raise LineError(
                remark.line, f"Line {remark.line}: {remark.message} {dependents}".strip()
            )
        dialogue.tell(f"Line {remark.line}: {remark.message}")
    if own := [t.line for s in survey.setups for t in s.shots if t.target == s.station]:
        dialogue.tell(f"Shots that aim at their own station are left out: {lines.named(own)}.")
    # Nothing is stored, so a point without a name can go by its line.
    setups = [
        replace(
            setup,
            station=setup.station or f"station of line {setup.line}",
            shots=[
                replace(shot, target=shot.target or f"target of line {shot.line}")
                for shot in setup.shots
                if not shot.withdrawn and shot.target != setup.station
            ],
        )
        for setup in on_their_targets(survey.setups, dialogue)
    ]
    named = {name for s in setups for name in (s.station or "", *(t.target for t in s.shots))}
    ids = {name: pk for name in sorted(named) if (pk := names.find(Station, name))}
    # A point's first record holds, and one that was keyed in before any other.
    points = {p.name: p for p in sorted(survey.points, key=lambda p: (not p.computed, -p.line))}
    for name, pk in ids.items():
        _place(catalogue.get(Station, pk), points.get(name))
    listed = tuple(catalogue.get(Instrument, pk) for pk in names.codes[Instrument].values())
    made = observations(_Unstored(campaign, survey, setups, ids, dialogue, listed=listed))
    dialogue.insist()
    rows = list(made)
    catalogue.add(row.record for row in rows if isinstance(row.record, Instrument))
    if not (rows := [row for row in rows if not isinstance(row.record, Instrument)]):
        raise FormatError(f"This {survey.format} file has no distances.")
    return Reading([rows], len(rows))
