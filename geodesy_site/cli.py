"""The `feldbuch` command: Django's commands, with Feldbuch's settings and exit statuses."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands

from reductions import __version__

# These never see the installation's data, whatever the environment says.
SCRATCH_COMMANDS = {"adjust", "calibrate", "convert", "reduce", "test", "verify"}
BUILT_IN = {"help", "--help", "-h"}


@contextmanager
def scratch_installation() -> Iterator[None]:
    with tempfile.TemporaryDirectory(prefix="feldbuch-", ignore_cleanup_errors=True) as folder:
        os.environ.update(FELDBUCH_DATA=folder, FELDBUCH_SCRATCH="1")
        for name in ("DATABASE_URL", "REDIS_URL"):
            os.environ.pop(name, None)
        yield


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "geodesy_site.settings"
    # The adjustment's blocks are small: more threads only fight each other, and the workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    command = sys.argv[1] if len(sys.argv) > 1 else "help"
    if command in ("version", "--version"):
        print(__version__)
        return
    with ExitStack() as stack:
        if command in SCRATCH_COMMANDS | BUILT_IN:
            stack.enter_context(scratch_installation())
        try:
            django.setup()
        except ImproperlyConfigured as error:
            print(error, file=sys.stderr)
            sys.exit(2)
        if command not in BUILT_IN and command not in get_commands():
            print(f"Unknown command “{command}”. `feldbuch help` lists them.", file=sys.stderr)
            sys.exit(2)
        execute_from_command_line(["feldbuch", *sys.argv[1:]])
