"""Settings for the tests. They never touch an installation's data."""

import atexit
import os
import shutil
import tempfile

ON_POSTGRES = os.environ.get("FELDBUCH_TEST_ON") == "postgres"

os.environ["FELDBUCH_DATA"] = tempfile.mkdtemp(prefix="feldbuch-tests-")
atexit.register(shutil.rmtree, os.environ["FELDBUCH_DATA"], ignore_errors=True)
for name in ("DATABASE_URL", "REDIS_URL", "FELDBUCH_URL", "FELDBUCH_SCRATCH", "FELDBUCH_PROXIES"):
    os.environ.pop(name, None)
if ON_POSTGRES:
    os.environ["DATABASE_URL"] = os.environ["FELDBUCH_TEST_POSTGRES"]
    os.environ["REDIS_URL"] = os.environ["FELDBUCH_TEST_REDIS"]

from geodesy_site.settings import *  # noqa: E402, F403
from geodesy_site.settings import CACHES, DATA_FOLDER, DATABASES  # noqa: E402

# A file, not memory: the workers reach it over connections of their own.
DATABASES["default"]["TEST"] = {
    "NAME": f"feldbuch_test_{os.getpid()}" if ON_POSTGRES else str(DATA_FOLDER / "test.sqlite3"),
}
if not ON_POSTGRES:
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
# Counts in Redis would outlast their test. tests/faults/ has servers that count there.
CACHES.pop("shared", None)
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
