"""Sections that look as if they were meant for a base, but count in none."""

from collections.abc import Collection, Mapping, Sequence
from difflib import SequenceMatcher

from campaigns.bases.models import Base, Stretch
from campaigns.evaluation import Evaluation

# What a section is filed under: its apparatus or STANDARD, and its line in lower case.
Filed = tuple[str, str]
STANDARD = "standard"
# Difflib's ratio from which one name may be a slip for another: one letter in three.
ALIKE = 0.65


def _continues(others: Sequence[Stretch], own: Sequence[Stretch]) -> bool:
    """Return whether the others only go on from the pegs that the base has, or fill a hole."""
    pegs, more = (
        {peg for one in some for peg in range(one.from_peg, one.to_peg)} for some in (own, others)
    )
    return any(peg - 1 in pegs or peg + 1 in pegs for peg in more) and pegs.isdisjoint(more)


def _reason(base: Base, filed: Filed, others: Sequence[Stretch], own: Sequence[Stretch]) -> str:
    """Say why the others are not used, if they look as if they should be."""
    (apparatus, line), name = filed, base.line.casefold()
    if apparatus == base.apparatus:
        if SequenceMatcher(None, line, name).ratio() >= ALIKE or _continues(others, own):
            return (
                f"the line “{others[0].line}” has no base. If “{base.line}” was meant, correct the "
                "line there. Otherwise add a base for that line."
            )
    elif line == name and _continues(others, own):
        if apparatus == STANDARD:
            return (
                "a run over a standard baseline counts in no base. Untick that, or rename its line."
            )
        return f"this base is one of {base.apparatus}. Add a base of {apparatus} for that part."
    return ""


def check_strays(
    base: Base,
    stretches: Mapping[Filed, Sequence[Stretch]],
    taken: Collection[Filed],
    evaluation: Evaluation,
) -> None:
    """Warn of them, once for each line. `taken` is what the campaign's bases use."""
    own = stretches.get(base.filed, ())
    for filed in sorted(stretches.keys() - set(taken)):
        others = [one for one in stretches[filed] if not one.excluded]
        if others and (reason := _reason(base, filed, others, own)):
            pegs = ", ".join(dict.fromkeys(one.pegs for one in others))
            message = f"Line: what was measured on the pegs {pegs} is not used, as {reason}"
            evaluation.warn("stray_line", "line", message)
