"""`feldbuch archive`: write a campaign's archive."""

import tempfile
from pathlib import Path
from typing import Any
from uuid import UUID

from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError

from campaigns.archive.packing import pack
from campaigns.formats import FormatError
from campaigns.models import Campaign


def _campaign(text: str) -> UUID:
    try:
        found = Campaign.objects.filter(pk=UUID(text))
    except ValueError:
        found = Campaign.objects.filter(name=text)
    ids = [campaign.pk for campaign in found]
    if not ids:
        raise CommandError(f"No campaign has the name or id “{text}”.")
    if len(ids) > 1:
        raise CommandError(f"Several have that name. Give an id: {', '.join(map(str, ids))}.")
    return UUID(str(ids[0]))


class Command(BaseCommand):
    help = "Write a campaign, with its files, history and results, as one ZIP."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("campaign", help="Its name or id.")
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, campaign: str, file: Path, **options: Any) -> None:
        try:
            pk = _campaign(campaign)
            # An earlier archive of that name stays until the new one is whole.
            with tempfile.TemporaryDirectory(dir=file.parent) as folder:
                with (draft := Path(folder) / "archive").open("wb") as target:
                    pack(pk, target)
                draft.replace(file)
        except OSError as error:
            raise CommandError(f"{file}: {error.strerror}.") from None
        except FormatError as error:
            raise CommandError(str(error)) from None
        except DatabaseError as error:
            raise CommandError(f"The database is not ready ({error}). Run `serve` first.") from None
