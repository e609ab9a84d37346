"""A PostgreSQL and a Redis that belong to the tests alone, so that they may be broken."""

import os
import secrets
import shutil
import signal
import subprocess
import tempfile
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import psycopg2
import pytest
import redis

from tests.support import free_port, until


class Service(ExitStack):
    """A server on loopback with a folder of its own, which keeps its port over a restart."""

    # The signal that ends it at once, with nothing saved.
    crash_signal = signal.SIGKILL
    account = {}

    def __init__(self):
        super().__init__()
        self.port, self.popen = free_port(), None
        # Not below pytest's folder, which another account cannot enter.
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="feldbuch-")))
        self.callback(self.crash)

    def start(self):
        path = self.folder / "log"
        with path.open("a") as log:
            self.popen = subprocess.Popen(
                self.command, cwd=self.folder, stdout=log, stderr=log, **self.account
            )
        until(lambda: self.popen.poll() is not None or self.answers())
        assert self.popen.poll() is None, path.read_text()

    def crash(self):
        if self.popen:
            self.popen.send_signal(self.crash_signal)
            self.popen.wait(60)
            self.popen = None


class Redis(Service):
    def __init__(self):
        if not shutil.which("redis-server"):
            pytest.skip("redis-server is not installed")
        super().__init__()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.client = self.enter_context(redis.Redis.from_url(self.url))
        self.command = ["redis-server", "--bind", "127.0.0.1", f"--port {self.port}", "--save", ""]

    def answers(self):
        with suppress(redis.ConnectionError):
            return self.client.ping()


class Postgres(Service):
    crash_signal = signal.SIGQUIT

    def __init__(self):
        found = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")), shutil.which("initdb")]
        if not any(found):
            pytest.skip("PostgreSQL's initdb is not installed")
        super().__init__()
        self.programs = Path([path for path in found if path][-1]).resolve().parent
        self.password = secrets.token_hex()
        if os.geteuid() == 0:
            self.account = {"user": "postgres", "group": "postgres", "extra_groups": []}
            shutil.chown(self.folder, "postgres")
        (self.folder / "password").write_text(self.password)
        (self.folder / "password").chmod(0o644)
        options = "-U feldbuch -A scram-sha-256 --pwfile password -E UTF8 --no-locale --no-sync"
        initdb = [self.programs / "initdb", "-D", "data", *options.split()]
        subprocess.run(initdb, cwd=self.folder, check=True, **self.account)
        # Without fsync it still survives its own crash, though not the machine's.
        self.command = [self.programs / "postgres", "-D", "data", "-F", "-k", "", "-h", "127.0.0.1"]
        self.command += ["-p", str(self.port)]

    def url(self, name):
        return f"postgres://feldbuch:{self.password}@127.0.0.1:{self.port}/{name}"

    def answers(self):
        with suppress(psycopg2.OperationalError), closing(psycopg2.connect(self.url("postgres"))):
            return True

    @contextmanager
    def frozen(self):
        """Stop all its processes, as a paused container is. Its connections stay open."""
        self.popen.send_signal(signal.SIGSTOP)
        children = []
        try:
            listed = subprocess.check_output(["pgrep", "-P", str(self.popen.pid)])
            children = [int(pid) for pid in listed.split()]
            for pid in children:
                os.kill(pid, signal.SIGSTOP)
            yield
        finally:
            for pid in (*children, self.popen.pid):
                os.kill(pid, signal.SIGCONT)

    def create(self, name):
        subprocess.run(
            [self.programs / "createdb", "--maintenance-db", self.url("postgres"), name], check=True
        )
        return self.url(name)
