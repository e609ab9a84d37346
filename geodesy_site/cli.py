"""The `feldbuch` command: Django's commands, with Feldbuch's settings and exit statuses."""

import os
import sys
import tempfile
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands, load_command_class

from geodesy_site.startup import collect_garbage_rarely, defer_numpy_tools
from reductions import __version__

# These need no models, and so start without Django's apps. Each comes with the app that holds it.
STANDALONE_COMMANDS = {
    "adjust": "campaigns.networks",
    "calibrate": "campaigns.calibration",
    "convert": "campaigns",
    "test": "geodesy_site",
}
# These never see the installation's data, whatever the environment says.
SCRATCH_COMMANDS = {*STANDALONE_COMMANDS, "reduce", "verify"}
HELP = {"help", "--help", "-h"}


@contextmanager
def scratch_installation() -> Iterator[None]:
    with tempfile.TemporaryDirectory(prefix="feldbuch-", ignore_cleanup_errors=True) as folder:
        os.environ.update(FELDBUCH_DATA=folder, FELDBUCH_SCRATCH="1")
        for name in ("DATABASE_URL", "REDIS_URL"):
            os.environ.pop(name, None)
        yield


def help_text() -> str:
    """List our commands, each with the first sentence of its help, and then the others by name."""
    commands = dict(sorted(get_commands().items()))
    ours = [name for name, app in commands.items() if app.startswith(("campaigns", "geodesy_site"))]
    summaries = {n: load_command_class(commands[n], n).help.partition(". ")[0] for n in ours}
    others = ", ".join(name for name in commands if name not in ours)
    return "\n".join(
        [
            "Usage: feldbuch COMMAND [OPTIONS]. `feldbuch COMMAND --help` explains one.",
            "\nFeldbuch's commands:",
            *(f"  {name:10} {summary.removesuffix('.')}" for name, summary in summaries.items()),
            "\nCommands of Django and its libraries:",
            textwrap.indent(textwrap.fill(others, 78), "  "),
        ]
    )


def _run(command: str, argv: list[str]) -> None:
    if command in STANDALONE_COMMANDS:
        # Without settings, Django leaves out the database as well.
        os.environ.pop("DJANGO_SETTINGS_MODULE", None)
        if command in ("adjust", "calibrate"):
            defer_numpy_tools()
        load_command_class(STANDALONE_COMMANDS[command], command).run_from_argv(argv)
        return
    settings = "file_settings" if command == "reduce" else "settings"
    os.environ["DJANGO_SETTINGS_MODULE"] = f"geodesy_site.{settings}"
    try:
        django.setup()
    except ImproperlyConfigured as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    if command in HELP and len(argv) <= 2:
        print(help_text())
    elif command in HELP or command in get_commands():
        execute_from_command_line(argv)
    else:
        print(f"Unknown command “{command}”. `feldbuch help` lists them.", file=sys.stderr)
        sys.exit(2)


def main() -> None:
    # The adjustment's blocks are small: more threads only fight each other, and the workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    collect_garbage_rarely()
    command = sys.argv[1] if len(sys.argv) > 1 else "help"
    if command in ("version", "--version"):
        print(__version__)
        return
    with scratch_installation() if command in SCRATCH_COMMANDS | HELP else nullcontext():
        _run(command, ["feldbuch", *sys.argv[1:]])
