"""A slow statement is no outage, but a request does not wait for one for ever."""

import json

from tests.support import environment, run

SCRIPT = """
import json
from django.conf import settings
from django.db import connection
from django.test import Client
from geodesy_site import watchdog

def sleep(execute, sql, *more):
    return execute("SELECT pg_sleep(20)", None, *more[1:])

with connection.cursor() as cursor:
    cursor.execute("SELECT 'awake', pg_sleep(%s)", [watchdog.LATE_SECONDS + 1])
    outside = cursor.fetchone()[0]
settings.DATABASE_PATIENCE_SECONDS = 0.2
with connection.execute_wrapper(sleep):
    browser = Client(raise_request_exception=False, HTTP_HOST="localhost")
    inside = browser.get("/link/any/").status_code
print(json.dumps([outside, inside]))
"""


def test_only_a_request_gives_up_a_long_statement(postgres, tmp_path):
    env = environment(tmp_path, DATABASE_URL=postgres.url("postgres"))
    done = run("shell", "-v0", "-c", SCRIPT, env=env)
    assert json.loads(done.stdout) == ["awake", 503], done.stderr
