"""Telling a database that is down, or a full disk, from a fault of the program."""

import errno
import logging
import math
import shutil
import sqlite3
import time
from dataclasses import dataclass

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import InterfaceError, OperationalError, connection


@dataclass(frozen=True)
class Outage:
    key: str
    title: str
    advice: str

    def __str__(self) -> str:
        return f"{self.title}. {self.advice}"


DATABASE = Outage(
    "database",
    "The database is not available",
    "Try again in a minute. If it lasts, ask the administrator to check the database.",
)
DISK = Outage(
    "disk",
    "The server’s disk is full",
    "Nothing can be stored until the administrator frees space. Try again then.",
)

SQLITE_DOWN = {
    sqlite3.SQLITE_BUSY,
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_READONLY,
}
# Starts of PostgreSQL's error codes: connection, read-only, resources, lock, shutdown, and I/O.
POSTGRES_DOWN = ("08", "25006", "53", "55P03", "57", "58")
POSTGRES_DISK_FULL = "53100"
# SQLite's log alone takes 4 MiB in ordinary use.
LEAST_FREE_BYTES = 8 * 2**20
REMEMBERED_SECONDS = 30

_last_full = [-math.inf]


def _is_short_of_space() -> bool:
    """Return whether SQLite's disk is all but full. That of PostgreSQL cannot be seen from here."""
    if connection.vendor != "sqlite":
        return False
    try:
        return shutil.disk_usage(settings.DATA_FOLDER).free < LEAST_FREE_BYTES
    except OSError:
        return False


def _shown_by(error: BaseException) -> Outage | None:
    if isinstance(error, OSError):
        return DISK if error.errno in (errno.ENOSPC, errno.EDQUOT) else None
    if not isinstance(error, DatabaseError):
        return None
    if code := getattr(error.__cause__, "sqlite_errorcode", 0) & 0xFF:
        if code == sqlite3.SQLITE_FULL or (code in SQLITE_DOWN and _is_short_of_space()):
            return DISK
        return DATABASE if code in SQLITE_DOWN else None
    if state := getattr(error.__cause__, "pgcode", None):
        if state == POSTGRES_DISK_FULL:
            return DISK
        return DATABASE if state.startswith(POSTGRES_DOWN) else None
    # Without a code, the server has not answered at all.
    return DATABASE if isinstance(error, OperationalError | InterfaceError) else None


def behind(error: BaseException | None) -> Outage | None:
    """Return the outage that caused an error, also if cleaning up after it has raised another."""
    found = None
    while error and found is not DISK:
        found, error = _shown_by(error) or found, error.__context__
    if found is DISK:
        _last_full[0] = time.monotonic()
    return found


def disk_is_full() -> bool:
    return time.monotonic() - _last_full[0] < REMEMBERED_SECONDS or _is_short_of_space()


class OneLine(logging.Filter):
    """Log an outage without a traceback, as every request meets it and the disk may be full."""

    def filter(self, record: logging.LogRecord) -> bool:
        if record.exc_info and behind(error := record.exc_info[1]):
            record.msg = f"{record.getMessage()}: {' '.join(str(error).split())}"
            record.args = record.exc_info = None
        return True
