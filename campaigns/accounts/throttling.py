"""How often one address or one user may try something. Each web server counts for itself."""

import math
import threading
import time
from dataclasses import dataclass

from django.core.cache import cache
from django.http import HttpRequest

from campaigns.errors import TooMany

_counting = threading.Lock()


@dataclass(frozen=True)
class Limit:
    """At most `most` events, which `name` words in the plural, within any span of `minutes`."""

    name: str
    most: int
    minutes: int

    def _key(self, who: object) -> str:
        return f"{self.name}:{who}".replace(" ", "-")

    def require(self, who: object) -> list[float]:
        """Refuse if the limit is reached; else return the times at which the events lapse."""
        now = time.time()
        lapses = [at for at in cache.get(self._key(who), ()) if at > now]
        if len(lapses) >= self.most:
            seconds = math.ceil(lapses[0] - now)
            wait = f"Try again in {math.ceil(seconds / 60)} min."
            raise TooMany(f"Too many {self.name}. {wait}", seconds)
        return lapses

    def count(self, who: object) -> None:
        """Count an event, or refuse it."""
        span = self.minutes * 60
        with _counting:
            cache.set(self._key(who), [*self.require(who), time.time() + span], span)


# By address. django-axes stops the guessing of one name's password much sooner.
FAILED_SIGN_INS = Limit("failed sign-ins from your address", 100, 15)
# A right token or link always passes, so that a broken script locks out none of its neighbours.
WRONG_TOKENS = Limit("wrong tokens from your address", 20, 15)
WRONG_LINKS = Limit("wrong links from your address", 20, 15)
# By user.
WRONG_OLD_PASSWORDS = Limit("wrong passwords", 10, 15)
NEW_TOKENS = Limit("new tokens", 20, 60)


def address_of(request: HttpRequest) -> str:
    """Return the client's address. The server has put it here if FELDBUCH_PROXIES is set."""
    return str(request.META.get("REMOTE_ADDR"))
