#!/usr/bin/env python3
"""Feldbuch's commands. In a checkout this first makes .venv and installs into it."""

import hashlib
import importlib.util
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PACKAGES = ("campaigns", "geodesy_site", "reductions")
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def run(*command: "str | Path", cure: str) -> None:
    """Run a step of the installation, keeping standard output free for the command's data."""
    if subprocess.call(command, stdout=sys.stderr) != 0:
        sys.exit(f"Could not set up {VENV}. {cure}")


def install(extra: str) -> None:
    """Bring .venv up to date with pyproject.toml, unless it already is."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamps = [VENV / f"installed-{name}" for name in {"base", extra or "base"}]
    if PYTHON.exists() and all(s.exists() and s.read_text() == wanted for s in stamps):
        return
    print(f"Installing into {VENV}. This takes a minute or two, once.", file=sys.stderr)
    if not PYTHON.exists() or not any(stamp.exists() for stamp in stamps):
        cure = "On Debian and Ubuntu, install the package python3-venv."
        run(sys.executable, "-m", "venv", VENV, cure=cure)
    target = f"{ROOT}[{extra}]" if extra else ROOT
    options = ("--quiet", "--disable-pip-version-check", "--editable")
    cure = "The first start needs a connection to the package index."
    run(PYTHON, "-m", "pip", "install", *options, target, cure=cure)
    # As pip does for all but an editable package. Python may be set never to cache bytecode.
    subprocess.call([PYTHON, "-m", "compileall", "-qq", *(ROOT / name for name in PACKAGES)])
    for stamp in stamps:
        stamp.write_text(wanted)


def in_prepared_environment(extra: str) -> bool:
    """Return whether this is an environment of the user's own that already holds what we need."""
    modules = ["simple_history", "knox", "pyproj", *(["pytest_django", "xdist"] if extra else [])]
    own = sys.prefix != sys.base_prefix and Path(sys.prefix).resolve() != VENV.resolve()
    return own and all(importlib.util.find_spec(module) for module in modules)


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Feldbuch needs Python 3.11 or later.")
    extra = "test" if sys.argv[1:2] == ["test"] else ""
    if not in_prepared_environment(extra):
        install(extra)
        if Path(sys.prefix).resolve() != VENV.resolve():
            command = [str(PYTHON), str(ROOT / "manage.py"), *sys.argv[1:]]
            if os.name == "nt":
                sys.exit(subprocess.call(command))
            os.execv(PYTHON, command)

    from geodesy_site.cli import main as run_command

    run_command()


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
