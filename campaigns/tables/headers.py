"""Which column each cell of a header stands for. The user can overrule every one."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from campaigns.formats import FormatError
from campaigns.formats.dialogue import Dialogue, Question
from campaigns.formats.sheets import Sheet, excerpt
from campaigns.models import Campaign
from campaigns.tables import ID_COLUMN, Match, Table, for_all, normalised, vocabulary
from campaigns.tables.choices import LEAVE_OUT, LEAVE_OUT_QUANTITY, MORE, Choices
from campaigns.tables.proposals import NEEDS_UNIT, Proposal, Proposer, column_for, has_two_units
from campaigns.tables.shared import result_header

# Further unknown columns are left out unasked, and named in the notice.
MOST_QUESTIONS = 200
SAMPLES = 3


def keys_of(header: Sequence[str]) -> list[str]:
    """Return the key of each column's question. Untitled columns and namesakes are numbered."""
    seen: Counter[str] = Counter()
    keys = []
    for place, title in enumerate(header):
        name = normalised(title)[:250] or f"column_{place + 1}"
        seen[name] += 1
        keys.append(f"column:{name}" + f":{seen[name]}" * (seen[name] > 1))
    return keys


class Mapper:
    """Settles the columns of one sheet. Each is a question, most of them with a default."""

    def __init__(self, table: Table, sheet: Sheet, campaign: Campaign, dialogue: Dialogue) -> None:
        self.table, self.sheet, self.campaign, self.dialogue = table, sheet, campaign, dialogue
        self.choices, self.keys = Choices(table, campaign), keys_of(sheet.header)
        self.titles = [normalised(title) for title in sheet.header]
        # A sheet's “Slope distance (m)” is a reading, and a download's is a result.
        results = {ID_COLUMN, *result_header(table)}
        places = {place for place, title in enumerate(self.titles) if title in results}
        is_download = any(not column_for(table, sheet.header[place]) for place in places)
        self.results = places if is_download else set()

    def _given(self, place: int) -> str:
        """Return the user's answer. One for another file never overrules a column's name."""
        key, is_own = self.keys[place], self.titles[place] in self.table.headers
        answer = self.dialogue.answers.get(key, "")
        if key in self.dialogue.earlier and (is_own or not self.sheet.header_line):
            return ""
        is_valid = answer in (*self.table.headers, LEAVE_OUT, LEAVE_OUT_QUANTITY, MORE)
        # One answer may be meant for another of a command's files.
        void = is_own or key in self.dialogue.earlier
        return "" if void and not (is_valid or self.choices.lacking_unit(answer)) else answer

    def _proposals(self) -> dict[int, Proposal]:
        table, places = self.table, [p for p in range(len(self.keys)) if p not in self.results]
        own = {p: self.titles[p] for p in places if self.titles[p] in table.headers}
        given = {p: answer for p in places if (answer := self._given(p))}
        if table.interpret:
            meant = table.interpret(table, self.sheet, self.campaign, self.dialogue)
            said = {name: place for place, name in given.items() if name in table.headers}
            found = {
                place: Proposal(name if said.get(name, place) == place else LEAVE_OUT)
                for place, name in meant.items()
            }
        else:
            taken = {p: table.headers[n] for p, n in (own | given).items() if n in table.headers}
            free = [
                place
                for place in places
                if place not in own
                and (
                    place not in given
                    or (given[place] == LEAVE_OUT and self.keys[place] in self.dialogue.earlier)
                )
            ]
            found = Proposer(table, self.sheet, self.campaign, taken, own).propose(free)
        return {place: Proposal(name) for place, name in own.items()} | found

    def _unknown(self, title: str) -> Proposal | None:
        """Return the doubt about a known quantity in no unit, an unknown one, or two."""
        if likely := self.table.with_known_units(title):
            return Proposal(None, self.table.headers[likely[0]].column, NEEDS_UNIT)
        if has_two_units(self.table, title):
            before = title.rpartition("(")[0]
            match, guess = (
                self.table.headers.get(normalised(before)),
                column_for(self.table, before),
            )
            column = guess[0] if guess else match.column if match else None
            return Proposal(None, column, "names two units")
        return None

    def _is_kept(self, place: int) -> bool:
        """Tell whether the answer holds for later files: only where the title leaves it open."""
        table, title = self.table, self.sheet.header[place]
        is_known = table.knows(title) or table.is_usual(title) or vocabulary.other_quantity(title)
        if is_known or not (self.sheet.header_line and self.titles[place]):
            return False
        guess = column_for(table, title)
        if not guess or guess[1].doubt or table.with_known_units(title):
            return True
        return guess[1].stem == "pressure" and not guess[1].unit

    def _ask(self, place: int, proposal: Proposal | None) -> str | None:
        key, cells = self.keys[place], self.sheet.samples[place]
        title, given = self.sheet.header[place] or f"Column {place + 1}", self._given(place)
        proposal = proposal or self._unknown(title)
        if proposal and given == LEAVE_OUT and key in self.dialogue.earlier:
            given = ""
        is_spare = len(self.dialogue.asked) >= MOST_QUESTIONS or not (self.titles[place] or cells)
        if is_spare and not (proposal or given):
            return LEAVE_OUT
        answer = given or (proposal.name if proposal else LEAVE_OUT)
        column, doubt = (proposal.column, proposal.doubt) if proposal else (None, "")
        if lacking := self.choices.lacking_unit(given):
            column, doubt = lacking, NEEDS_UNIT
        elif answer in self.table.headers:
            column = self.table.headers[answer].column
        leave_out = LEAVE_OUT_QUANTITY if doubt else LEAVE_OUT
        leave_out = answer if answer in (LEAVE_OUT, LEAVE_OUT_QUANTITY) else leave_out
        options = self.choices.options(title, answer, column, leave_out, every=given == MORE)
        answer = answer if answer == leave_out or answer in self.table.headers else None
        text = f"Column “{title}” holds"
        if doubt and answer not in self.table.headers:
            text = f"Column “{title}” {doubt}. "
            text += "Which is it?" if doubt == NEEDS_UNIT else "What does it hold?"
        elif answer is None:
            text = f"What does column “{title}” hold?"
        samples = tuple(map(excerpt, list(dict.fromkeys(cells))[:SAMPLES]))
        self.dialogue.asked[key] = Question(
            key, text, options, answer, self._is_kept(place), column=title, samples=samples
        )
        return answer

    def _tell(self, proposals: Mapping[int, Proposal], names: Mapping[int, str | None]) -> None:
        standing = {p: one for p, one in proposals.items() if one.name == names[p]}
        header = self.sheet.header
        if said := [
            f"“{header[p]}” in {one.assumed}" for p, one in standing.items() if one.assumed
        ]:
            self.dialogue.tell(f"Without a unit, and read in the campaign's: {', '.join(said)}.")
        for proposal in standing.values():
            if proposal.notice:
                self.dialogue.tell(proposal.notice)
        for place, name in names.items():
            is_chosen = name in self.table.headers and name == self._given(place)
            if name and is_chosen and (what := vocabulary.other_quantity(header[place])):
                words = self.choices.words(name)
                self.dialogue.tell(f"“{header[place]}” seems to be {what}, and is read as {words}.")

    def _settle(self, place: int, name: str) -> None:
        """Show in a column's question what has become of it after all."""
        if question := self.dialogue.asked.get(self.keys[place]):
            words = {name: self.choices.words(name)} if name in self.table.headers else {}
            options = {**question.options, **words}
            self.dialogue.asked[question.key] = replace(
                question, answer=name, options=options, remembered=False
            )

    def _ask_for_missing(self, names: dict[int, str], spare: list[int]) -> None:
        table, header, dialogue = self.table, self.sheet.header, self.dialogue
        filled = {table.headers[name].column.target for name in names.values()}
        for column in table.columns:
            if column.written and column.target in set(table.required) - filled:
                key, text = f"missing:{column.name}", f"The column “{column.name}” is missing."
                options = {self.keys[p][7:]: header[p] for p in spare if p not in names}
                if (
                    for_all.is_possible(table, column.target)
                    and dialogue.answers.get(key) not in options
                ):
                    continue
                if not options:
                    raise FormatError(text)
                answer = dialogue.ask(key, f"{text} Which one is it?", options)
                for place in (p for p in spare if self.keys[p][7:] == answer):
                    names[place] = column.name
                    self._settle(place, column.name)

    def matches(self) -> tuple[dict[int, Match], list[int]]:
        """Return the matches by place in the header, and the places of the columns left out."""
        table, header, proposals = self.table, self.sheet.header, self._proposals()
        places = [place for place in range(len(header)) if place not in self.results]
        answers = {place: self._ask(place, proposals.get(place)) for place in places}
        self._tell(proposals, answers)
        names = {place: name for place, name in answers.items() if name and name in table.headers}
        self._ask_for_missing(names, [p for p in places if header[p] and p not in names])
        first: dict[str, int] = {}
        for place, name in names.items():
            if (other := first.setdefault(name, place)) != place:
                raise FormatError(
                    f"{self.choices.words(name)} stands twice, in the columns “{header[other]}” "
                    f"and “{header[place]}”. Leave one of them out."
                )
        found = {place: table.headers[name] for place, name in sorted(names.items())}
        plain = {match.column.target for match in found.values() if not match.column.unless}
        for place in [p for p, match in found.items() if not plain.isdisjoint(match.column.unless)]:
            del found[place]
            self._settle(place, LEAVE_OUT)
        return found, [p for p in places if p not in found and answers[p] is not None]
