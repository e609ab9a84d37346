"""Measure one installation under a campaign of one size. Prints the figures as JSON.

Run by `python -m benchmarks`, in a process of its own, as Django is set up only once.
"""

import argparse
import itertools
import json
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import Any

import django

from benchmarks import installation
from benchmarks.installation import User, seconds, server, worker

CONVENTIONS = itertools.cycle(("ciddor-1999", "iag-1999"))
PAGE_LOADS, CREW_ENTRIES = 21, 60
Figures = dict[str, Any]


class Noted(Figures):
    """Figures that show as they come in, since a large run is long."""

    def __setitem__(self, name: str, figure: Any) -> None:
        super().__setitem__(name, figure)
        print(f"  {name}: {figure}", file=sys.stderr, flush=True)


class Load:
    def __init__(self, size: int) -> None:
        from django.contrib.auth.models import User as Account
        from django.core.management import call_command
        from django.test import Client
        from knox.models import AuthToken

        from benchmarks import campaign

        call_command("migrate", verbosity=0)
        account = Account.objects.create_user("benchmark")
        self.campaign, self.table = campaign.set_up(account), campaign.table(size)
        self.client = Client(SERVER_NAME="localhost")
        self.client.force_login(account, "django.contrib.auth.backends.ModelBackend")
        self.user = User(
            "", AuthToken.objects.create(account)[1], self.client.cookies["sessionid"].value
        )

    def is_busy(self) -> bool:
        from campaigns.jobs import invalidation

        try:
            invalidation.wait_until_idle(0)
        except TimeoutError:
            return True
        return False

    def wait(self) -> None:
        while self.is_busy():
            time.sleep(0.2)

    def begin_anew(self) -> None:
        route = f"campaigns/{self.campaign.pk}/"
        change = {"version": self.user.api(route)["version"], "convention": next(CONVENTIONS)}
        self.user.api(route, change, "PATCH")

    def reduce_anew(self) -> float:
        return seconds(lambda: (self.begin_anew(), self.wait()))  # type: ignore[func-returns-value]

    def tidy_up(self) -> None:
        """Do now what PostgreSQL's autovacuum would do within a minute."""
        from django.db import connection

        if connection.vendor == "postgresql":
            connection.cursor().execute("VACUUM ANALYZE")

    def pages(self) -> Iterator[tuple[str, Figures]]:
        from django.db import connection
        from django.test.utils import CaptureQueriesContext

        home, route = (
            f"/campaigns/{self.campaign.pk}/",
            f"edm-observations/?campaign={self.campaign.pk}",
        )
        (one,) = self.user.api(f"{route}&label=L7")["results"]
        for name, path in {
            "list page": f"{home}edm-observations/",
            "overview": home,
            "result page": f"{home}edm-observations/{one['id']}/",
            "API, first page": f"/api/v1/{route}",
        }.items():
            times = [seconds(lambda path=path: self.user.open(path)) for _ in range(PAGE_LOADS)]  # type: ignore[misc]
            with CaptureQueriesContext(connection) as queries:
                self.client.get(path)
            yield name, {"seconds": statistics.median(times), "queries": len(queries)}

    def crew(self, go_on: Callable[[], bool]) -> list[float]:
        """Enter single distances, and time each from the request to its result."""
        stations = self.user.api(f"stations/?campaign={self.campaign.pk}")["results"]
        ends = {s["code"]: s["id"] for s in stations}
        line = {
            "campaign": str(self.campaign.pk),
            "from_station": ends["P0"],
            "to_station": ends["P1"],
        }

        def enter() -> None:
            found = self.user.api(
                "edm-observations/", line | {"displayed_distance": 400.011, "ppm_applied": True}
            )
            while found["result"]["status"] == "pending":
                time.sleep(0.01)
                found = self.user.api(f"edm-observations/{found['id']}/")

        delays = []
        while len(delays) < CREW_ENTRIES and go_on():
            delays.append(seconds(enter))
            time.sleep(0.2)
        return delays

    def crew_figures(self) -> Figures:
        idle = self.crew(lambda: True)
        self.begin_anew()
        busy = self.crew(self.is_busy)
        return {
            name: {
                "median": statistics.median(d),
                "p95": statistics.quantiles(d, n=20)[-1],
                "n": len(d),
            }
            for name, d in (("idle", idle), ("busy", busy))
        }


def measure(size: int, embedded: bool, whole: bool) -> Figures:
    from benchmarks import baselines

    load, found = Load(size), Noted()
    user, campaign = load.user, load.campaign
    with ExitStack() as stack:
        user.url = stack.enter_context(server()).said
        if not embedded:
            stack.enter_context(worker("interactive"))
            bulk = stack.enter_context(worker("bulk"))
        found["import"] = seconds(lambda: user.import_table(campaign.pk, load.table))
        found["first reduction"] = seconds(load.wait)
        if embedded:
            return found | {"crew": load.crew_figures()}
        load.tidy_up()
        found["reduction"] = load.reduce_anew()
        found["worker_mb"] = bulk.peak_mb
        download = f"/api/v1/edm-observations/download/?campaign={campaign.pk}"
        found["export"] = seconds(lambda: user.open(download))
        load.tidy_up()
        found["pages"] = dict(load.pages())
        if whole:
            found["bare reduction"] = baselines.read_and_write(campaign)
            with worker("bulk"):
                found["two workers"] = load.reduce_anew()
            found["crew"] = load.crew_figures()
    if whole:
        found["bare import"] = baselines.insert(campaign)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("size", type=int)
    parser.add_argument("--embedded", action="store_true")
    parser.add_argument(
        "--whole", action="store_true", help="with baselines, two workers and a crew"
    )
    arguments = parser.parse_args()
    with installation.scratch(arguments.embedded):
        django.setup()
        json.dump(measure(arguments.size, arguments.embedded, arguments.whole), sys.stdout)


if __name__ == "__main__":
    main()
