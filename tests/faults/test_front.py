"""What stands before the application: idle browsers, a proxy, and a second web server."""

import re
import signal
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit

import pytest

from tests.support import started, until

PASSWORD = "a long password"
MAKE_USER = f"User.objects.create_user('anna', password={PASSWORD!r})"


def ask(address, path, body=None, **headers):
    with closing(HTTPConnection(address, timeout=30)) as client:
        named = {name.replace("_", "-"): text for name, text in headers.items()}
        client.request("POST" if body else "GET", path, body, named)
        reply = client.getresponse()
        reply.text = reply.read().decode()
        return reply


def guess(address, client):
    headers = {"Authorization": "Token 00", "X_Forwarded_For": client}
    return ask(address, "/api/v1/campaigns/", **headers).status


def test_idle_connections_lock_nobody_out(embedded):
    with ExitStack() as stack:
        for _ in range(700):
            browser = stack.enter_context(closing(HTTPConnection(embedded.address, timeout=30)))
            browser.request("GET", "/static/icon.svg")
            assert browser.getresponse().read()
        until(lambda: not embedded.down())
        assert embedded.request("GET", "/")[0] == 200
        # The latest keep their connections.
        browser.request("GET", "/static/icon.svg")
        assert browser.getresponse().status == 200


@pytest.fixture(scope="module")
def behind_a_proxy(running_production):
    """The addresses of two more web servers."""
    env = running_production.env | {"FELDBUCH_PROXIES": "1"}
    with ExitStack() as stack:
        servers = [stack.enter_context(started("serve", "--port", "0", env=env)) for _ in range(2)]
        running_production.run("shell", "-v0", "-c", MAKE_USER)
        yield [urlsplit(server.url).netloc for server in servers]


@pytest.mark.parametrize("client", ["unknown", "[2001:db8::2]:5555", "::ffff:192.0.2.1"])
def test_signing_in_works_however_the_proxy_names_its_client(production, behind_a_proxy, client):
    address = behind_a_proxy[0]
    cookie = ask(address, "/sign-in/").headers["Set-Cookie"]
    token = re.match(r"csrftoken=(\w+)", cookie)
    form = urlencode({"username": "anna", "password": PASSWORD, "csrfmiddlewaretoken": token[1]})
    headers = {"Cookie": token[0], "Content_Type": "application/x-www-form-urlencoded"}
    assert ask(address, "/sign-in/", form, X_Forwarded_For=client, **headers).status == 302


def test_mapped_addresses_count_each_for_itself(production, behind_a_proxy):
    address = behind_a_proxy[0]
    assert [guess(address, "::ffff:192.0.2.10") for _ in range(21)][-2:] == [401, 429]
    assert (guess(address, "::ffff:192.0.2.11"), guess(address, "192.0.2.10")) == (401, 429)


def test_servers_count_together(production, behind_a_proxy):
    statuses = [guess(address, "192.0.2.20") for address in behind_a_proxy * 11]
    assert statuses == [401] * 20 + [429] * 2


def test_a_server_counts_on_while_redis_is_silent_or_down(production, behind_a_proxy, broker):
    one, other = behind_a_proxy
    assert {guess(one, "192.0.2.30") for _ in range(10)} == {401}
    broker.popen.send_signal(signal.SIGSTOP)
    try:
        assert [guess(one, "192.0.2.30") for _ in range(11)] == [401] * 10 + [429]
    finally:
        broker.crash()
    assert [guess(other, "192.0.2.31") for _ in range(21)] == [401] * 20 + [429]
