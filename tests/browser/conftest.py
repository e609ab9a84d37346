"""Real Chromium against a real `feldbuch serve`."""

import importlib.util
import os
import shutil
import sqlite3
from contextlib import closing, contextmanager

import pytest

from tests.browser.crew import PHONE, Phone, Survey, sign_up
from tests.browser.relay import relay_to
from tests.support import environment, started

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
# A name for this machine that browsers do not trust as they do localhost.
LAPTOP = "laptop.test"
LOCAL = ["--no-proxy-server", f"--host-resolver-rules=MAP {LAPTOP} 127.0.0.1"]


@pytest.fixture(scope="package")
def chromium():
    names = (
        os.environ.get("FELDBUCH_TEST_CHROMIUM", "chromium"),
        "chromium-browser",
        "google-chrome",
    )
    path = next(filter(None, map(shutil.which, names)), None)
    if not path or not importlib.util.find_spec("playwright"):
        pytest.skip("the browser tests need Chromium and the dev extra")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET + LOCAL)
        browser.path = path
        yield browser


@pytest.fixture(scope="package")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("data")


@pytest.fixture(scope="package")
def server(chromium, folder):
    with started("serve", "--port", "0", env=environment(folder)) as process:
        yield process
        assert "Traceback" not in process.output


@pytest.fixture
def workers_held(server, folder):
    """Keep the workers from claiming jobs, so that a page is sure to open before its result."""

    @contextmanager
    def hold():
        with closing(sqlite3.connect(folder / "feldbuch.sqlite3", 30, isolation_level=None)) as db:
            db.execute(
                "CREATE TRIGGER hold BEFORE UPDATE ON campaigns_job "
                "WHEN NEW.state = 'running' BEGIN SELECT RAISE(IGNORE); END"
            )
            try:
                yield
            finally:
                db.execute("DROP TRIGGER hold")
                db.execute("UPDATE campaigns_job SET sent_at = NULL WHERE state = 'queued'")

    return hold


@pytest.fixture(scope="package")
def chief_cookies(chromium, server):
    context = chromium.new_context()
    sign_up(context.new_page(), server.setup_link, "chief")
    return context.storage_state()


@pytest.fixture
def new_page(chromium, server):
    """Open a browser of its own. A script's error or a request to another host fails the test."""
    faults, contexts = [], []

    def open_page(**options):
        options.setdefault("base_url", server.url)
        own = (options["base_url"], "data:", "blob:")
        contexts.append(context := chromium.new_context(**options))
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on(
            "console", lambda note: "Content Security" in note.text and faults.append(note.text)
        )
        page.on("request", lambda r: r.url.startswith(own) or faults.append(r.url))
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def chief(new_page, chief_cookies):
    return new_page(storage_state=chief_cookies)


@pytest.fixture
def survey(chief):
    return Survey(chief)


@pytest.fixture
def relay(server):
    with relay_to(server.url) as running:
        yield running


@pytest.fixture
def phone(new_page, survey, relay):
    return Phone(new_page(base_url=relay.url, **PHONE), survey, relay).join().open_campaign()
