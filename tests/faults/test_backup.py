"""The manual's commands for backup and restore, run as they are printed while a crew measures."""

import os
import re
import shlex
import shutil
import subprocess

import pytest

from tests.faults.crew import Crew
from tests.faults.installation import Installation
from tests.support import FELDBUCH, ROOT, environment, run


def follow(words, site, folder):
    """Run the block of the manual that has these words."""
    if not shutil.which("bash"):
        pytest.skip("the manual's commands need bash")
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/production.md").read_text("utf-8"), re.S)
    (block,) = (block for block in blocks if words in block and "docker" not in block)
    script = f'feldbuch() {{ {shlex.join(FELDBUCH)} "$@"; }}\n{block}'
    env = site.env | {"PYTHONPATH": str(ROOT)}
    subprocess.run(["bash", "-ec", script], env=env, cwd=folder, check=True)


def backed_up(site, words, folder):
    """Return a crew, and the readings that were confirmed before the backup began."""
    crew = Crew(site)
    crew.edit(crew.enter())
    with crew.measuring():
        earlier = set(crew.confirmed)
        follow(words, site, folder)
    crew.enter()
    crew.check()
    assert not crew.unconfirmed
    return crew, earlier


def check_restored(crew, earlier, site):
    """What was entered during the backup may be in it or not, but is never half there."""
    crew.site = site
    labels = {row["label"] for row in crew.listed()}
    assert earlier <= labels < set(crew.confirmed)
    crew.confirmed = {label: crew.confirmed[label] for label in labels}
    site.let_time_pass()
    stored = crew.enter()
    crew.check()
    return stored


def test_the_embedded_set_up(embedded, tmp_path):
    crew, earlier = backed_up(embedded, "feldbuch backup", tmp_path)
    (backup,) = tmp_path.glob("*.sqlite3*")
    assert backup.stat().st_mode & 0o077 == 0
    # A crash leaves a log of later writes, which must not be played into the restored file.
    embedded.close()
    assert (embedded.folder / "feldbuch.sqlite3-wal").stat().st_size
    follow("feldbuch.sqlite3", embedded, tmp_path)
    embedded.start()
    stored = check_restored(crew, earlier, embedded)
    assert embedded.request("GET", crew.path(stored))[0] == 200


def test_the_production_set_up(production, postgres, broker, tmp_path):
    path = f"{postgres.programs}{os.pathsep}{os.environ['PATH']}"
    production.env["PATH"] = path
    crew, earlier = backed_up(production, "pg_dump", tmp_path)
    services = {"DATABASE_URL": postgres.create("restored"), "REDIS_URL": f"{broker.url[:-1]}1"}
    with Installation(tmp_path / "data", production.credentials, PATH=path, **services) as site:
        follow("pg_restore", site, tmp_path)
        site.start(["new"])
        stored = check_restored(crew, earlier, site)
        # Without the secret key tokens still work, and browsers have to sign in again.
        assert site.request("GET", crew.path(stored))[0] == 302


def test_a_backup_never_replaces_a_file_or_copies_nothing(template, tmp_path):
    (old := tmp_path / "old").write_text("kept")
    (damaged := tmp_path / "damaged").mkdir()
    (damaged / "feldbuch.sqlite3").write_text("no database")
    for folder, file, status, words in (
        (template.folder, old, 2, "exists already"),
        (tmp_path / "empty", tmp_path / "new", 2, "no database in"),
        (damaged, tmp_path / "new", 1, "not a database"),
    ):
        done = run("backup", file, env=environment(folder))
        assert (done.returncode, words in done.stderr) == (status, True), done.stderr
    assert old.read_text() == "kept"
    assert {path.name for path in tmp_path.iterdir()} == {"old", "damaged", "empty"}
