"""Which row is a header, and which table it belongs to."""

from collections.abc import Callable, Collection, Mapping, Sequence

from campaigns.formats.dialogue import Dialogue
from campaigns.tables import Match, Table, for_all, normalised, vocabulary
from campaigns.tables.proposals import column_for, has_two_units, is_native
from campaigns.tables.shared import result_header
from campaigns.tables.spelling import is_numeric

Merit = tuple[int, int, int, bool]
# Foreign titles point to a met log, a distance sheet, a direction set or a levelling only.
EVERYDAY = {"psychrometer_dry", "displayed_distance", "face_one", "forward_setups_row"}


def _meaning(title: str, dialogue: Dialogue) -> str:
    return dialogue.answers.get(f"column:{normalised(title)}", "")


def knower(tables: Collection[Table], dialogue: Dialogue) -> Callable[[str], bool]:
    """Return the test of whether a cell names a column, by itself or by the user's answer."""
    known = {name for table in tables for name in table.headers}
    return lambda title: (
        normalised(title) in known
        or _meaning(title, dialogue) in known
        or any(table.is_usual(title) for table in tables)
        or bool(vocabulary.meanings(title))
    )


class _Fit:
    """How much of a header a table knows: by its own names, and with the usual titles too."""

    def __init__(self, table: Table, header: Sequence[str], dialogue: Dialogue) -> None:
        results = result_header(table)
        meant = (name if table.knows(name) else _meaning(name, dialogue) for name in header)
        found = [table.headers.get(normalised(name)) for name in meant]
        # One or two such titles, as "id" and "code", may stand in any table.
        usual = sum(map(table.is_usual, header)) > 2
        own = [
            bool(match or name in results or table.with_known_units(name))
            or has_two_units(table, name)
            or (usual and table.is_usual(name))
            for name, match in zip(header, found, strict=True)
        ]
        is_everyday = not EVERYDAY.isdisjoint(table.stems)
        guesses = [column_for(table, name) if is_everyday else None for name in header]
        matches = [match for match in found if match]
        guessed = [Match(g[0]) for g, match in zip(guesses, found, strict=True) if g and not match]
        self.table, self.is_template = table, list(header) == table.blank_header()
        self.has_units = any(guess[1].unit for guess in guesses if guess)
        self.is_native = is_native(table, matches)
        self.readings = sum(is_numeric(table, match) for match in matches + guessed)
        known = sum(bool(one or guess) for one, guess in zip(own, guesses, strict=True))
        self.own: Merit = (sum(own), sum(own), -bool(self._lacking(matches)), self.is_template)
        self.with_usual = self._merit(known, matches + guessed) if known > sum(own) else self.own

    def _lacking(self, matches: list[Match]) -> set[str]:
        return set(self.table.required) - {match.column.target for match in matches}

    def _merit(self, known: int, matches: list[Match]) -> Merit:
        """Foreign titles rather belong to a table that needs just one answer for all its rows."""
        table, lacking, own = self.table, self._lacking(matches), self.own[0]
        known -= 2 * any(not for_all.is_possible(table, path) for path in lacking)
        return max(known, own), own, -len(lacking) - 2 * (not table.required), self.is_template


def _best(merits: Mapping[str, Merit]) -> str | None:
    (best, slug), (second, _) = sorted(((merit, s) for s, merit in merits.items()), reverse=True)[
        :2
    ]
    return slug if best > second else None


def likeliest(header: Sequence[str], tables: Mapping[str, Table], dialogue: Dialogue) -> str | None:
    """Return the table that knows more of the header than any other, if there is one."""
    fits = {slug: _Fit(table, header, dialogue) for slug, table in tables.items()}
    by_own = _best({slug: fit.own for slug, fit in fits.items()})
    slug = _best({slug: fit.with_usual for slug, fit in fits.items()})
    # Only further readings speak against a table that the file's own names fit.
    if (
        by_own
        and fits[by_own].is_native
        and (not slug or fits[slug].readings <= fits[by_own].readings)
    ):
        slug = by_own
    if slug is None:
        return None
    # A logger writes many columns of its own.
    known = fits[slug].with_usual[0]
    return (
        slug
        if known * 3 >= len(set(header) - {""}) or (fits[slug].has_units and known > 1)
        else None
    )
