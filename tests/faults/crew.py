"""A client that remembers what the server has confirmed, and the check that ends every fault."""

import io
import json
import math
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

import pytest
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.support import until

ROUTE, TABLE = "edm-observations", "edm_edmobservation"
EARTH_RADIUS = 6_380_000


class Crew:
    """Measures one line in a campaign of its own. No two readings have the same value."""

    def __init__(self, site):
        self.site, self.confirmed, self.unconfirmed = site, {}, []
        self.times = iter(range(10_000_000, 11_000_000))
        self.campaign = self.create(
            "campaigns", name=uuid.uuid4().hex, latitude_deg=48, height_kind="ellipsoidal"
        )["id"]
        self.a, self.b = (
            self.create("stations", campaign=self.campaign, code=code, height_m=height)
            for code, height in (("A", 450), ("B", 470))
        )
        self.rows = f"{TABLE} WHERE campaign_id = '{uuid.UUID(self.campaign).hex}'"

    def create(self, route, **document):
        return self.site.api("POST", f"{route}/", document)

    def next_time(self):
        return next(self.times) / 1000

    def reading(self, **changes):
        pk = str(uuid.uuid4())
        line = {"campaign": self.campaign, "from_station": self.a["id"], "to_station": self.b["id"]}
        values = {"transit_time_ns": self.next_time(), "mean_refractivity_ppm": 300}
        return {"id": pk, "label": pk} | line | values | changes

    def _confirm(self, sent):
        self.confirmed[sent["label"]] = sent["transit_time_ns"]

    def enter(self, reading=None):
        reading = reading or self.reading()
        stored = self.create(ROUTE, **reading)
        self._confirm(reading)
        return stored

    def edit(self, stored):
        change = {"version": stored["version"], "transit_time_ns": self.next_time()}
        self.site.api("PATCH", f"{ROUTE}/{stored['id']}/", change)
        self._confirm(stored | change)

    def raise_station(self):
        change = {"version": self.b["version"], "height_m": self.b["height_m"] + 1}
        self.b = self.site.api("PATCH", f"stations/{self.b['id']}/", change)

    def upload(self, size):
        """Have a table stored, whose rows are labelled L0, L1 and so on."""
        rows = {f"L{number}": self.next_time() for number in range(size)}
        lines = (f"{label},A,B,{time},300\n" for label, time in rows.items())
        file = io.StringIO("id,from,to,transit_time_ns,mean_refractivity_ppm\n" + "".join(lines))
        file.name = "table.csv"
        form = {"campaign": self.campaign, "store": True, "answers": json.dumps({"table": ROUTE})}
        body = encode_multipart(BOUNDARY, form | {"file": file})
        self.site.api("POST", "imports/", body, MULTIPART_CONTENT)
        self.confirmed |= rows

    @contextmanager
    def measuring(self):
        """Keep entering readings meanwhile, and keep those that the server could not take."""
        stop = Event()

        def measure():
            while not stop.wait(0.1):
                reading = self.reading()
                status, answer = self.site.request("POST", f"/api/v1/{ROUTE}/", reading)
                assert status in (201, 503), answer
                if status == 201:
                    self._confirm(reading)
                else:
                    self.unconfirmed.append(reading)

        with ThreadPoolExecutor(1) as pool:
            before, work = len(self.confirmed), pool.submit(measure)
            try:
                until(lambda: len(self.confirmed) > before or work.done())
                yield
            finally:
                stop.set()
            work.result()

    def status(self, stored):
        return self.site.api("GET", f"{ROUTE}/{stored['id']}/")["result"]["status"]

    def path(self, stored):
        return f"/campaigns/{self.campaign}/{ROUTE}/{stored['id']}/"

    def page(self, stored):
        status, text = self.site.request("GET", self.path(stored))
        assert status == 200
        return text

    def job_of(self, stored):
        ((job,),) = self.site.sql(
            f"SELECT job_id FROM campaigns_result WHERE id = '{stored['id']}'"
        )
        return job

    def listed(self):
        found, page = [], {"next": True}
        route = f"{ROUTE}/?campaign={self.campaign}&page_size=1000"
        while page["next"]:
            page = self.site.api("GET", route)
            found += page["results"]
            route = (page["next"] or "").partition("/api/v1/")[2]
        return found

    def check(self):
        """Every confirmed reading is there once, with its result or a reason; no job is stuck."""
        until(lambda: not self.site.unfinished(), 100)
        found = self.listed()
        assert {row["label"]: row["transit_time_ns"] for row in found} == self.confirmed
        # The table also has what a list hides, such as the remains of an import.
        assert len(found) == self.site.count(self.rows) == len(self.confirmed)
        for row in found:
            self._check_result(row["transit_time_ns"], row["result"])
        assert not self.site.sql(
            "SELECT result_id FROM campaigns_reduction "
            "GROUP BY result_id, fingerprint HAVING count(*) > 1"
        )

    def _check_result(self, time_ns, result):
        if time_ns is None:
            assert result["status"] == "incomplete"
            assert result["problems"]
            return
        assert result["status"] == "current"
        # Two readings differ by at least 0.15 mm, and a metre of height makes at least 13 mm.
        slope = 299_792_458 * time_ns * 1e-9 / 2 / 1.0003
        low, high = self.a["height_m"], self.b["height_m"]
        chord = math.sqrt(slope**2 - (high - low) ** 2) / (1 + (low + high) / 2 / EARTH_RADIUS)
        assert result["values"]["slope_distance_m"] == pytest.approx(slope, abs=1e-5)
        assert result["values"]["ellipsoidal_distance_m"] == pytest.approx(chord, abs=1e-3)
