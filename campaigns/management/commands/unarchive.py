"""`feldbuch unarchive`: import a campaign's archive."""

from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError

from campaigns.archive.unpacking import unpack
from campaigns.errors import Conflict
from campaigns.formats import FormatError
from campaigns.management.accounts import user_named
from campaigns.records.permissions import Actor


class Command(BaseCommand):
    help = "Import a campaign's archive, all or nothing, and print the campaign's id."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--user", help="Its manager. Without one, only administrators see it.")

    def handle(self, *args: Any, file: Path, user: str | None, **options: Any) -> None:
        manager = user_named(user) if user else None
        try:
            with file.open("rb") as source:
                imported = unpack(Actor(None), source, manager)
        except OSError as error:
            raise CommandError(f"{file}: {error.strerror}.") from None
        except (FormatError, Conflict) as error:
            raise CommandError(str(error)) from None
        except DatabaseError as error:
            raise CommandError(f"The database failed ({error}). If new, run `migrate`.") from None
        for notice in imported.notices:
            self.stderr.write(notice)
        self.stdout.write(str(imported.campaign.pk))
