"""Acts and their taking back in any order lose no reading, double none unsaid, leave none stale."""

import os
import random
from collections import Counter

import pytest

from campaigns import jobs
from campaigns.edm.models import EdmObservation
from campaigns.jobs import invalidation
from campaigns.models import BinEntry, Station, Upload
from tests.campaigns.cleanup.acts import listed, logged, other_campaign

LINES = "edm-observations"
SEEDS = int(os.environ.get("FELDBUCH_TEST_BROAD", 1))
SHEET = """from_station,to_station,date,time,instrument,displayed_distance_m
A,N,03/04/2025,10:00,ts1,1000.261
A,M,03/04/2025,10:00,ts1,1000.262
"""


def step(office, dice, campaigns):
    """Return the route and the body of some act, which may well be refused."""
    here, there = dice.sample(campaigns, 2) if dice.random() < 0.3 else campaigns
    lines, stations, log = (listed(office, r, here) for r in (LINES, "stations", "met-readings"))
    # Ids are random, so they must not decide the order.
    lines.sort(key=lambda line: line["displayed_distance"])
    log.sort(key=lambda reading: reading["pressure"])
    entries = BinEntry.objects.filter(taken_back_at=None).order_by("created_at")
    files = Upload.objects.order_by("created_at", "campaign__name")

    def one(rows):
        return dice.choice([row["id"] if isinstance(row, dict) else str(row.pk) for row in rows])

    acts = [
        lambda: (f"{LINES}/remove", {"ids": [one(lines)]}),
        lambda: (f"{LINES}/move", {"ids": [one(lines), one(lines)], "to": there}),
        lambda: (f"{LINES}/change", {"ids": [one(lines)], "values": {"to_station": one(stations)}}),
        lambda: ("met-readings/remove", {"ids": [one(log)]}),
        lambda: ("stations/remove", {"ids": [one(stations), one(stations)]}),
        lambda: (f"stations/{one(stations)}/merge", {"into": one(stations)}),
        lambda: (f"imports/{one(files)}/undo", {}),
        lambda: (f"imports/{one(files)}/read-again", {}),
        *[lambda: (f"bin/{one(entries)}/take-back", {})] * 4,
    ]
    try:
        return dice.choice(acts)()
    except IndexError:
        return step(office, dice, campaigns)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_any_order(office, seed):
    dice, campaigns = random.Random(seed), [office.id, other_campaign(office)]
    for time in ("09:50", "10:00", "10:10"):
        logged(office, time, 950 + dice.random())
    double = office.station("b", height_m=471)
    office.measure(displayed_distance=1000.251)
    office.measure(displayed_distance=1000.252, to_station=double["id"], weather_from=None)
    office.upload("", SHEET, date_order="day", unknown_stations="add")
    readings, done = set(EdmObservation.objects.values_list("displayed_distance")), []
    for _ in range(30):
        route, body = step(office, dice, campaigns)
        send = office.manager.browser.post
        if not route.endswith("read-again"):
            preview = send(f"/api/v1/{route}/", body | {"preview": True}, "application/json")
            # A user heeds the warnings of a preview.
            if "twice" in str(preview.json().get("notes")):
                continue
        answer = send(f"/api/v1/{route}/", body, content_type="application/json")
        done.append((route, body, answer.text[:200]))
        assert answer.status_code in (200, 202, 400, 409), done
        invalidation.wait_until_idle(60)
        if answer.status_code == 202:
            again, order = f"imports/{answer.json()['id']}/", dice.choice(("day", "month"))
            if "removed or moved" not in str(office.manager.get(again)["report"]["notices"]):
                office.manager.post(f"{again}store/", {"answers": {"date_order": order}}, 202)
                invalidation.wait_until_idle(60)
        shown = EdmObservation.objects.all()
        assert set(Counter(shown.values_list("campaign", "displayed_distance")).values()) <= {1}, (
            done
        )
        assert set(EdmObservation._base_manager.values_list("displayed_distance")) == readings
        named = {pk for pair in shown.values_list("from_station", "to_station") for pk in pair}
        assert Station.objects.filter(pk__in=named).count() == len(named), done
    before = [line["result"]["values"] for pk in campaigns for line in listed(office, LINES, pk)]
    jobs.reduce_again(list(EdmObservation.objects.values_list("pk", flat=True)))
    assert [r["result"]["values"] for pk in campaigns for r in listed(office, LINES, pk)] == before
