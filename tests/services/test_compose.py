"""The compose file's own commands, run against local services in place of containers."""

import os
import re
import shutil
import subprocess
import sys
import uuid
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import psycopg2
import pytest
import yaml

from tests.support import (
    ONE_DISTANCE,
    ROOT,
    administrator_token,
    environment,
    fetch,
    free_port,
    reduce_one_distance,
    started,
    until,
)

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
WORKERS = ("interactive-worker", "bulk-worker")
POSTGRES, REDIS = (os.environ.get(f"FELDBUCH_TEST_{name}") for name in ("POSTGRES", "REDIS"))


def test_the_file_has_health_checks_volumes_and_no_secret():
    assert set(SERVICES) == {"web", *WORKERS, "database", "broker"}
    assert all("healthcheck" in service for service in SERVICES.values())
    assert all(SERVICES[name]["volumes"] for name in ("web", "database"))
    settings = [
        item for service in SERVICES.values() for item in service.get("environment", {}).items()
    ]
    assert all(":?" in value for name, value in settings if "PASSWORD" in name or "SECRET" in name)
    assert "\nUSER feldbuch\n" in (ROOT / "Dockerfile").read_text()


def test_workers_and_database_get_time_to_stop():
    periods = [SERVICES[name].get("stop_grace_period", "10s") for name in (*WORKERS, "database")]
    assert all(re.fullmatch(r"[1-9]\d*m", period) for period in periods), periods


@pytest.mark.parametrize(
    ("chosen", "address", "by_lan_name"),
    [
        ({"FELDBUCH_LISTEN": "0.0.0.0:8080"}, "http://127.0.0.1:8080", 200),
        ({}, "http://127.0.0.1:8000", 400),
    ],
)
def test_publishing_the_port_is_enough_for_a_name_in_the_lan(
    tmp_path, chosen, address, by_lan_name
):
    def filled(text):
        return re.sub(r"\$\{(\w+):-(.*)\}", lambda found: chosen.get(found[1], found[2]), text)

    def get(host):
        with closing(HTTPConnection("127.0.0.1", port, timeout=30)) as client:
            client.request("GET", "/sign-in/", headers={"Host": host})
            reply = client.getresponse()
            return reply.status, reply.read().decode()

    ours = {k: filled(v) for k, v in SERVICES["web"]["environment"].items() if "FELDBUCH" in k}
    port = free_port()
    command = [word.replace("8000", str(port)) for word in SERVICES["web"]["command"][1:]]
    with started(*command, env=environment(tmp_path, **ours)) as web:
        web.wait_for("first administrator")
        status, text = get("office-server.test:8080")
        assert (status, get("localhost:8000")[0]) == (by_lan_name, 200)
        assert ("sets FELDBUCH_URL" in text) == (status == 400)
        assert (web.url, "Phones" in web.output) == (address, False)


@pytest.mark.services
@pytest.mark.skipif(not shutil.which("docker-compose"), reason="docker-compose is not installed")
def test_compose_accepts_the_file_only_with_a_password():
    def status(password):
        env = os.environ | {"POSTGRES_PASSWORD": password}
        return subprocess.run(["docker-compose", "config", "-q"], cwd=ROOT, env=env).returncode

    assert (status("chosen"), status("") != 0) == (0, True)


@pytest.fixture
def database():
    name = f"feldbuch_compose_{uuid.uuid4().hex}"
    with closing(psycopg2.connect(POSTGRES)) as connection:
        connection.autocommit = True
        connection.cursor().execute(f"CREATE DATABASE {name}")
        yield urlsplit(POSTGRES)._replace(path=name).geturl()
        connection.cursor().execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.mark.services
@pytest.mark.skipif(
    not (POSTGRES and REDIS), reason="FELDBUCH_TEST_POSTGRES and FELDBUCH_TEST_REDIS are not set"
)
def test_its_commands_and_health_checks_run(database, tmp_path):
    port = str(free_port())
    # All that differs from the containers: the addresses.
    here = {
        "8000": port,
        "0.0.0.0": "127.0.0.1",
        "5432": str(urlsplit(POSTGRES).port),
        "6379": str(urlsplit(REDIS).port),
    }
    settings = {
        "DATABASE_URL": database,
        "REDIS_URL": REDIS,
        "FELDBUCH_URL": f"http://127.0.0.1:{port}",
    }
    others = {"PGPASSWORD", "FELDBUCH_PROXIES", "FELDBUCH_LISTEN"}
    assert set(SERVICES["web"]["environment"]) == {*settings, *others}
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    env = environment(tmp_path, PATH=path, PYTHONPATH=str(ROOT), no_proxy="*", **settings)

    def local(words):
        for old, new in here.items():
            words = [word.replace(old, new) for word in words]
        return words

    def healthy(name):
        check = local(SERVICES[name]["healthcheck"]["test"][1:])
        return subprocess.run(check, env=env, capture_output=True).returncode == 0

    def start(name):
        return started(command=local(SERVICES[name]["command"]), env=env, cwd=tmp_path)

    assert [healthy(name) for name in SERVICES] == [False, False, False, True, True]
    with start("interactive-worker") as worker:
        worker.wait_for("Waiting for")
        with start("web") as web:
            assert "first administrator" in fetch(web.setup_link)
            until(lambda: healthy("interactive-worker"))
            token = administrator_token(env)
            assert fetch(f"{web.url}/api/v1/campaigns/", token)["count"] == 0
            assert reduce_one_distance(web.url, token) == pytest.approx(ONE_DISTANCE, abs=1e-6)
            assert (healthy("bulk-worker"), healthy("web")) == (False, False)
            with start("bulk-worker") as bulk:
                until(lambda: healthy("web") and healthy("bulk-worker"))
                assert (web.stop(), worker.stop(), bulk.stop()) == (0, 0, 0)
                assert "Traceback" not in web.output + worker.output + bulk.output
