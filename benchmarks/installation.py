"""A scratch installation with a real server and real workers, for the benchmarks to drive."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
import urllib.request
import uuid
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import psycopg2

FELDBUCH = [sys.executable, "-c", "from geodesy_site.cli import main; main()"]
OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@contextmanager
def scratch(embedded: bool) -> Iterator[None]:
    """Point this process and its children at a new database, and drop that afterwards."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"FELDBUCH_DATA": folder, "DJANGO_SETTINGS_MODULE": "geodesy_site.settings"}
        for name in ("DATABASE_URL", "REDIS_URL", "FELDBUCH_URL"):
            os.environ.pop(name, None)
        if embedded:
            yield
            return
        server, name = os.environ["FELDBUCH_TEST_POSTGRES"], f"feldbuch_benchmark_{os.getpid()}"
        os.environ["DATABASE_URL"] = urlsplit(server)._replace(path=name).geturl()
        os.environ["REDIS_URL"] = os.environ["FELDBUCH_TEST_REDIS"]
        with closing(psycopg2.connect(server)) as admin:
            admin.autocommit = True
            admin.cursor().execute(f"CREATE DATABASE {name}")
            try:
                yield
            finally:
                admin.cursor().execute(f"DROP DATABASE {name} WITH (FORCE)")


@dataclass
class Running:
    pid: int
    said: str

    @property
    def peak_mb(self) -> float:
        """The process's largest resident size so far, as Linux tells it."""
        found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{self.pid}/status").read_text())
        return int(found[1]) / 1024 if found else float("nan")


@contextmanager
def running(ready: str, *arguments: str) -> Iterator[Running]:
    with tempfile.NamedTemporaryFile("r") as log, Path(log.name).open("w") as output:
        process = subprocess.Popen([*FELDBUCH, *arguments], stdout=output, stderr=output)
        try:
            while not (found := re.search(ready, text := Path(log.name).read_text())):
                if process.poll() is not None:
                    raise RuntimeError(text)
                time.sleep(0.1)
            yield Running(process.pid, found[found.lastindex or 0])
        finally:
            process.terminate()
            process.wait()
            if "Traceback" in (text := log.read()):
                print(text, file=sys.stderr)


def server() -> Any:
    return running(r"Feldbuch is at (\S+)/\n", "serve", "--port", "0")


def worker(queue: str) -> Any:
    return running("ready", "worker", "--queue", queue)


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


@dataclass
class User:
    url: str
    token: str
    session: str

    def open(
        self, path: str, body: bytes | None = None, method: str | None = None, kind: str = ""
    ) -> bytes:
        headers = {"Content-Type": kind or "application/json"}
        if path.startswith("/api/"):
            headers["Authorization"] = f"Token {self.token}"
        else:
            headers["Cookie"] = f"sessionid={self.session}"
        request = urllib.request.Request(self.url + path, body, headers, method=method)
        with OPENER.open(request, timeout=900) as reply:
            return bytes(reply.read())

    def api(self, route: str, document: object = None, method: str | None = None) -> Any:
        body = None if document is None else json.dumps(document).encode()
        return json.loads(self.open(f"/api/v1/{route}", body, method))

    def import_table(self, campaign: object, table: bytes) -> None:
        """Send a table, and wait until it is stored."""
        mark = uuid.uuid4().hex
        parts = {
            "campaign": str(campaign).encode(),
            "store": b"true",
            'file"; filename="t.csv': table,
        }
        head = '--{}\r\nContent-Disposition: form-data; name="{}"\r\n\r\n'
        body = b"".join(head.format(mark, n).encode() + v + b"\r\n" for n, v in parts.items())
        kind = f"multipart/form-data; boundary={mark}"
        found = json.loads(
            self.open("/api/v1/imports/", body + f"--{mark}--\r\n".encode(), kind=kind)
        )
        while found["state"] == "storing":
            time.sleep(0.25)
            found = self.api(f"imports/{found['id']}/")
        if found["state"] != "stored":
            raise RuntimeError(str(found["report"])[:2000])
