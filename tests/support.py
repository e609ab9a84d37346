"""Reference tables, and Feldbuch as a process of its own."""

import csv
import json
import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
EXAMPLES = ROOT / "campaigns" / "examples"
PUBLIC = ROOT.parent / "shared" / "public"
FELDBUCH = [sys.executable, "-c", "from geodesy_site.cli import main; main()"]


def rows(path):
    """Read a table, with its numbers as floats and its empty cells as None."""

    def value(text):
        try:
            return float(text)
        except ValueError:
            return text or None

    with (DATA / path).open(encoding="utf-8") as file:
        return [{key: value(text) for key, text in row.items()} for row in csv.DictReader(file)]


def environment(data, **more):
    ours = ("DATABASE_URL", "REDIS_URL", "DJANGO_SETTINGS_MODULE", "PYTHONPATH")
    inherited = {k: v for k, v in os.environ.items() if k not in ours and "FELDBUCH" not in k}
    return inherited | {"FELDBUCH_DATA": str(data), "PYTHONUTF8": "1"} | more


def run(*arguments, env, command=FELDBUCH, cwd=ROOT):
    return subprocess.run(
        [*command, *map(str, arguments)], env=env, cwd=cwd, capture_output=True, encoding="utf-8"
    )


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return found


@dataclass
class Process:
    popen: subprocess.Popen
    log: Path

    @property
    def output(self):
        return self.log.read_text(encoding="utf-8")

    def wait_for(self, pattern, seconds=120):
        until(lambda: re.search(pattern, self.output) or self.popen.poll() is not None, seconds)
        match = re.search(pattern, self.output)
        assert match, self.output
        return match[match.lastindex or 0]

    @property
    def url(self):
        return self.wait_for(r"Feldbuch is at (\S+)/\n")

    @property
    def setup_link(self):
        return self.wait_for(r"once, at (\S+)\n")

    def stop(self, number=signal.SIGTERM):
        self.popen.send_signal(number)
        return self.popen.wait(30)


@contextmanager
def started(*arguments, env, command=FELDBUCH, cwd=ROOT):
    with tempfile.TemporaryDirectory() as folder, (Path(folder) / "log").open("w") as log:
        popen = subprocess.Popen([*command, *arguments], env=env, cwd=cwd, stdout=log, stderr=log)
        try:
            yield Process(popen, Path(log.name))
        finally:
            popen.kill()
            popen.wait()


def fetch(url, token=None, document=None, method=None):
    """Ask a server that a test has started; return JSON where it answers with JSON."""
    headers = {"Content-Type": "application/json"}
    headers |= {"Authorization": f"Token {token}"} if token else {}
    body = None if document is None else json.dumps(document).encode()
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(
        urllib.request.Request(url, body, headers, method=method), timeout=30
    ) as reply:
        text = reply.read().decode()
        return json.loads(text) if "json" in reply.headers["Content-Type"] else text


def administrator_token(env, command=FELDBUCH):
    made = run(
        "createsuperuser",
        "--noinput",
        "--username=chief",
        "--email=c@example.org",
        env=env,
        command=command,
    )
    assert made.returncode == 0, made.stderr
    return run("token", "chief", env=env, command=command).stdout.strip()


def reduce_one_distance(url, token):
    """Enter a line over the API, and return its slope distance once a worker has reduced it."""

    def post(route, **document):
        return fetch(f"{url}/api/v1/{route}/", token, document)["id"]

    campaign = post("campaigns", name="Trial", latitude_deg=48)
    a, b = (post("stations", campaign=campaign, code=code) for code in "AB")
    line = {"from_station": a, "to_station": b, "transit_time_ns": 10_000}
    pk = post("edm-observations", campaign=campaign, mean_refractivity_ppm=300, **line)
    values = until(lambda: fetch(f"{url}/api/v1/edm-observations/{pk}/", token)["result"]["values"])
    return values["slope_distance_m"]


# What `reduce_one_distance` must give.
ONE_DISTANCE = 299_792_458 * 10_000e-9 / 2 / 1.0003


def public(name):
    """Return a path among other projects' data, which cannot be part of Feldbuch."""
    if not (path := PUBLIC / name).exists():
        pytest.skip(f"other projects' data are not in {PUBLIC}")
    return path
