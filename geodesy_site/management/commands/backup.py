"""`feldbuch backup`: copy the embedded database, also while the server runs."""

import os
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import connection


def copy_database(database: Path, target: Path) -> None:
    """Write the database as it is at one moment. `target` appears only when whole and valid."""
    with tempfile.TemporaryDirectory(prefix=".feldbuch-", dir=target.parent) as folder:
        draft = Path(folder) / "draft"
        draft.touch(mode=0o600)
        with (
            closing(sqlite3.connect(database, timeout=60)) as source,
            closing(sqlite3.connect(draft)) as copy,
        ):
            source.backup(copy)
            # One file, which needs no log beside it.
            copy.execute("PRAGMA journal_mode=DELETE")
            if (verdict := copy.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
                raise sqlite3.DatabaseError(f"the database is damaged: {verdict}")
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.rename(target)


class Command(BaseCommand):
    help = "Copy the SQLite database to a new file. The server may keep running."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        if connection.vendor != "sqlite":
            raise CommandError("The data are in PostgreSQL. Back it up with pg_dump.", returncode=2)
        database = Path(connection.settings_dict["NAME"])
        try:
            if not (database.exists() and database.stat().st_size):
                message = f"There is no database in {database.parent}. Check FELDBUCH_DATA."
                raise CommandError(message, returncode=2)
            if file.exists():
                raise CommandError(f"{file} exists already. Name a new file.", returncode=2)
            copy_database(database, file)
        except OSError as error:
            message = f"{file} cannot be written: {error.strerror}."
            raise CommandError(message, returncode=2) from None
        except sqlite3.Error as error:
            raise CommandError(f"No backup of {database} was made: {error}.") from None
        self.stderr.write(f"Copied {database} to {file}.", style_func=str)
