"""The heights of instrument and target that an instrument file leaves out, asked for once."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from campaigns.formats import FormatError, values
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.instruments.survey import Length, Setup, Shot

KEY = "heights"
NAMES = {"instrument_height": "instrument height", "target_height": "target height"}


def _of_the_set_up(setup: Setup) -> Setup:
    """A direction alone needs no height, so it goes with the next shot that has one."""
    shots: list[Shot] = []
    following = None
    for shot in reversed(setup.shots):
        height = shot.instrument_height or setup.instrument_height
        if shot.zenith or shot.slope_distance or shot.horizontal_distance:
            following = height
        height = following or height
        same = height == shot.instrument_height
        shots.append(shot if same else replace(shot, instrument_height=height))
    return replace(setup, shots=shots[::-1])


def _answered(lacking: Sequence[str], count: int, needed: bool, dialogue: Dialogue) -> list[Length]:
    example = "1.55 / 1.30" if len(lacking) > 1 else "1.55"
    text = (
        f"The file states no {' and no '.join(NAMES[name] for name in lacking)} for {count} of "
        f"its zenith angles. Give {'them' if len(lacking) > 1 else 'it'} in metres, "
        f"like {example}, or 0 if the marks do not matter."
    )
    # Without its instrument height, a whole direction set is incomplete.
    rare = not needed and "instrument_height" not in lacking
    answer = dialogue.ask(KEY, text, default=None if needed else "", rare=rare)
    if needed and answer == "":
        dialogue.reopen(KEY)
    try:
        heights = (
            [Length(values.number(part.strip())) for part in answer.split("/")] if answer else []
        )
        if len(heights) > len(lacking):
            raise ValueError(f"“{answer}” has too many values.")
    except ValueError as error:
        raise FormatError(f"The heights: {error} Write them like {example}.") from None
    return heights * len(lacking) if len(heights) == 1 else heights


def with_heights(setups: Sequence[Setup], dialogue: Dialogue) -> list[Setup]:
    """Return each shot its instrument height, and any heights that the user gives for the file."""
    setups = [_of_the_set_up(setup) for setup in setups]
    sighted = [s for setup in setups for s in setup.shots if s.zenith and not s.withdrawn]
    bare = [shot for shot in sighted if not (shot.instrument_height and shot.target_height)]
    lacking = [name for name in NAMES if any(getattr(shot, name) is None for shot in bare)]
    # A single shot has its own row in the preview, and is as quickly corrected afterwards.
    needed = len(bare) == len(sighted) > 1
    heights = _answered(lacking, len(bare), needed, dialogue) if bare else []
    given = dict(zip(lacking, heights, strict=False))

    def filled(shot: Shot) -> Shot:
        own: dict[str, Any] = {name: getattr(shot, name) or h for name, h in given.items()}
        return replace(shot, **own)

    return [replace(s, shots=list(map(filled, s.shots))) for s in setups] if given else setups
