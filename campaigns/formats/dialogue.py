"""What a reader asks where a file does not say, and what it tells the user on the way.

The answer `leave_out` names lines, as "3, 7-9", that the user wants passed over. A reader asks
before it takes a line, and need not know why::

    if dialogue.leaves_out(line):
        continue

That also records the line. Its text is looked up in `source`, and an import adds why it had been
refused. Where later lines take something from it, such as their station, the reader says so::

    dialogue.depend(line, later, "They have no station, and are left out too.", lost=True)

It may say the same of a line that it refuses, so that the user knows before deciding. A fault that
ends the reading is raised as `lines.LineError`; the preview then offers that line too.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from campaigns.formats import FormatError, lines

YES_OR_NO = {"yes": "yes", "no": "no"}
LEAVE_OUT = "leave_out"


@dataclass(frozen=True)
class Question:
    """Without `options` the answer is free text. While `answer` is None, the question is open."""

    key: str
    text: str
    options: Mapping[str, str]
    answer: str | None
    # Whether the answer is offered again for the next file, as that of a column's meaning is.
    remembered: bool
    # Few need it, so a page folds it away while it has no answer.
    rare: bool = False
    # If it is about a column: its title, and some of its cells.
    column: str = ""
    samples: tuple[str, ...] = ()


class Unanswered(FormatError):
    """A file cannot be read until its open questions are answered."""

    def __init__(self, questions: list[Question]) -> None:
        super().__init__(" ".join(question.text for question in questions))
        self.questions = questions


@dataclass
class Dependents:
    """The lines that take something from an earlier one, and what becomes of them without it."""

    lines: set[int]
    consequence: str
    # Whether they are left out with it.
    lost: bool

    def __str__(self) -> str:
        verb = "depend" if len(self.lines) > 1 else "depends"
        return f"{lines.named(self.lines).capitalize()} {verb} on it. {self.consequence}".strip()


@dataclass
class Dialogue:
    """The user's answers by key, and what has been asked and noticed so far."""

    answers: Mapping[str, str] = field(default_factory=dict)
    asked: dict[str, Question] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    # A command's user answers by key, and a page shows the question itself.
    names_keys: bool = True
    # The lines that were passed over, each with the reason if the reader knows one.
    left_out: dict[int, str] = field(default_factory=dict)
    dependents: dict[int, Dependents] = field(default_factory=dict)
    # Gives the file's lines with their numbers, while the file is open.
    source: Callable[[], Iterable[tuple[int, str]]] = tuple
    # The keys of those answers that were given for an earlier file.
    earlier: Collection[str] = ()

    def ask(
        self,
        key: str,
        text: str,
        options: Mapping[str, str] | None = None,
        *,
        default: str | None = None,
        remembered: bool = False,
        rare: bool = False,
    ) -> str | None:
        """Return the answer, or else `default`. An answer that is not among the options is none."""
        answer = self.answers.get(key, default)
        if options and answer not in options:
            answer = None
        self.asked[key] = Question(key, text, options or {}, answer, remembered, rare)
        return answer

    def reopen(self, key: str) -> None:
        """Take an answer for none, as it does not serve."""
        self.asked[key] = replace(self.asked[key], answer=None)

    def insist(self) -> None:
        """Raise Unanswered while any question is open."""
        if unanswered := [question for question in self.asked.values() if question.answer is None]:
            raise Unanswered(unanswered)

    def tell(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)

    @cached_property
    def unwanted(self) -> set[int]:
        """The lines that the user has named to be left out."""
        return lines.parsed(self.answers.get(LEAVE_OUT, ""))

    def leaves_out(self, line: int, why: str = "") -> bool:
        """Return whether a line is to be passed over, and record it if so."""
        if unwanted := line in self.unwanted:
            self.left_out[line] = why or self.left_out.get(line, "")
        return unwanted

    def depend(
        self, line: int, later: Iterable[int], consequence: str = "", *, lost: bool = False
    ) -> None:
        """Note lines that depend on a refused or left-out one. Calls for one line add up."""
        if later := set(later):
            known = self.dependents.setdefault(line, Dependents(set(), consequence, lost))
            known.lines |= later

    def omissions(self) -> dict[int, str]:
        """Return every line that is not read, with the reason: those lost with another too."""
        lost = {
            later: f"It depends on line {line}."
            for line, dependents in self.dependents.items()
            if dependents.lost and line in self.left_out
            for later in dependents.lines
        }
        return dict(sorted((lost | self.left_out).items()))

    def tell_omissions(self) -> None:
        """Give a notice for each line that is not read, for a command that has no report."""
        omitted = self.omissions()
        texts = lines.quoted(self.source(), omitted)
        for line, why in omitted.items():
            text = f": {texts[line]}" if line in texts else "."
            more = " ".join(filter(None, (why, str(self.dependents.get(line, "")))))
            self.notices.append(f"Line {line} is left out{text}{f' ({more})' * bool(more)}")
