"""An installation with a record of every kind, and the people who try its doors."""

import copy
import re
from uuid import uuid4

from axes.models import AccessAttempt, AccessFailureLog
from django.apps import apps
from django.contrib.auth.models import Group
from django.test import Client

from campaigns import registry
from campaigns.jobs import invalidation
from campaigns.models import (
    Campaign,
    CampaignRecord,
    Change,
    Doubt,
    Member,
    Receipt,
    Reduction,
    Upload,
)
from tests.campaigns.archive import archiving
from tests.campaigns.conftest import empty_database
from tests.campaigns.edm.test_raw_entries import TIMED, fine
from tests.campaigns.interferometry import comparator
from tests.campaigns.office import WEATHER, Office, Person
from tests.campaigns.offline.test_photos import add, picture
from tests.campaigns.test_protocol_contract import COMPLETED_BY, SAMPLES

MARKUP = "\"'><evil>&lt;"
# What only members may read.
# Long enough not to turn up in a random token.
SECRET = "Hushhush"
TEXT = SECRET + MARKUP
ROLES = ("viewer", "observer", "reviewer", "manager")
STATIONS = b"code\nNew\n"
UUIDS = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}")
# The sample of an EDM observation has no plot, and this one has.
SWINGING = TIMED | {
    "rough_distance_m": 30_000,
    "patterns": [{"a": 98, "b": 97, "c": 97, "d": 97}],
    "fine_readings": fine(99, 1, 99.5, 2),
}


class World:
    """Each method has a campaign of its own with one approved protocol, and all have one crew.

    `outsider` manages another campaign and `stranger` has none. All but the stranger are staff,
    so that the admin has to tell them apart by their campaigns.
    """

    def __init__(self):
        self._browser = Client()
        self.archive = self._archive_from_afar()
        self.home = home = Office()
        home.manager.edit("instruments", home.meter, name=MARKUP, note=MARKUP)
        home.manager.edit("campaigns", home.campaign, name=TEXT, description=TEXT)
        self.outsider, self.chief = Person("outsider"), Person("chief", is_superuser=True)
        self.elsewhere = self.outsider.create("campaigns", name="Elsewhere", latitude_deg=1)["id"]
        self.people = {role: getattr(home, role) for role in (*ROLES, "stranger")}
        self.people |= {"outsider": self.outsider, "chief": self.chief}
        for name, person in self.people.items():
            person.user.is_staff = name != "stranger"
            person.user.save()
        self.offices, self.documents, self.records = {}, {}, {}
        for slug in registry.methods:
            self._measure(slug, home if slug == "edm-observations" else self._branch(slug))
        self._furnish(home)
        invalidation.wait_until_idle(60)
        self.secrets = self._secret_ids()

    def browser(self, name):
        """Hand the one browser to somebody, without the messages of earlier requests."""
        browser = self._browser
        browser.cookies.clear()
        if name in self.people:
            browser.cookies["sessionid"] = self.people[name].browser.cookies["sessionid"].value
        return browser

    @staticmethod
    def _archive_from_afar():
        office = Office()
        archive = archiving.download(office.viewer, office.id)
        empty_database()
        return archive

    def _branch(self, slug):
        office = copy.copy(self.home)
        office.campaign = office.manager.create("campaigns", name=TEXT + slug, latitude_deg=48)
        office.id = office.campaign["id"]
        office.url = f"/campaigns/{office.id}/"
        for role in ROLES[:3]:
            Member.objects.create(campaign_id=office.id, user=self.people[role].user, role=role)
        office.a = office.station("A", east_m=0, north_m=0, height_m=450)
        office.b = office.station("B", east_m=600, north_m=800, height_m=470)
        # Instruments stay on the shelf that all share, and stations do not.
        for code in [code for code, item in office.shelf.items() if "campaign" in item]:
            del office.shelf[code]
        return office

    def _enter(self, slug, office, document):
        self.offices[slug], self.documents[slug] = office, document
        self.records[slug] = office.observer.create(slug, **document)
        return self.records[slug]

    def _measure(self, slug, office):
        office.manager.edit("stations", office.a, code=f"A{MARKUP}", name=TEXT)
        # What a protocol publishes to the installation bears its label.
        label = MARKUP if registry.methods[slug].certifies else TEXT
        texts = {"label": label, "note": TEXT}
        protocol = self._enter(slug, office, SAMPLES[slug][0](office) | texts)
        if slug in COMPLETED_BY:
            COMPLETED_BY[slug](office, protocol)
        add(office.observer, protocol, picture(), 201, f"{TEXT}.jpg")
        self.records[slug] = office.approve(protocol, slug)

    def _furnish(self, home):
        """Add one of everything that is no protocol."""
        here = {"campaign": home.id, "note": TEXT}
        self._enter("stations", home, here | {"code": "C", "name": TEXT})
        when = {"station": home.a["id"], "date": "2024-01-01", "time": "10:00"}
        self._enter("met-readings", home, here | when | WEATHER)
        self.swinging = home.measure(**SWINGING, date="2025-06-02")
        ladder = comparator.setup(office := self.offices["mark-transfers"], note=TEXT)
        self._enter("interferometer-setups", office, self.as_new(ladder) | {"code": TEXT})
        barometer = {"kind": "barometer", "code": MARKUP, "keeper": home.id}
        self.records["instruments"] = home.manager.create("instruments", **barometer)
        calibration = {"instrument": self.records["instruments"]["id"], "valid_from": "2020-01-01"}
        calibration["values"] = {"correction_hpa": 0.1}
        self.records["calibrations"] = home.manager.create("calibrations", **calibration)
        self.records["campaigns"] = home.viewer.get(f"campaigns/{home.id}/")
        self.documents |= {
            "instruments": {"kind": "barometer"},
            "calibrations": calibration,
            "campaigns": {"latitude_deg": 1},
        }
        home.manager.create("conventions", name="derived", title=MARKUP)
        home.upload("stations", STATIONS, store=False, name=f"{TEXT}.csv")
        self.records["imports"] = home.imported
        spare = home.station("Spare", name=TEXT), home.instrument("barometer", f"Old{MARKUP}")
        for name, slug, record in zip(
            ("bin", "old"), ("stations", "instruments"), spare, strict=True
        ):
            removal = {"ids": [record["id"]], "comment": TEXT if name == "bin" else MARKUP}
            self.records[name] = {"id": home.manager.post(f"{slug}/remove/", removal)["entry"]}
        self.binned, self.double = spare[0], home.station("c")
        self.unused = home.instrument("barometer", "Unused")
        trial = {"campaign": home.id, "new_convention": "ciddor-1999"}
        self.records["trials"] = home.observer.create("trials", **trial)
        self.records["tokens"] = home.viewer.create("tokens")
        self.link = home.manager.create(f"campaigns/{home.id}/invitations", role="viewer")["url"]
        # A manager may reset the password of nobody who is staff.
        guest = Member.objects.create(campaign_id=home.id, user=Person("guest").user, role="viewer")
        self.records["members"] = {"id": guest.pk}
        invalidation.wait_until_idle(60)
        for slug in ("reductions", "photos", "jobs"):
            self.records[slug] = home.viewer.get(f"{slug}/", campaign=home.id)["results"][0]
        self.records["certified-lengths"] = home.viewer.get("certified-lengths/")["results"][0]
        self.receipt = Receipt.objects.create(token=uuid4(), campaign_id=home.id, record=uuid4())
        Doubt.objects.create(result_id=self.records["soundings"]["id"], message=TEXT)
        Group.objects.create(name=MARKUP)
        AccessAttempt.objects.create(username=MARKUP, failures_since_start=1)
        AccessFailureLog.objects.create(username=MARKUP)

    @staticmethod
    def as_new(record):
        return {key: value for key, value in record.items() if key not in ("id", "version")}

    def new(self, slug):
        """Return the JSON of a further valid record."""
        names = {"campaigns": "name", "calibrations": "valid_from"}
        named = slug in ("stations", "interferometer-setups", "instruments", *names)
        return self.documents[slug] | ({names.get(slug, "code"): "2021-01-01"} if named else {})

    def office(self, slug):
        return self.offices.get(slug, self.home)

    def _secret_ids(self):
        """Return the ids of all that lies in the crew's campaigns."""
        models = [model for model in apps.get_models() if issubclass(model, CampaignRecord)]
        ids = {
            str(pk)
            for model in (*models, Campaign, Reduction, Upload)
            for pk in model.objects.values_list("pk", flat=True)
        }
        return ids - {self.elsewhere} | {self.binned["id"], self.records["bin"]["id"]}

    def leaks(self, text, sent):
        """Return what an answer tells of the crew's campaigns beyond what was sent."""
        # An instrument names the campaign that keeps it, by its id alone.
        text = re.sub(r'"keeper":"[^"]*"|value="[^"]*"[^>]*>another campaign', "", text)
        found = set(UUIDS.findall(text)) & self.secrets | ({SECRET} if SECRET in text else set())
        return {secret for secret in found if secret not in sent}

    def change(self):
        """Workers take these at once, so one lasts only within a transaction."""
        Change.objects.create(pk=2**40, keys=[], campaign_id=self.home.id)
