"""What a header means: which table it is, and which column each of its cells, asking if need be."""

from collections.abc import Callable, Collection, Mapping, Sequence

from campaigns.formats import FormatError
from campaigns.formats.dialogue import Dialogue
from campaigns.tables import ID_COLUMN, Match, Table, normalised
from campaigns.tables.shared import result_header

# Further unknown columns are left out unasked, and named in the notice.
MOST_QUESTIONS = 50
# Two answers, so that a remembered default never settles a quantity whose unit is in doubt.
LEAVE_OUT, LEAVE_OUT_QUANTITY = "none", "unused"


def _meaning(title: str, dialogue: Dialogue) -> str:
    return dialogue.answers.get(f"column:{normalised(title)}", "")


def knower(tables: Collection[Table], dialogue: Dialogue) -> Callable[[str], bool]:
    """Return the test of whether a cell names a column, by itself or by the user's answer."""
    known = {name for table in tables for name in table.headers}
    return lambda title: (
        normalised(title) in known
        or _meaning(title, dialogue) in known
        or any(table.is_usual(title) for table in tables)
    )


def likeliest(header: Sequence[str], tables: Mapping[str, Table], dialogue: Dialogue) -> str | None:
    """Return the table that knows more of the header than any other, if there is one."""

    def merit(table: Table) -> tuple[int, bool, bool]:
        results = result_header(table)
        meant = (name if table.knows(name) else _meaning(name, dialogue) for name in header)
        matches = [table.headers.get(normalised(name)) for name in meant]
        # One or two such titles, as "id" and "code", may stand in any table.
        usual = sum(map(table.is_usual, header)) > 2
        known = sum(
            bool(match or name in results or table.with_known_units(name))
            or (usual and table.is_usual(name))
            for name, match in zip(header, matches, strict=True)
        )
        complete = {match.column.target for match in matches if match} >= set(table.required)
        return known, complete, list(header) == table.blank_header()

    (best, slug), (second, _) = sorted(((merit(t), s) for s, t in tables.items()), reverse=True)[:2]
    return slug if best > second and best[0] * 3 >= len(set(header) - {""}) else None


def _ask(table: Table, title: str, dialogue: Dialogue) -> str | None:
    key = f"column:{normalised(title)}"
    if likely := table.with_known_units(title):
        text = f"Column “{title}” needs a unit that Feldbuch knows. Which is it?"
        options = {name: name for name in likely} | {LEAVE_OUT_QUANTITY: "leave out"}
        return dialogue.ask(key, text, options, remembered=True)
    if len(dialogue.asked) >= MOST_QUESTIONS and key not in dialogue.answers:
        return LEAVE_OUT
    written = sorted(name for name, match in table.headers.items() if match.column.written)
    options = {LEAVE_OUT: "leave out"} | {name: name for name in written}
    return dialogue.ask(key, f"Column “{title}” holds", options, default=LEAVE_OUT, remembered=True)


def _ask_for_missing(
    table: Table, header: Sequence[str], names: dict[int, str], spare: list[int], dialogue: Dialogue
) -> None:
    filled = {table.headers[name].column.target for name in names.values()}
    for column in table.columns:
        if column.written and column.target in set(table.required) - filled:
            text = f"The column “{column.name}” is missing."
            options = {normalised(header[p]): header[p] for p in spare if p not in names}
            if not options:
                raise FormatError(text)
            answer = dialogue.ask(f"missing:{column.name}", f"{text} Which one is it?", options)
            names |= {p: column.name for p in spare if normalised(header[p]) == answer}


def match_header(
    table: Table, header: Sequence[str], dialogue: Dialogue, meant: Mapping[int, str] | None = None
) -> tuple[dict[int, Match], list[int]]:
    """Return the matches by place in the header, and the places of the columns left out.

    `meant` has the columns that are settled already, by their places.
    """
    own = {ID_COLUMN, *result_header(table)}
    names, spare = {}, []
    for place, title in enumerate(header):
        name: str | None = normalised(title)
        if name in own:
            continue
        if meant and place in meant:
            name = meant[place]
        elif name and name not in table.headers:
            name = _ask(table, title, dialogue)
        if name in table.headers:
            names[place] = name
        elif name:
            spare.append(place)
    _ask_for_missing(table, header, names, spare, dialogue)
    first: dict[str, int] = {}
    for place, name in names.items():
        if first.setdefault(name, place) != place:
            raise FormatError(f"Column “{header[place]}” stands twice in the header, as {name}.")
    matches = {place: table.headers[name] for place, name in sorted(names.items())}
    plain = {match.column.target for match in matches.values() if not match.column.unless}
    matches = {p: m for p, m in matches.items() if plain.isdisjoint(m.column.unless)}
    unused = [
        p for p, name in enumerate(header) if p not in matches and normalised(name) not in own
    ]
    return matches, unused
