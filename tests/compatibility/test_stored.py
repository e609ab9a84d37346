"""What each released version stored still opens, whole. tests/campaigns/freeze.py wrote it."""

import hashlib
import json
import lzma
import urllib.request
from pathlib import Path

import pytest

from tests.support import administrator_token, environment, fetch, run, started

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/campaign.zip"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def losses(old, new, path=""):
    """Name what an answer has lost or changed. It may have gained keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            yield from losses(value, new.get(key, "is gone"), f"{path}.{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for place, pair in enumerate(zip(old, new, strict=True)):
            yield from losses(*pair, f"{path}.{place}")
    elif old != new:
        yield f"{path}: {old!r:.80} became {new!r:.80}"


def answers_of(release):
    return json.loads(lzma.decompress((release / "answers.json.xz").read_bytes()))


def hold_against(answers, server, token):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    opener.addheaders = [("Authorization", f"Token {token}")]
    for route, old in answers.items():
        url = f"{server.url}/api/v1/{route}"
        new = json.loads(json.dumps(fetch(url, token)).replace(" (archived)", ""))
        assert list(losses(old, new, route)) == []
        if "sha256" in old:
            assert hashlib.sha256(opener.open(f"{url}file/").read()).hexdigest() == old["sha256"]


def test_a_loss_is_noticed():
    assert RELEASES
    old = {"a": [1, {"b": None}], "c": 0}
    assert list(losses(old, old | {"new": 1})) == []
    assert len(list(losses(old, {"a": [2, {}], "c": []}))) == 3


@each_release
def test_its_database_is_served(release, tmp_path):
    stored = lzma.decompress((release / "feldbuch.sqlite3.xz").read_bytes())
    (tmp_path / "feldbuch.sqlite3").write_bytes(stored)
    with started("serve", "--port", "0", env=(env := environment(tmp_path))) as server:
        assert server.url
        hold_against(answers_of(release), server, run("token", "chief", env=env).stdout.strip())


@each_release
def test_its_archive_is_imported(release, tmp_path):
    env = environment(tmp_path)
    for command in (["migrate"], ["unarchive", release / "campaign.zip"]):
        done = run(*command, env=env)
        assert done.returncode == 0, done.stderr
    token = administrator_token(env)
    travelled = {r: a for r, a in answers_of(release).items() if not r.startswith("members/")}
    with started("serve", "--port", "0", env=env) as server:
        hold_against(travelled, server, token)
