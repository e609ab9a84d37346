"""A typed set-up. It is made an instrument file's, and then goes the way of those."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from django.db import transaction

from campaigns import registry
from campaigns.errors import Conflict, Invalid, Problems
from campaigns.evaluation import digest
from campaigns.formats import values
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.instruments.survey import Angle, Length, Setup, Shot, Survey
from campaigns.importing.survey_context import INSTRUMENT, Surveyed
from campaigns.models import Campaign, Instrument, Role
from campaigns.models.grids import Cell, Grid, Kind
from campaigns.models.instrument_names import InstrumentNames
from campaigns.records.permissions import Actor
from campaigns.records.save import save_all
from campaigns.set_ups import finding
from campaigns.set_ups.stations import Codes
from campaigns.tables.rows import Row

HEIGHTS = (-200, 200)
SHOTS = Grid(
    "Shots",
    "Shot",
    (
        Cell("target", "Target", kind=Kind.TEXT, required=True, hint="A code; a new one is added."),
        Cell("direction", "Direction", limits=(0, 400), kind=Kind.ANGLE),
        Cell("zenith", "Zenith angle", limits=(0, 400), kind=Kind.ANGLE),
        Cell("slope_distance", "Slope distance", limits=(0.001, 1e6)),
        Cell("target_height", "Target height", limits=HEIGHTS),
    ),
    hint="One row for each pointing, in the order of the field book; the zenith angle tells the "
    "face. A new target code adds a station. A target keeps its height until another is typed.",
)
# The instruments that may be named: for each, the key of an import's answer, and its kinds.
NAMED = {
    "instrument": (INSTRUMENT, ("theodolite", "edm")),
    "distance_meter": ("meter", ("edm",)),
    "reflector": ("reflector", ("reflector",)),
}


@dataclass
class Entered:
    found: finding.Found
    created: bool
    new_stations: list[str]
    notices: list[str]


def _angle(typed: float | str | None, unit: str) -> Angle | None:
    if typed is None:
        return None
    if unit == "dms" and typed == 0:
        typed = "0-00-00"
    if isinstance(typed, str) != (unit == "dms"):
        shown = typed if isinstance(typed, str) else values.plain(typed)
        example = "57-32-28.4" if unit == "dms" else "57.5412"
        raise ValueError(f"“{shown}” does not fit the angle unit. Write it like {example}.")
    if (angle := Angle(typed, unit)).gon > 400:
        raise ValueError(f"{typed} is more than the full circle.")
    return angle


def _shots(typed: Mapping[str, Any], problems: Problems) -> Iterator[Shot]:
    """Each has the number of its row for a line."""

    def length(value: float | None) -> Length | None:
        return None if value is None else Length(value, typed["length_unit"])

    heights: dict[str, float] = {}
    for place, row in ((place, row) for place, row in enumerate(typed["shots"]) if row):
        target, faults, angles = row["target"].strip(), {}, {}
        for name in ("direction", "zenith"):
            try:
                angles[name] = _angle(row.get(name), typed["angle_unit"])
            except ValueError as error:
                faults[name] = str(error)
        if "target_height" in row:
            heights[target] = row["target_height"]
        if target == typed["station"]:
            faults["target"] = "it aims at its own station."
        if row.keys() <= {"target", "target_height"}:
            faults["direction"] = "it has no reading."
        elif not row.keys().isdisjoint(("zenith", "slope_distance")):
            if target not in heights:
                faults["target_height"] = "the target's height is needed, even if it is 0."
            if typed.get("instrument_height") is None:
                problems["instrument_height"] = ["Instrument height: needed, even if it is 0."]
        problems |= {f"shots.{place}.{n}": [f"Shot {place + 1}: {t}"] for n, t in faults.items()}
        yield Shot(
            place + 1,
            target,
            angles.get("direction"),
            angles.get("zenith"),
            length(row.get("slope_distance")),
            instrument_height=length(typed.get("instrument_height")),
            target_height=length(heights.get(target)),
            ppm_applied=typed.get("ppm_applied", True),
            prism_constant_applied=typed.get("prism_constant_applied", True),
            date=typed.get("date"),
            time=typed.get("time") or "",
        )


def _answers(campaign: Campaign, typed: Mapping[str, Any], problems: Problems) -> dict[str, str]:
    answers = {}
    for name, (key, kinds) in NAMED.items():
        if typed.get(name):
            instrument = Instrument.objects.filter(pk=typed[name]).first()
            if instrument and instrument.serves_as(*kinds):
                answers[key] = InstrumentNames(campaign.pk).name(instrument)
            else:
                problems[name] = ["There is no such instrument of this kind."]
    return answers


def _store(actor: Actor, rows: list[Row]) -> bool:
    try:
        return any(saved.created for saved in save_all(actor, [row.record for row in rows]))
    except Invalid as invalid:
        problems: Problems = {}
        for place, own in invalid.rows.items():
            for name, texts in own.items():
                if name in ("date", "time"):
                    problems[name] = texts
                elif line := rows[place].line:
                    path = f"shots.{line - 1}.slope_distance"
                    problems[path] = [f"Shot {line}: {text}" for text in texts]
                else:
                    problems.setdefault("", []).extend(texts)
        raise Invalid({0: problems}) from None
    except Conflict:
        raise Conflict("This set-up is stored already, and has been corrected since.") from None


@transaction.atomic
def enter(actor: Actor, campaign: Campaign, given: Mapping[str, Any]) -> Entered:
    """Store a set-up by the keys of the API. Sent twice, it is stored once."""
    actor.require(Role.OBSERVER, campaign.pk)
    units = {
        name: given.get(name) or getattr(campaign, name) for name in ("angle_unit", "length_unit")
    }
    typed = {**given, **units, "shots": SHOTS.tidy(given["shots"])}
    if faults := {path: [text] for path, text in SHOTS.problems(typed["shots"], "shots")}:
        raise Invalid({0: faults})
    problems: Problems = {} if typed["shots"] else {"shots": ["Shots: type at least one."]}
    shots, dialogue = list(_shots(typed, problems)), Dialogue(_answers(campaign, typed, problems))
    if not (typed.get("prism_constant_applied", True) or typed.get("reflector")):
        problems["reflector"] = ["Reflector: choose the one whose constant is to be added."]
    if problems:
        raise Invalid({0: problems})
    codes = Codes(actor, campaign.pk)
    codes.find(typed["station"], "station")
    for shot in shots:
        codes.find(shot.target, f"shots.{shot.line - 1}.target")
    setups = [Setup(0, typed["station"], shots=shots)]
    # The same readings on another day or at another height are another set-up.
    surveyed = Surveyed(campaign, Survey("Typed"), setups, codes.ids, dialogue, digest(typed))
    made = (m.from_survey(surveyed) for m in registry.methods.values() if m.from_survey)
    if not (rows := [row for own in made for row in own]):
        raise Invalid.of("shots", "Shots: directions need two targets to give an angle.")
    kinds = groupby(rows, lambda row: type(row.record))
    created = [_store(actor, list(alike)) for _, alike in kinds]
    found = finding.of_protocol(actor, rows[0].record.pk)
    return Entered(found, any(created), codes.added, [t for row in rows for t in row.warnings])
