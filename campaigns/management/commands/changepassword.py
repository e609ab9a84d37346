"""`feldbuch changepassword`: Django's command, which here also offers to revoke the tokens."""

import getpass
import sys
from argparse import BooleanOptionalAction
from typing import Any

from django.contrib.auth.management.commands import changepassword
from django.contrib.auth.models import User
from django.core.management import CommandParser

from campaigns.accounts import passwords


class Command(changepassword.Command):
    help = "Change a user's password, and offer to revoke their API tokens."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--revoke-tokens",
            action=BooleanOptionalAction,
            help="without either, a terminal is asked, and a script keeps the tokens",
        )

    def handle(self, *args: Any, revoke_tokens: bool | None, **options: Any) -> str:
        changed = super().handle(*args, **options)
        user = User.objects.get(username=options["username"] or getpass.getuser())
        if revoke_tokens is None and (tokens := passwords.tokens_of(user)) and sys.stdin.isatty():
            answer = input(f"Also revoke {tokens}? [Y/n] ")
            revoke_tokens = answer.strip().lower() in ("", "y", "yes")
        if outcome := passwords.after_change(user, bool(revoke_tokens)):
            cure = " --revoke-tokens revokes them." if revoke_tokens is None else ""
            self.stderr.write(outcome + cure, style_func=str)
        return str(changed)
