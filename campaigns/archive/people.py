"""Users travel as names, and arrive as accounts that nobody can use."""

from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import User

from campaigns.errors import Conflict

# No form accepts a space or a bracket in a user name, so no real account has this ending.
MARK = " (archived)"
LONGEST_NAME = 150


class StandIns:
    """Gives the id of the inactive account for a name, and makes it if need be."""

    def __init__(self) -> None:
        self.ids: dict[str, int] = {}

    def __call__(self, name: object) -> int:
        if not isinstance(name, str) or not name or not name.isprintable():
            raise ValueError("this is no user name")
        if name not in self.ids:
            marked = name.removesuffix(MARK)[: LONGEST_NAME - len(MARK)] + MARK
            locked = {"is_active": False, "password": make_password(None)}
            user = User.objects.get_or_create(username=marked, defaults=locked)[0]
            if user.is_active:
                raise Conflict(f"The account “{marked}” is active. Rename or deactivate it.")
            self.ids[name] = user.pk
        return self.ids[name]
