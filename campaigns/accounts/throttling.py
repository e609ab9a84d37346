"""How often one address or one user may try something."""

import math
import time
from dataclasses import dataclass

from django.core.cache import BaseCache

from campaigns.accounts.counts import in_each_store
from campaigns.errors import TooMany


@dataclass(frozen=True)
class Limit:
    """At most `most` events, which `name` words in the plural, within any span of `minutes`.

    Each event takes one of `most` keys until it lapses. Adding a key is atomic, so servers that
    count at once lose no event.
    """

    name: str
    most: int
    minutes: int

    def _keys(self, who: object) -> list[str]:
        return [f"{self.name}:{who}:{place}".replace(" ", "-") for place in range(self.most)]

    def _free_keys(self, store: BaseCache, who: object) -> list[str]:
        keys, now = self._keys(who), time.time()
        taken = store.get_many(keys)
        if len(taken) == self.most and (seconds := math.ceil(min(taken.values()) - now)) > 0:
            wait = f"Try again in {math.ceil(seconds / 60)} min."
            raise TooMany(f"Too many {self.name}. {wait}", seconds)
        return [key for key in keys if key not in taken]

    def require(self, who: object) -> None:
        """Refuse if the limit is reached."""
        in_each_store(lambda store: self._free_keys(store, who))

    def count(self, who: object) -> None:
        """Count an event, or refuse it."""
        span = self.minutes * 60

        def take_a_key(store: BaseCache) -> None:
            if not any(store.add(k, time.time() + span, span) for k in self._free_keys(store, who)):
                # Others have taken the last ones meanwhile.
                self._free_keys(store, who)

        in_each_store(take_a_key)


# By address. django-axes stops the guessing of one name's password much sooner.
FAILED_SIGN_INS = Limit("failed sign-ins from your address", 100, 15)
# A right token or link always passes, so that a broken script locks out none of its neighbours.
WRONG_TOKENS = Limit("wrong tokens from your address", 20, 15)
WRONG_LINKS = Limit("wrong links from your address", 20, 15)
# By user.
WRONG_OLD_PASSWORDS = Limit("wrong passwords", 10, 15)
NEW_TOKENS = Limit("new tokens", 20, 60)
