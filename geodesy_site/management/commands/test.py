"""`feldbuch test`: the test suite."""

import importlib.util
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

CHECKOUT = Path(__file__).resolve().parents[3]
PARALLEL = ("--numprocesses", "auto", "--maxprocesses", "8", "--dist", "loadgroup")


class Command(BaseCommand):
    help = "Run the tests, and with --slow the slow ones too. Further arguments go to pytest."
    requires_system_checks = []

    def run_from_argv(self, argv: list[str]) -> None:
        self.pytest_arguments = argv[2:]
        super().run_from_argv(argv[:2])

    def handle(self, *args: Any, **options: Any) -> None:
        if not (CHECKOUT / "tests").is_dir() or not importlib.util.find_spec("xdist"):
            raise CommandError(
                "The tests come with the source: run `python3 manage.py test` in a checkout.",
                returncode=2,
            )
        command = [sys.executable, "-m", "pytest", *PARALLEL, *self.pytest_arguments]
        environment = os.environ | {"DJANGO_SETTINGS_MODULE": "tests.settings"}
        sys.exit(subprocess.call(command, cwd=CHECKOUT, env=environment))
