"""Connections to PostgreSQL that do not wait for ever.

A frozen server enforces no `statement_timeout`, and its kernel still answers TCP keep-alives.
libpq has a timeout only for connecting. So when an answer is late, a thread tries to connect. If
that times out, it cuts the waiting connections, and all use fails at once until the server is back.
A long statement on a server that answers is left alone, unless its thread has set `patience`.
"""

import logging
import math
import socket
import threading
import time
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import wraps
from typing import Any

from psycopg2 import OperationalError, extensions

logger = logging.getLogger(__name__)

CONNECT_SECONDS = 5
LATE_SECONDS = 1.0
TICK_SECONDS = 0.5

# The seconds after which this thread gives up a statement, even if the server answers others.
patience = ContextVar("patience", default=math.inf)

_silent = threading.Event()
# The sockets that wait for an answer: since when, and for how many seconds at most.
_waiting: dict[socket.socket, tuple[float, float]] = {}
_started = threading.Lock()


@contextmanager
def _noting_silence(dsn: str) -> Iterator[None]:
    """Tell a timeout from a refusal, such as for too many clients, which is an answer."""
    start = time.monotonic()
    try:
        yield
    except OperationalError:
        # libpq may count in whole seconds.
        timeout = int(extensions.parse_dsn(dsn).get("connect_timeout", 0))
        if not 0 < timeout - 1 < time.monotonic() - start:
            _silent.clear()
        elif not _silent.is_set():
            _silent.set()
            logger.warning("PostgreSQL has not answered for %s s, and counts as down.", timeout)
        raise
    _silent.clear()


def _cut(line: socket.socket) -> None:
    with suppress(OSError):
        line.shutdown(socket.SHUT_RDWR)


def _watch(dsn: str) -> None:
    while True:
        time.sleep(TICK_SECONDS)
        now = time.monotonic()
        for line, (since, limit) in _waiting.copy().items():
            if now - since > limit:
                logger.warning("A statement has had no answer for %s s, and is given up.", limit)
                _cut(line)
        is_late = any(now - since > LATE_SECONDS for since, _ in _waiting.copy().values())
        if is_late or _silent.is_set():
            with suppress(OperationalError), _noting_silence(dsn):
                extensions.connection(dsn).close()
        for line in _waiting.copy() if _silent.is_set() else ():
            _cut(line)


def _watched(method: Callable[..., Any]) -> Any:
    @wraps(method)
    def call(self: Any, *args: Any, **options: Any) -> Any:
        line = getattr(self, "connection", self).line
        _waiting[line] = (time.monotonic(), patience.get())
        try:
            if _silent.is_set():
                _cut(line)
            return method(self, *args, **options)
        finally:
            _waiting.pop(line, None)

    return call


class Connection(extensions.connection):
    def __init__(self, dsn: str, *args: Any) -> None:
        if _started.acquire(blocking=False):
            threading.Thread(target=_watch, args=[dsn], name="watchdog", daemon=True).start()
        if _silent.is_set():
            raise OperationalError("PostgreSQL does not answer.")
        with _noting_silence(dsn):
            super().__init__(dsn, *args)
        # A descriptor of our own, as libpq may close its one while another thread cuts it.
        self.line = socket.socket(fileno=socket.dup(self.fileno()))
        self._release = weakref.finalize(self, self.line.close)

    def close(self) -> None:
        super().close()
        self._release()

    commit = _watched(extensions.connection.commit)
    rollback = _watched(extensions.connection.rollback)


class Cursor(extensions.cursor):
    execute = _watched(extensions.cursor.execute)
    executemany = _watched(extensions.cursor.executemany)
    copy_expert = _watched(extensions.cursor.copy_expert)
    # These two reach the server for a named cursor, which `QuerySet.iterator` uses.
    fetchmany = _watched(extensions.cursor.fetchmany)
    close = _watched(extensions.cursor.close)


# For Django's settings. The options in DATABASE_URL go before these.
OPTIONS = {
    "connection_factory": Connection,
    "cursor_factory": Cursor,
    "connect_timeout": CONNECT_SECONDS,
    # For a connection that a firewall has dropped while the server lives on.
    "keepalives_idle": 30,
    "keepalives_interval": 10,
    "keepalives_count": 3,
}
