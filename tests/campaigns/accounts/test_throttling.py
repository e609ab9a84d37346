"""The limits on signing in, on links and on tokens."""

import datetime as dt
import socket
import threading
import time
from contextlib import closing
from http.client import HTTPConnection

import pytest
from axes.models import AccessAttempt
from django.db import connection
from django.db.models import F
from django.test import Client
from waitress import wasyncore
from waitress.server import create_server

from campaigns.accounts import throttling
from geodesy_site.wsgi import application
from tests.geodesy_site.test_deployment import setting

PASSWORD = "a long password"


def sign_in(name, password, address="10.0.0.1", **headers):
    form = {"username": name, "password": password}
    return Client(REMOTE_ADDR=address).post("/sign-in/", form, headers=headers)


def ask(token, address="10.0.0.1"):
    headers = {"Authorization": f"Token {token}"}
    return Client(REMOTE_ADDR=address).get("/api/v1/campaigns/", headers=headers)


def test_a_name_is_blocked_only_from_the_address_that_guessed(office):
    for number in range(10):
        sign_in("viewer", "wrong", x_forwarded_for=f"10.1.1.{number}")
    assert sign_in("viewer", PASSWORD).status_code == 429
    assert sign_in("viewer", PASSWORD, "10.0.0.2").status_code == 302
    assert sign_in("observer", PASSWORD).status_code == 302


@pytest.mark.parametrize("password", [PASSWORD, "wrong"])
def test_trying_during_a_lockout_does_not_prolong_it(office, password):
    def let_pass(minutes):
        AccessAttempt.objects.update(attempt_time=F("attempt_time") - dt.timedelta(minutes=minutes))

    for _ in range(10):
        sign_in("viewer", "wrong")
    let_pass(10)
    assert sign_in("viewer", password).status_code == 429
    let_pass(6)
    assert sign_in("viewer", PASSWORD).status_code == 302


def test_trying_many_names_blocks_the_address(office):
    assert {sign_in(f"name{number}", "wrong").status_code for number in range(100)} == {200}
    blocked = sign_in("viewer", PASSWORD)
    assert blocked.status_code == 429
    assert "Too many failed sign-ins from your address" in blocked.text
    assert sign_in("viewer", PASSWORD, "10.0.0.2").status_code == 302


def test_the_admin_has_no_sign_in_of_its_own(office):
    office.viewer.user.is_staff = True
    office.viewer.user.save()
    browser, form = Client(), {"username": "viewer", "password": PASSWORD}
    browser.post("/admin/login/", form)
    assert "_auth_user_id" not in browser.session
    address, _ = browser.get("/admin/", follow=True).redirect_chain[-1]
    assert address.startswith("/sign-in/")
    assert browser.post(address, form).url == "/admin/"


def test_an_open_session_does_not_serve_to_guess_its_password(office):
    def change(old):
        new = dict.fromkeys(("new_password1", "new_password2"), "nineteen sides")
        form = {"action": "password", "old_password": old} | new
        return office.viewer.browser.post("/account/", form).status_code

    assert [change("wrong") for _ in range(10)] == [200] * 10
    assert change(PASSWORD) == 429


def test_wrong_links_are_limited_and_a_right_one_still_works(office):
    link = office.manager.create(f"campaigns/{office.id}/invitations", role="viewer")["url"]
    assert [Client().get(f"/link/{n}/").status_code for n in range(21)] == [410] * 20 + [429]
    assert Client().get(link).status_code == 200


def test_wrong_tokens_are_limited_for_a_while_and_right_ones_never(office, monkeypatch):
    token = office.viewer.create("tokens")["token"]
    assert [ask(token[:-1]).status_code for _ in range(20)] == [401] * 20
    refusal = ask("0" * 64)
    assert refusal.status_code == 429
    assert 0 < int(refusal["Retry-After"]) <= 15 * 60
    assert ask("0" * 64, "10.0.0.2").status_code == 401
    assert {ask(token).status_code for _ in range(120)} == {200}
    now = time.time
    monkeypatch.setattr(throttling, "time", type("Later", (), {"time": lambda: now() + 15 * 60}))
    assert ask("0" * 64).status_code == 401


@pytest.mark.parametrize("token", ["\xff\xfe", "a\x00b", "", "a b"])
def test_a_token_that_is_no_text_is_merely_wrong(office, token):
    assert ask(token).status_code == 401


def test_page_and_api_together_make_only_so_many_tokens(office):
    for _ in range(19):
        office.viewer.call("delete", f"tokens/{office.viewer.create('tokens')['id']}/", status=204)
    on_page = [office.viewer.browser.post("/account/", {"action": "token"}) for _ in range(2)]
    assert [response.status_code for response in on_page] == [200, 429]
    assert "Too many new tokens" in office.viewer.post("tokens/", status=429)["detail"]
    office.observer.create("tokens")


def test_a_token_ends_when_it_is_revoked_or_its_user_is_disabled(office):
    first, second = (office.viewer.create("tokens") for _ in range(2))
    office.viewer.call("delete", f"tokens/{first['id']}/", status=204)
    assert [ask(token["token"]).status_code for token in (first, second)] == [401, 200]
    office.viewer.user.is_active = False
    office.viewer.user.save()
    assert ask(second["token"]).status_code == 401


def once_connected(environ, start_response):
    """The server's thread must not keep the test database from being dropped."""
    response = application(environ, start_response)
    connection.close()
    return response


@pytest.mark.parametrize(("proxies", "of_the_next_client"), [("", 429), ("1", 401)])
def test_only_the_address_that_a_declared_proxy_adds_counts(
    office, settings, proxies, of_the_next_client
):
    def status(forwarded):
        client = HTTPConnection(*listener.getsockname())
        headers = {"Authorization": "Token 00", "X-Forwarded-For": forwarded, "Host": "localhost"}
        client.request("GET", "/api/v1/campaigns/", headers=headers)
        with closing(client):
            return client.getresponse().status

    options = setting("WAITRESS", FELDBUCH_PROXIES=proxies)
    settings.PROXIES = setting("PROXIES", FELDBUCH_PROXIES=proxies)
    listener = socket.create_server(("127.0.0.1", 0))
    channels, ended = {}, threading.Event()
    server = create_server(once_connected, channels, sockets=[listener], threads=1, **options)

    def serve():
        while not ended.is_set():
            wasyncore.loop(timeout=0.02, map=channels, count=1)

    (thread := threading.Thread(target=serve, daemon=True)).start()
    try:
        assert [status(f"10.9.9.{n}, 10.0.0.1") for n in range(21)][-2:] == [401, 429]
        assert status("10.0.0.2") == of_the_next_client
    finally:
        # Its sockets are closed only when no thread uses them any more.
        server.task_dispatcher.shutdown()
        ended.set()
        thread.join()
        wasyncore.close_all(channels)
