"""The HTTP server: waitress, made to let a newcomer in however many connections are idle."""

import socket
import sys
import time
from contextlib import suppress
from typing import Any, cast

from django.conf import settings
from waitress.server import TcpWSGIServer

THREADS = 8
# Windows can wait for 512 sockets at most. A browser keeps up to six open.
MOST_CONNECTIONS, KEPT_CONNECTIONS = 500, 400
# A younger connection may be about to send its request.
IDLE_SECONDS = 1.0
# A connection may also hold a file each for a large request and a large answer.
OPEN_FILES = 4096


def _allow_enough_files() -> None:
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = OPEN_FILES if hard == resource.RLIM_INFINITY else min(OPEN_FILES, hard)
        if 0 <= soft < wanted:
            with suppress(OSError, ValueError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


class Server(TcpWSGIServer):
    def __init__(self, application: Any, listener: socket.socket) -> None:
        _allow_enough_files()
        super().__init__(
            application,
            _sock=listener,
            bind_socket=False,
            sockinfo=(listener.family, listener.type, listener.proto, listener.getsockname()),
            ident="feldbuch",
            threads=THREADS,
            connection_limit=MOST_CONNECTIONS,
            # select() fails on a descriptor above 1023.
            asyncore_use_poll=True,
            **settings.WAITRESS,
        )

    def readable(self) -> bool:
        """Before each wait for a new connection, close the longest idle of those too many."""
        # The stubs give this the wrong type.
        channels = cast(dict[int, Any], self.active_channels).values()
        if (surplus := len(channels) - KEPT_CONNECTIONS) > 0:
            cutoff = time.time() - IDLE_SECONDS
            quiet = (c for c in channels if c.last_activity < cutoff)
            idle = (c for c in quiet if not c.requests and not c.total_outbufs_len)
            # A request that has stalled half-way goes last.
            order = sorted(idle, key=lambda c: (c.request is not None, c.last_activity))
            for channel in order[:surplus]:
                channel.will_close = True
        return super().readable()
