"""What a reader asks where a file does not say, and what it tells the user on the way."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from campaigns.formats import FormatError

YES_OR_NO = {"yes": "yes", "no": "no"}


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


class Unanswered(FormatError):
    """A file cannot be read until its open questions are answered."""

    def __init__(self, questions: list[Question]) -> None:
        super().__init__(" ".join(question.text for question in questions))
        self.questions = questions


@dataclass
class Dialogue:
    """The user's answers by key, and what has been asked and noticed so far."""

    answers: Mapping[str, str] = field(default_factory=dict)
    asked: dict[str, Question] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    # A command's user answers by key, and a page shows the question itself.
    names_keys: bool = True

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
