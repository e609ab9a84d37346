"""What ends with a password, on each way of changing it."""

import io

import pytest
from django.core.management import call_command
from django.test import Client

from tests.campaigns.office import Person

OLD, NEW = "a long password", "nineteen sides"


def works(token):
    headers = {"Authorization": f"Token {token}"}
    return Client().get("/api/v1/campaigns/", headers=headers).status_code == 200


def send(person, url, typed, revoke):
    assert "Also revoke 1 API token" in person.page(url).text
    form = person.form(url) | typed
    if not revoke:
        del form["revoke_tokens"]
    return person.browser.post(url, form, follow=True)


def on_the_account_page(office, revoke, old=OLD):
    typed = {"action": "password", "old_password": old, "new_password1": NEW, "new_password2": NEW}
    return send(office.viewer, "/account/", typed, revoke)


def in_the_admin(office, revoke):
    chief = Person("chief", is_staff=True, is_superuser=True)
    url = f"/admin/auth/user/{office.viewer.user.pk}/password/"
    send(chief, url, {"password1": NEW, "password2": NEW, "usable_password": "true"}, revoke)


def by_command(office, revoke):
    flag = "--revoke-tokens" if revoke else "--no-revoke-tokens"
    call_command("changepassword", "viewer", flag)


@pytest.fixture(autouse=True)
def typed_password(monkeypatch):
    monkeypatch.setattr("getpass.getpass", lambda prompt: NEW)


@pytest.mark.parametrize("revoke", [True, False])
@pytest.mark.parametrize("change", [on_the_account_page, in_the_admin, by_command])
def test_a_change_offers_to_revoke_the_tokens_and_ends_password_links(office, change, revoke):
    own, other = (person.create("tokens")["token"] for person in (office.viewer, office.observer))
    (member,) = office.manager.get("members/", role="viewer")["results"]
    link = office.manager.create(f"members/{member['id']}/password-link")["url"]
    change(office, revoke)
    office.viewer.user.refresh_from_db()
    assert office.viewer.user.check_password(NEW)
    assert (works(own), works(other)) == (not revoke, True)
    assert Client().get(link).status_code == 410


def test_a_refused_change_revokes_nothing(office):
    assert "Also revoke" not in office.viewer.page("/account/").text
    token = office.viewer.create("tokens")["token"]
    on_the_account_page(office, True, old="wrong")
    assert works(token)
    assert "Revoked: 1 API token." in on_the_account_page(office, True).text


@pytest.mark.parametrize(
    ("terminal", "answer", "said"),
    [(True, "", "Revoked"), (True, "n", "Still valid"), (False, "y", "--revoke-tokens")],
)
def test_the_command_asks_only_a_terminal(office, monkeypatch, capsys, terminal, answer, said):
    token, keyboard = office.viewer.create("tokens")["token"], io.StringIO(f"{answer}\n")
    keyboard.isatty = lambda: terminal
    monkeypatch.setattr("sys.stdin", keyboard)
    call_command("changepassword", "viewer")
    assert said in capsys.readouterr().err
    assert works(token) == (said != "Revoked")
