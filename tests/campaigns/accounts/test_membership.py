import datetime as dt

from django.contrib.auth.models import User
from django.core.management import call_command
from django.test import Client
from django.utils import timezone

from campaigns.accounts import membership
from campaigns.models import Link
from tests.campaigns.bases import crew
from tests.campaigns.interferometry import comparator
from tests.campaigns.office import Person

PASSWORD = "seven stations, nineteen sides"


def sign_up(link, name):
    return Client().post(link, {"username": name, "password1": PASSWORD, "password2": PASSWORD})


def invite(office, role="observer"):
    return office.manager.post(f"campaigns/{office.id}/invitations/", {"role": role}, 201)["url"]


def member(office, name):
    return next(m["id"] for m in office.manager.get("members/")["results"] if m["user"] == name)


def test_the_setup_link_makes_one_administrator(office):
    link = membership.setup_link()
    assert Client().get(link).status_code == 200
    assert sign_up(link, "chief").status_code == 302
    assert sign_up(link, "second").status_code == 410
    assert [user.username for user in User.objects.filter(is_superuser=True)] == ["chief"]
    assert membership.setup_link() is None


def test_an_invitation_works_once_for_a_new_or_a_known_user(office):
    office.reviewer.post(f"campaigns/{office.id}/invitations/", {"role": "manager"}, 403)
    link = invite(office)
    assert sign_up(link, "viewer").status_code == 200
    assert sign_up(link, "newcomer").status_code == 302
    assert office.stranger.browser.post(link).status_code == 410
    office.stranger.browser.post(invite(office, "reviewer"))
    office.manager.browser.post(invite(office, "viewer"))
    roles = {m["user"]: m["role"] for m in office.viewer.get("members/")["results"]}
    assert (roles["newcomer"], roles["stranger"], roles["manager"]) == (
        "observer",
        "reviewer",
        "manager",
    )


def test_an_expired_link_is_refused(office):
    link = invite(office)
    Link.objects.update(expires_at=timezone.now() - dt.timedelta(seconds=1))
    assert sign_up(link, "late").status_code == 410


def test_a_password_link_sets_the_password_and_ends_old_access(office):
    office.observer.post("tokens/", status=201)
    link = office.manager.post(f"members/{member(office, 'observer')}/password-link/", status=201)[
        "url"
    ]
    Client().post(link, {"new_password1": PASSWORD, "new_password2": PASSWORD})
    user = User.objects.get(username="observer")
    assert user.check_password(PASSWORD)
    assert not user.auth_token_set.exists()
    office.observer.get("campaigns/", 401)


def test_a_manager_cannot_take_over_an_account_with_other_rights(office):
    route = f"members/{member(office, 'observer')}/password-link/"
    link = office.manager.post(route, status=201)["url"]
    office.observer.create("campaigns", name="Own work", latitude_deg=1)
    office.manager.post(route, status=403)
    assert Client().get(link).status_code == 410


def test_roles_change_and_one_manager_stays(office):
    own, other = (f"members/{member(office, name)}/" for name in ("manager", "viewer"))
    office.reviewer.call("patch", other, {"role": "manager"}, 403)
    office.manager.call("delete", own, status=400)
    office.manager.call("patch", other, {"role": "manager"})
    office.manager.call("delete", own, status=204)
    office.manager.page(office.url, 404)


def test_tokens_sign_in_until_revoked(office, capsys):
    call_command("token", "viewer")
    script = Client(headers={"Authorization": f"Token {capsys.readouterr().out.strip()}"})
    assert script.get("/api/v1/campaigns/").json()["count"] == 1
    (token,) = office.viewer.get("tokens/")["results"]
    office.stranger.call("delete", f"tokens/{token['id']}/", status=404)
    office.viewer.browser.post("/account/", {"revoke": token["id"]})
    assert script.get("/api/v1/campaigns/").status_code == 401


def test_guessing_a_password_is_stopped(office):
    def attempt(password):
        return Client().post("/sign-in/", {"username": "viewer", "password": password}).status_code

    assert attempt("a long password") == 302
    assert [attempt("wrong") for _ in range(10)][-2:] == [200, 429]
    assert attempt("a long password") == 429


def test_only_its_keepers_change_an_instrument(office):
    office.stranger.post("instruments/", {"kind": "barometer", "code": "b"}, 403)
    office.stranger.create("campaigns", name="Own work", latitude_deg=1)
    calibration = {"instrument": office.meter["id"], "valid_from": "2025-01-01"}
    for person in (office.stranger, office.observer):
        person.edit("instruments", office.meter, 403, name="Mine")
        person.post("calibrations/", calibration, 403)
    office.reviewer.post("calibrations/", calibration, 201)


def test_staff_see_only_their_campaigns_in_the_admin(office):
    office.measure(label="secret-line")
    clerk = Person("clerk", is_staff=True)
    for url in (
        "edm/edmobservation",
        "campaigns/campaign",
        "campaigns/station",
        "campaigns/reduction",
    ):
        response = clerk.page(f"/admin/{url}/")
        assert response.context["cl"].result_count == 0
        assert "Valley" not in response.text
    clerk.page("/admin/campaigns/link/", 403)


def test_leaving_a_campaign_ends_the_keeping_of_its_instruments(office):
    own = office.observer.create("instruments", kind="barometer", code="b", keeper=office.id)
    own = office.observer.edit("instruments", own, name="Aneroid")
    office.manager.call("delete", f"members/{member(office, 'observer')}/", status=204)
    office.observer.edit("instruments", own, 403, name="Mine")


def test_records_of_another_campaign_cannot_be_cited(office):
    own = {"campaign": office.stranger.create("campaigns", name="Elsewhere", latitude_deg=1)["id"]}
    calibration = office.observer.create("wire-calibrations", **crew.certificate(office))
    use = [{"calibration": calibration["id"], "epoch": "before"}]
    for route, document in (
        ("edm-observations", office.line()),
        ("mark-transfers", comparator.transfer(office)),
        ("bases", {"label": "B", "line": "L", "calibration_use": use}),
    ):
        assert "no such" in str(office.stranger.post(f"{route}/", document | own, 400))
