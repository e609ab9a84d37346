"""Tidying up through the API, and looking at what is left."""

from campaigns.jobs import invalidation
from campaigns.models import Member


def listed(office, route, campaign=None, **filters):
    invalidation.wait_until_idle(60)
    asked = {"campaign": campaign or office.id, "page_size": 1000} | filters
    return office.manager.get(f"{route}/", **asked)["results"]


def codes(office, campaign=None):
    return [station["code"] for station in listed(office, "stations", campaign)]


def act(office, route, verb, *records, status=200, **more):
    invalidation.wait_until_idle(60)
    ids = [record["id"] for record in records]
    return office.observer.post(f"{route}/{verb}/", {"ids": ids} | more, status)


def take_back(office, outcome, status=200, **more):
    invalidation.wait_until_idle(60)
    return office.observer.post(f"bin/{outcome['entry']}/take-back/", more, status)


def reasons(office, route, record):
    return [entry["reason"] for entry in office.manager.get(f"{route}/{record['id']}/history/")]


def other_campaign(office, name="Hill", **settings):
    """Return the id of a second campaign, in which the observer and the reviewer work too."""
    pk = office.manager.create("campaigns", name=name, latitude_deg=48, **settings)["id"]
    for person in (office.observer, office.reviewer):
        Member.objects.create(campaign_id=pk, user=person.user, role=person.user.username)
    return pk


def logged(office, time, pressure=960, **more):
    readings = {"pressure": pressure, "dry": 20, "humidity_percent": 50}
    when = {"station": office.a["id"], "date": "2025-06-01", "time": time}
    return office.observer.create("met-readings", campaign=office.id, **when | readings | more)
