"""`feldbuch test`: the test suite."""

import importlib.util
import os
import subprocess
import sys
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError


class Command(BaseCommand):
    help = "Run the test suite. Further arguments go to pytest."
    requires_system_checks = []

    def run_from_argv(self, argv: list[str]) -> None:
        self.pytest_arguments = argv[2:]
        super().run_from_argv(argv[:2])

    def handle(self, *args: Any, **options: Any) -> None:
        checkout = settings.ASSETS
        if not (checkout / "tests").is_dir() or not importlib.util.find_spec("pytest_django"):
            raise CommandError(
                "The tests come with the source: run `python3 manage.py test` in a checkout.",
                returncode=2,
            )
        command = [sys.executable, "-m", "pytest", *self.pytest_arguments]
        environment = os.environ | {"DJANGO_SETTINGS_MODULE": "tests.settings"}
        sys.exit(subprocess.call(command, cwd=checkout, env=environment))
