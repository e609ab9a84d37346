"""A small survey office, worked through the API as its users would."""

import copy
import json
from html.parser import HTMLParser

from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from campaigns.jobs import invalidation
from campaigns.models import Member, Role

WEATHER = {"pressure": 960.0, "dry": 20.0, "humidity_percent": 50.0}
TOTAL_STATION = {
    "carrier": "light",
    "wavelength_um": 0.658,
    "builtin_refractivity_ppm": 286.338,
    "sigma_a_mm": 1,
    "sigma_b_ppm": 1,
}


class FormReader(HTMLParser):
    """Collects what a browser would send for the fields of a page."""

    def __init__(self, response):
        super().__init__()
        self.values, self.open = {}, None
        self.feed(response.text)
        # Patterns for further rows are not sent.
        self.values = {name: value for name, value in self.values.items() if "__" not in name}

    def handle_starttag(self, tag, attributes):
        a = dict(attributes)
        if tag == "input" and "name" in a and (a.get("type") != "checkbox" or "checked" in a):
            self.values[a["name"]] = a.get("value", "on" if "checked" in a else "")
        elif tag in ("select", "textarea"):
            self.open = a["name"]
        elif tag == "option" and (self.open not in self.values or "selected" in a):
            self.values[self.open] = a.get("value")

    def handle_data(self, data):
        if self.lasttag == "textarea" and self.open:
            self.values[self.open], self.open = data.strip(), None


class Person:
    def __init__(self, name, **rights):
        self.user = User.objects.create_user(name, password="a long password", **rights)
        self.browser = Client()
        self.browser.force_login(self.user, "django.contrib.auth.backends.ModelBackend")

    def __deepcopy__(self, memo):
        """The same person in the same session, with a browser that has seen nothing yet."""
        twin = copy.copy(self)
        twin.user, twin.browser = copy.deepcopy(self.user), Client()
        twin.browser.cookies = copy.deepcopy(self.browser.cookies)
        return twin

    def call(self, method, route, document=None, status=200):
        """Use the API, insist on a status, and return the JSON."""
        send = getattr(self.browser, method)
        response = send(f"/api/v1/{route}", document, content_type="application/json")
        assert response.status_code == status, response.text
        return response.json() if response.content else None

    def get(self, route, status=200, **query):
        return self.call("get", route, query, status)

    def post(self, route, document=None, status=200):
        return self.call("post", route, document or {}, status)

    def create(self, route, **document):
        return self.post(f"{route}/", document, 201)

    def edit(self, route, record, status=200, **changes):
        version = {"version": record["version"]}
        return self.call("patch", f"{route}/{record['id']}/", version | changes, status)

    def page(self, url, status=200):
        response = self.browser.get(url)
        assert response.status_code == status
        return response

    def form(self, url):
        return FormReader(self.page(url)).values

    def fill(self, url, changes):
        return self.browser.post(url, self.form(url) | changes, follow=True)


class Office:
    def __init__(self):
        self.manager, self.stranger = Person("manager"), Person("stranger")
        self.campaign = self.manager.create("campaigns", name="Valley", latitude_deg=48)
        self.id = self.campaign["id"]
        self.url = f"/campaigns/{self.id}/"
        self.viewer, self.observer, self.reviewer = people = [Person(r) for r in Role.values[:3]]
        for person in people:
            Member.objects.create(campaign_id=self.id, user=person.user, role=person.user.username)
        self.a = self.station("A", name="Mill", east_m=0, north_m=0, height_m=450)
        self.b = self.station("B", name="Tower", east_m=600, north_m=800, height_m=470)
        self.shelf = {}
        self.meter = self.instrument("edm", "ts1", specification=TOTAL_STATION)

    def station(self, code, **more):
        return self.manager.create("stations", campaign=self.id, code=code, **more)

    def instrument(self, kind, code, **more):
        self.shelf[code] = self.manager.create(
            "instruments", kind=kind, code=code, keeper=self.id, **more
        )
        return self.shelf[code]

    def calibrate(self, instrument, valid_from, valid_until=None, **values):
        dates = {"valid_from": valid_from, "valid_until": valid_until}
        return self.manager.create(
            "calibrations", instrument=instrument["id"], values=values, **dates
        )

    def line(self, **changes):
        """The JSON of a valid EDM observation."""
        return {
            "campaign": self.id,
            "from_station": self.a["id"],
            "to_station": self.b["id"],
            "instrument": self.meter["id"],
            "date": "2025-06-01",
            "time": "10:00",
            "displayed_distance": 1000.25,
            "instrument_height_from": 0,
            "instrument_height_to": 0,
            "weather_from": WEATHER,
        } | changes

    def measure(self, **changes):
        """Enter an EDM observation, and return it once it is reduced."""
        return self.reduced(self.observer.create("edm-observations", **self.line(**changes)))

    def reduced(self, protocol, route="edm-observations"):
        invalidation.wait_until_idle(60)
        return self.viewer.get(f"{route}/{protocol['id']}/")

    def approve(self, protocol, route="edm-observations"):
        invalidation.wait_until_idle(60)
        self.observer.post(f"{route}/{protocol['id']}/submit/")
        return self.reviewer.post(f"{route}/{protocol['id']}/approve/")

    def steps(self, protocol):
        reduction = self.viewer.get(f"reductions/{protocol['result']['reduction']}/")
        return {step["key"]: step["value"] for step in reduction["steps"]}

    def upload(self, table, text, stored=True, store=True, name="table.csv", **answers):
        """Import a file, insist on whether it was stored, and return the report."""
        file = SimpleUploadedFile(name, text if isinstance(text, bytes) else text.encode())
        answers |= {"table": table} if table else {}
        data = {"campaign": self.id, "file": file, "store": store, "answers": json.dumps(answers)}
        response = self.observer.browser.post("/api/v1/imports/", data)
        assert response.status_code == 202, response.text
        invalidation.wait_until_idle(120)
        self.imported = self.observer.get(f"imports/{response.json()['id']}/")
        report = self.imported["report"]
        assert self.imported["state"] == ("stored" if stored and store else "checked"), report
        return report


def distance(protocol):
    return protocol["result"]["values"]["ellipsoidal_distance_m"]


def warnings(protocol):
    return " ".join(finding["message"] for finding in protocol["result"]["warnings"])


def problems(protocol):
    return " ".join(finding["message"] for finding in protocol["result"]["problems"])
