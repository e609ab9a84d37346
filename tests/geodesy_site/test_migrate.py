"""An empty database gets its schema directly, and that is the one which the migrations build."""

import json
from contextlib import ExitStack

import pytest

from tests.faults.services import Postgres
from tests.support import environment, run

pytestmark = pytest.mark.slow


def output(*arguments, env):
    done = run(*arguments, env=env)
    assert done.returncode == 0, done.stderr
    return done.stdout


def schema(env):
    script = "from tests.geodesy_site.schema import main; main()"
    return json.loads(output("shell", "-v0", "-c", script, env=env))


@pytest.mark.parametrize("vendor", ["sqlite", "postgresql"])
def test_the_schema_equals_that_of_the_migrations(vendor, tmp_path):
    direct, migrated = (environment(tmp_path / name) for name in ("direct", "migrated"))
    with ExitStack() as stack:
        if vendor == "postgresql":
            (server := stack.enter_context(Postgres())).start()
            direct["DATABASE_URL"] = server.create("direct")
            migrated["DATABASE_URL"] = server.create("migrated")
        assert output("migrate", env=direct) == "Created the database.\n"
        # A database with any table at all goes through the migrations.
        output("migrate", "contenttypes", env=migrated)
        assert "Applying campaigns.0001_initial" in output("migrate", env=migrated)
        assert len(made := schema(direct)) > 1500
        assert made == schema(migrated)
        assert "No migrations to apply" in output("migrate", env=direct)
