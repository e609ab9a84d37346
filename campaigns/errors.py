"""The ways in which the save path refuses. Pages, API and admin each word them for their users."""

from collections.abc import Mapping

from django.core.exceptions import PermissionDenied
from django.db.models import Model

# Messages by field. "" is the record as a whole, and "weather_to.dry" a field of a part.
Problems = dict[str, list[str]]


class Forbidden(PermissionDenied):
    """The user's role does not allow it."""


class Invalid(Exception):
    """Records were refused; `rows` has the problems by each record's place in its batch."""

    def __init__(self, rows: Mapping[int, Problems]) -> None:
        self.rows = dict(rows)
        self.problems = next(iter(self.rows.values()))
        super().__init__(" ".join(text for texts in self.problems.values() for text in texts))

    @classmethod
    def of(cls, field: str, message: str) -> "Invalid":
        return cls({0: {field: [message]}})


class Conflict(Exception):
    """What is stored stands in the way. `stored` is given if the user may see it."""

    def __init__(self, message: str, stored: Model | None = None) -> None:
        super().__init__(message)
        self.stored = stored


class TooMany(Exception):
    """A rate limit is reached, and holds for so many `seconds`."""

    def __init__(self, message: str, seconds: int) -> None:
        super().__init__(message)
        self.headers = {"Retry-After": str(seconds)}
