"""One request to a route, who may make it, and making it without lasting effect."""

import io
import os
import re
import zipfile
from collections.abc import Callable
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field

from django.core.cache import cache
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction

from campaigns import registry
from campaigns.models import Result

# Set to a number, it spares no request, and has Schemathesis try that many on each operation.
BROAD = int(os.environ.get("FELDBUCH_TEST_BROAD", 0))
# Each may do what those before may not. A manager and the chief are called on only to show that a
# request is valid, where none of the others may make it.
WALKERS = ("signed out", "stranger", "outsider", "viewer", "observer", "reviewer")
EVERYBODY = (*WALKERS, "manager", "chief")
ANYONE, SIGNED_IN, STAFF, VIEWER, OBSERVER, REVIEWER, MANAGER, CHIEF, NOBODY = (
    EVERYBODY[place:] for place in range(9)
)
# Those who are more than a viewer in some campaign.
CONTRIBUTOR = ("outsider", *OBSERVER)


@dataclass(frozen=True)
class Call:
    """A valid request. Made by those `allowed`, it is answered, and stores if it is no GET."""

    allowed: tuple
    body: object = None
    query: dict = field(default_factory=dict)
    # Whether the body is a form. A pair of name and bytes in it is a file.
    form: bool = False
    # None if it may or may not.
    stores: bool | None = True
    # Its refusal may look like any answer, so that only what it stores and shows tells.
    quiet: bool = False
    status: tuple = (200, 201, 202, 204)
    # Brings the records into the state that it needs.
    prepare: Callable | None = None


def posted(allowed, body, status=(302,), **more):
    return Call(allowed, body, form=True, status=status, **more)


@dataclass
class Answer:
    response: object
    text: str
    # The tables that were written to.
    written: list

    @property
    def status(self):
        return self.response.status_code

    @property
    def refuses(self):
        to_sign_in = self.response.get("Location", "").startswith(("/sign-in/", "/admin/login/"))
        return self.status in (401, 403, 404) or to_sign_in


@contextmanager
def taken_back():
    """Nothing that is stored meanwhile lasts, or reaches a worker."""
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
    cache.clear()


@contextmanager
def _watched():
    written, savepoints = [], {}

    def watch(execute, sql, *more):
        if match := re.match(r'\s*(?:INSERT.*? INTO|UPDATE|DELETE FROM) "?(\w+)', sql):
            written.append(match[1])
        elif sql.startswith("SAVEPOINT"):
            savepoints[sql.split()[-1]] = len(written)
        elif sql.startswith("ROLLBACK TO"):
            del written[savepoints[sql.split()[-1]] :]
        return execute(sql, *more)

    with connection.execute_wrapper(watch):
        yield written


def _readable(content):
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as packed:
            content = b"".join(map(packed.read, packed.namelist()))
    return content.decode(errors="replace")


def send(browser, method, url, call):
    body, options = call.body, {"query_params": call.query}
    if call.form:
        body = {k: SimpleUploadedFile(*v) if type(v) is tuple else v for k, v in body.items()}
    elif method != "get":
        options["content_type"] = "application/json"
    with _watched() as written:
        response = getattr(browser, method)(url, body, **options)
        return Answer(response, _readable(response.getvalue()), written)


def attempt(browser, method, url, call):
    with taken_back() if method != "get" or call.prepare else nullcontext():
        if call.prepare:
            call.prepare()
        return send(browser, method, url, call)


def put_into(world, slug, state="draft", **fields):
    """Return a function that takes the approval off the world's record, if it is a protocol."""
    pk = world.records[slug]["id"]

    def prepare():
        if slug in registry.methods:
            Result.objects.filter(pk=pk).update(approved=None)
            registry.methods[slug].model.objects.filter(pk=pk).update(state=state)
        if fields:
            registry.resources[slug].model.objects.filter(pk=pk).update(**fields)

    return prepare


def ready_for(world, slug, step):
    """Return a function after which a step of the review applies to the world's record."""

    def add_successor():
        result = Result.objects.get(pk=world.records[slug]["id"])
        successor = result.latest
        successor.pk, successor._state.adding = None, True
        type(successor).objects.bulk_create([successor])
        Result.objects.filter(pk=result.pk).update(latest=successor.pk)

    def exclude_as_observer():
        put_into(world, slug, excluded=True, exclusion_reason="Fog")()
        entries = registry.resources[slug].model.history.filter(id=world.records[slug]["id"])
        entries.update(excluded=True, history_user=world.people["observer"].user)

    return {
        "approve": put_into(world, slug, "submitted"),
        "return": put_into(world, slug, "submitted"),
        "include": exclude_as_observer,
        "adopt": add_successor,
        "reopen": None,
    }.get(step, put_into(world, slug))
