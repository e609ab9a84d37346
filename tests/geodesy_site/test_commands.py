"""The commands as processes, with their own data folders."""

import json
import re
import signal
from types import SimpleNamespace

import pytest

from geodesy_site.management.commands.serve import addresses_for_phones
from tests.support import (
    ONE_DISTANCE,
    administrator_token,
    environment,
    fetch,
    reduce_one_distance,
    run,
    started,
    until,
)

EXAMPLE_DISTANCES = 110 + 81 + 68


def test_serve_from_an_empty_folder_to_a_clean_stop_and_back(tmp_path):
    env = environment(tmp_path)
    with started("serve", "--port", "0", env=env) as server:
        assert "Create the first administrator" in fetch(server.setup_link)
        assert "--paper" in fetch(f"{server.url}/static/feldbuch.css")
        token = administrator_token(env)
        assert reduce_one_distance(server.url, token) == pytest.approx(ONE_DISTANCE, abs=1e-6)
        assert fetch(f"{server.url}/healthz") == {"database": True, "broker": True, "worker": True}
        current = f"{server.url}/api/v1/edm-observations/?status=current"
        until(lambda: fetch(current, token)["count"] == EXAMPLE_DISTANCES + 1)
        second = run("serve", "--port", server.url.rpartition(":")[2], env=env)
        assert (second.returncode, "Cannot listen" in second.stderr) == (2, True)
        assert server.stop(signal.SIGINT) == 0
        assert "Traceback" not in server.output
    key = (tmp_path / "secret-key").read_text()
    assert len(key) >= 50
    with started("serve", "--port", "0", env=env) as server:
        assert (
            fetch(f"{server.url}/api/v1/edm-observations/", token)["count"] == EXAMPLE_DISTANCES + 1
        )
        assert server.stop(signal.SIGTERM) == 0
        assert "administrator" not in server.output
    assert (tmp_path / "secret-key").read_text() == key


def test_verify_prints_one_document_and_leaves_the_installation_alone(tmp_path):
    unreachable = {"DATABASE_URL": f"postgres://nobody@{str(tmp_path).replace('/', '%2F')}/none"}
    done = run("verify", "--format", "json", env=environment(tmp_path, **unreachable))
    assert done.returncode == 0, done.stderr
    figures = json.loads(done.stdout)
    assert {"heerbrugg", "refractive-index"} <= {figure["example"] for figure in figures}
    assert all(abs(f["computed"] - f["published"]) <= f["tolerance"] for f in figures)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["frobnicate"], 2, "Unknown command"),
        (["verify", "atlantis"], 2, "invalid choice"),
        (["reduce", "nowhere.csv"], 2, "cannot be read"),
        (["reduce", "pyproject.toml"], 1, "pyproject.toml"),
        (["worker"], 2, "REDIS_URL"),
        (["token", "nobody"], 1, "serve"),
    ],
)
def test_exit_statuses(tmp_path, arguments, status, words):
    done = run(*arguments, env=environment(tmp_path))
    assert (done.returncode, done.stdout) == (status, "")
    assert words in done.stderr
    assert "Traceback" not in done.stderr


def test_phones_are_told_addresses_that_they_can_reach(monkeypatch):
    ips = ["127.0.0.1", "192.168.4.7", ("::1", 0, 0), ("fe80::1", 0, 2), ("fd00::7", 0, 0)]
    adapter = SimpleNamespace(ips=[SimpleNamespace(ip=ip) for ip in ips])
    monkeypatch.setattr("ifaddr.get_adapters", lambda: [adapter])
    found = map(addresses_for_phones, ("0.0.0.0", "::", "192.168.4.7", "127.0.0.1", "localhost"))
    assert list(found) == [["192.168.4.7"], ["fd00::7"], ["192.168.4.7"], [], []]


def test_help_lists_our_commands_first_with_a_line_each(tmp_path):
    ours, _, others = run("--help", env=environment(tmp_path)).stdout.partition("of Django")
    lines = dict(re.findall(r"^  (\w+) +(.+)$", ours, re.M))
    assert lines["adjust"] == "Adjust a network in gama-local XML"
    assert {"serve", "worker", "verify", "reduce", "convert", "backup", "test"} <= lines.keys()
    assert ("createsuperuser" in others, "createsuperuser" in ours) == (True, False)


@pytest.mark.parametrize(
    ("command", "needless"),
    [
        ("adjust", "campaigns.models"),
        ("calibrate", "campaigns.models"),
        ("convert", "campaigns.models"),
        ("reduce", "scipy.sparse"),
    ],
)
def test_a_file_command_loads_only_what_it_needs(tmp_path, command, needless):
    done = run(command, "nowhere", env=environment(tmp_path, PYTHONPROFILEIMPORTTIME="1"))
    loaded = set(re.findall(r"\| +(\S+)$", done.stderr, re.M))
    assert ("cannot be read" in done.stderr, "campaigns.formats" in loaded) == (True, True)
    assert not [name for name in loaded if name.startswith(needless)]
