"""Telling one version of the program from another, so that no corrected formula goes unnoticed."""

import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path

import campaigns
import reductions

LIBRARIES = ("numpy", "pyproj", "scipy")


@cache
def program_digest() -> str:
    """Digest the source of the core and the application, and the libraries that compute."""
    found = hashlib.sha256(" ".join(map(version, LIBRARIES)).encode())
    for package in (reductions, campaigns):
        for path in sorted(Path(package.__path__[0]).rglob("*.py")):
            found.update(path.read_bytes())
    return found.hexdigest()
