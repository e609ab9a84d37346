"""Feldbuch as processes of the tests' own, seen over HTTP and in its database."""

import json
import sqlite3
from contextlib import ExitStack, closing, contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psycopg2

from tests.support import environment, run, started, until

PREPARE = """
import json
from django.contrib.auth.models import User
from django.core.management import call_command
from django.test import Client
from knox.models import AuthToken

call_command("migrate", verbosity=0)
user, browser = User.objects.create_superuser("chief"), Client()
browser.force_login(user, "django.contrib.auth.backends.ModelBackend")
token, cookie = AuthToken.objects.create(user)[1], browser.cookies.output([], "").strip()
print(json.dumps({"Authorization": f"Token {token}", "Cookie": cookie.partition(";")[0]}))
"""
LONG_AGO = "'2001-01-01 00:00:00'"


class Installation(ExitStack):
    def __init__(self, folder, credentials=None, **services):
        """Without the `credentials` of an existing database, this makes a new one."""
        super().__init__()
        self.folder, self.env = folder, environment(folder, **services)
        self.credentials = credentials or json.loads(self.run("shell", "-v0", "-c", PREPARE))
        self.workers = {}

    def run(self, *arguments):
        done = run(*arguments, env=self.env)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def start(self, workers=()):
        """Start the server and these workers, which take jobs of either queue."""
        self.server = self.enter_context(started("serve", "--port", "0", env=self.env))
        self.start_workers(workers)
        self.address = urlsplit(self.server.url).netloc

    def start_workers(self, names):
        for name in names:
            env = self.env | {"PGAPPNAME": name}
            self.workers[name] = self.enter_context(started("worker", env=env))
        for name in names:
            self.workers[name].wait_for("ready")

    def request(self, method, path, body=None, kind="application/json"):
        """Return the status and the content, whatever the status is."""
        if kind == "application/json" and body is not None:
            body = json.dumps(body)
        with closing(HTTPConnection(self.address, timeout=90)) as connection:
            connection.request(method, path, body, self.credentials | {"Content-Type": kind})
            reply = connection.getresponse()
            text = reply.read().decode()
        return reply.status, json.loads(text) if "json" in reply.headers["Content-Type"] else text

    def api(self, method, route, *content):
        status, document = self.request(method, f"/api/v1/{route}", *content)
        assert status < 300, (status, document, self.server.output)
        return document

    def down(self):
        """Return the parts that the health check misses."""
        return {part for part, up in self.request("GET", "/healthz")[1].items() if not up}

    def connect(self):
        if url := self.env.get("DATABASE_URL"):
            return closing(psycopg2.connect(url))
        return closing(sqlite3.connect(self.folder / "feldbuch.sqlite3", 60))

    def sql(self, statement):
        with self.connect() as connection, connection:
            cursor = connection.cursor()
            cursor.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def count(self, rows):
        return self.sql(f"SELECT count(*) FROM {rows}")[0][0]

    def let_time_pass(self):
        """Make every lease run out and every message overdue, without waiting for minutes."""
        self.sql(f"UPDATE campaigns_job SET started_at = {LONG_AGO} WHERE state = 'running'")
        self.sql(f"UPDATE campaigns_job SET sent_at = {LONG_AGO} WHERE sent_at IS NOT NULL")

    def unfinished(self):
        # One statement, as a job can end by noting a change, and a change by queueing a job.
        return self.sql(
            "SELECT kind, state FROM campaigns_job WHERE state NOT IN ('done', 'failed') "
            "UNION ALL SELECT 'change', '' FROM campaigns_change"
        )

    @contextmanager
    def locked(self, statement):
        """Hold a lock in PostgreSQL, at which workers stop in the middle of their task."""
        with self.connect() as connection:
            connection.cursor().execute(statement)
            yield

    def storing_held(self):
        """Stop workers in their last transaction: reductions are written, but not committed."""
        return self.locked("LOCK campaigns_dependency IN SHARE MODE")

    def blocked(self, number):
        """Wait until so many connections wait for a lock, and return their programs' names."""
        query = "SELECT application_name FROM pg_stat_activity WHERE wait_event_type = 'Lock'"
        rows = until(lambda: len(found := self.sql(query)) >= number and found)
        return [name for (name,) in rows]
