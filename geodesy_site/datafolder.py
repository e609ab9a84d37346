"""The folder that holds an installation's database and secret key."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

import platformdirs
from django.core.exceptions import ImproperlyConfigured


def data_folder() -> Path:
    named = os.environ.get("FELDBUCH_DATA")
    folder = (
        Path(named).expanduser().resolve() if named else platformdirs.user_data_path("feldbuch")
    )
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(
            f"The data folder {folder} cannot be made: {error.strerror}. Set FELDBUCH_DATA."
        ) from None
    return folder


def secret_key(folder: Path) -> str:
    """Read the installation's key, which the first process to ask makes for all."""
    path = folder / "secret-key"
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=folder, delete=False) as draft:
            draft.write(secrets.token_urlsafe(50))
        # A link never replaces a key that another process has made meanwhile. File systems
        # without links, such as that of a memory stick, get a plain rename.
        with suppress(OSError):
            os.link(draft.name, path)
        if path.exists():
            Path(draft.name).unlink()
        else:
            Path(draft.name).rename(path)
    return path.read_text()
