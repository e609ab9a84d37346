"""`feldbuch token`: print a new API token."""

from typing import Any

from django.core.management import BaseCommand, CommandParser
from knox.models import AuthToken

from campaigns.management.accounts import user_named


class Command(BaseCommand):
    help = "Print a new API token for a user. It is shown only now, and lasts a year."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user")

    def handle(self, *args: Any, user: str, **options: Any) -> None:
        owner = user_named(user)
        self.stdout.write(AuthToken.objects.create(owner)[1])
