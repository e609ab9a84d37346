"""What each released version stored still opens, whole. tests/campaigns/freeze.py wrote it."""

import hashlib
import json
import lzma
import shutil
import urllib.request
from pathlib import Path

import pytest

from tests.support import ROOT, administrator_token, environment, fetch, run, started, until

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/campaign.zip"))
pytestmark = pytest.mark.slow
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
# What today's program rightly answers otherwise than 0.1: each route with all that changes there.
CORRECTED = {
    # Six lines agreed better than their stated centring allows: the zero point's uncertainty is
    # 0.26 mm and not 0.24 mm. The approved figures stay, and a successor waits.
    "edm-calibrations/ffb25d23-dcea-4e20-9b2d-9e64266f8527/": [
        ".result.status",
        ".result.successor",
    ],
    "reductions/a7e512a7-00dc-42b2-82e4-44484643e33a/": [".outdated"],
    # Outdated already in 0.1. Its successor now shows the errors of each wire as steps.
    "bases/9fe1c4db-c25c-417c-bce6-56227beeaa32/": [".result.successor"],
    # Outdated already too. Its successor has one warning for all of its outdated sources.
    "networks/db9d9d22-36e8-431f-a1ed-762e62de0d71/": [".result.successor"],
    # These have neither an instrument nor a target height, which is now a warning: on two drafts,
    # and on the successors of three approved lines that were outdated already.
    **dict.fromkeys(
        (
            "edm-observations/de372467-7d66-425b-8a05-b61f707c7190/",
            "edm-observations/fc1b04dd-4a9a-4520-ad43-1c3edd03ae98/",
        ),
        (".result.reduction", ".result.warnings"),
    ),
    **dict.fromkeys(
        (
            "reductions/b53fc055-7244-493c-a6cd-4fb06455cfeb/",
            "reductions/3103f7fd-d036-43ce-b8c4-5d2bab14af3d/",
        ),
        (".in_force", ".outdated"),
    ),
    **dict.fromkeys(
        (
            "edm-observations/e348dcb9-c752-47e1-a926-b9ba9f351c1a/",
            "edm-observations/bd9cbbb2-66ec-422c-a9ba-e075d84f651d/",
            "edm-observations/ea35bd1f-b078-4dee-a585-969f87d9eeb3/",
        ),
        (".result.successor",),
    ),
}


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


def restored(release, folder):
    stored = lzma.decompress((release / "feldbuch.sqlite3.xz").read_bytes())
    (folder / "feldbuch.sqlite3").write_bytes(stored)
    return environment(folder)


def wait_for_the_recheck(server, token):
    """This program computes every result again, and must find nothing to change."""

    def ended():
        jobs = fetch(f"{server.url}/api/v1/jobs/?page_size=1000", token)["results"]
        states = {job["state"] for job in jobs if job["kind"] == "recheck"}
        return states == {"done"} and not {"queued", "running"} & {job["state"] for job in jobs}

    until(ended)


def compare_with(answers, server, token):
    wait_for_the_recheck(server, token)
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    opener.addheaders = [("Authorization", f"Token {token}")]
    for route, old in answers.items():
        url = f"{server.url}/api/v1/{route}"
        new = json.loads(json.dumps(fetch(url, token)).replace(" (archived)", ""))
        lost = list(losses(old, new))
        changed = [loss.partition(":")[0] for loss in lost]
        assert changed == list(CORRECTED.get(route, ())), (route, lost)
        if route.startswith("networks/") and "result" in old:
            listed = opener.open(f"{url}export/?file=coordinates.csv").read()
            assert b"were approved by reviewer" in listed
        if "sha256" in old:
            assert hashlib.sha256(opener.open(f"{url}file/").read()).hexdigest() == old["sha256"]


def test_a_loss_is_noticed():
    assert RELEASES
    old = {"a": [1, {"b": None}], "c": 0}
    assert list(losses(old, old | {"new": 1})) == []
    assert len(list(losses(old, {"a": [2, {}], "c": []}))) == 3


@each_release
def test_its_database_is_served(release, tmp_path):
    with started("serve", "--port", "0", env=(env := restored(release, tmp_path))) as server:
        assert server.url
        compare_with(answers_of(release), server, run("token", "chief", env=env).stdout.strip())


@each_release
def test_its_archive_is_imported(release, tmp_path):
    env = environment(tmp_path)
    for command in (["migrate"], ["unarchive", release / "campaign.zip"]):
        done = run(*command, env=env)
        assert done.returncode == 0, done.stderr
    token = administrator_token(env)
    travelled = {r: a for r, a in answers_of(release).items() if not r.startswith("members/")}
    with started("serve", "--port", "0", env=env) as server:
        compare_with(travelled, server, token)


def test_an_upgrade_that_changes_a_formula_replaces_the_results_of_0_1(tmp_path):
    """With a real change of the source, by which every compared bar gains 1 mm."""
    for package in ("campaigns", "geodesy_site", "reductions", "static", "templates"):
        shutil.copytree(ROOT / package, tmp_path / "program" / package)
    path = tmp_path / "program" / "reductions" / "bases" / "bars.py"
    source = path.read_text("utf-8").replace("Comparison(offsets,", "Comparison(offsets + 0.001,")
    path.write_text(source, "utf-8")
    env = restored(RELEASES[0], tmp_path)

    def results(program):
        with started("serve", "--port", "0", env=env, cwd=program) as server:
            assert server.url
            wait_for_the_recheck(server, token := run("token", "chief", env=env).stdout.strip())
            fit, levelling = (
                fetch(f"{server.url}/api/v1/{route}/?state=approved", token)["results"][0]["result"]
                for route in ("bar-comparisons", "levellings")
            )
            newest = f"{server.url}/api/v1/reductions/{fit['successor'] or fit['reduction']}/"
            bar, *_ = fetch(newest, token)["values"]["bars"]
            return fit, levelling, bar["values"]["length_line"]

    old_fit, old_levelling, old_length = results(ROOT)
    fit, levelling, length = results(tmp_path / "program")
    assert (old_fit["status"], fit["status"]) == ("current", "outdated")
    assert (fit["values"], levelling) == (old_fit["values"], old_levelling)
    assert length - old_length == pytest.approx(0.443296)
