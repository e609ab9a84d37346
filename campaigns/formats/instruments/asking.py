"""The questions that several formats leave open."""

from collections.abc import Collection, Mapping
from typing import Any

from campaigns.formats.dialogue import YES_OR_NO, Dialogue

FEET = {"ft": "international feet", "usft": "US survey feet"}
LENGTH_UNITS = {"m": "metres", **FEET}
ANGLE_UNITS = {"dms": "DDD.MMSS", "gon": "gon", "deg": "decimal degrees", "mil": "mil"}
ORDER = "Which coordinate comes first?"
ORDERS = {"ne": "north, then east", "en": "east, then north"}
# The questions whose answers bear on coordinates alone, with their options.
COORDINATE_QUESTIONS = {"coordinate_order": ORDERS, "north_axis": {"x": "X", "y": "Y"}}
VERTICAL = "Where do the vertical angles count from?"
VERTICALS = {"zenith": "from the zenith", "horizon": "from the horizon"}
CORRECTIONS = {"ppm_applied": "the air", "prism_constant_applied": "the prism constant"}


def assume(dialogue: Dialogue, key: str, text: str, options: Mapping[str, str]) -> str:
    """Take the first option unless the user chose another, and say so."""
    usual = next(iter(options))
    if key not in dialogue.answers:
        answer = f" ({key}={usual})" * dialogue.names_keys
        dialogue.tell(f"{text} Taken as {options[usual]}{answer}.")
    return dialogue.ask(key, text, options, default=usual) or usual


def corrections(dialogue: Dialogue, known: Collection[str] = ()) -> dict[str, Any]:
    """A collector computes with the distances that it stores, so they count as corrected."""
    text = "Are the distances already corrected for {}?"
    return {
        key: assume(dialogue, key, text.format(what), YES_OR_NO) == "yes"
        for key, what in CORRECTIONS.items()
        if key not in known
    }
