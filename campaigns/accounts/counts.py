"""Where the rate limits count: in this server's memory, and in Redis for all servers together."""

import logging
import time
from collections.abc import Callable

from django.conf import settings
from django.core.cache import BaseCache, caches

logger = logging.getLogger(__name__)

SHARED = "shared"
# Each try at a silent Redis takes a second, which not every sign-in should wait for.
PAUSE_SECONDS = 10

_paused_until = [0.0]


class Times:
    """Writes the counted times for Redis. Django's default, pickle, would run what it reads."""

    dumps = staticmethod(repr)
    loads = staticmethod(float)


def in_each_store(step: Callable[[BaseCache], object]) -> None:
    """Take a step in Redis, if it answers, and in memory, which thus has the counts without it."""
    if SHARED in settings.CACHES and time.monotonic() >= _paused_until[0]:
        # Only installations with Redis spend the time to load it.
        from redis import RedisError

        try:
            step(caches[SHARED])
        # A ValueError is for an address that only the broker's client can read.
        except (RedisError, ValueError) as error:
            _paused_until[0] = time.monotonic() + PAUSE_SECONDS
            logger.warning("Rate limits are counted without Redis just now: %s", error)
    step(caches["default"])
