"""Fifty clients write at once, and none of them is refused."""

import time
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from tests.faults.crew import Crew

CLIENTS, SECONDS = 50, 3


@pytest.mark.parametrize("setup", ["embedded", "production"])
def test_fifty_clients_write_at_once(setup, request):
    crew = Crew(request.getfixturevalue(setup))
    together, common = Barrier(CLIENTS), crew.reading()
    logs = [crew.site.server, *crew.site.workers.values()]
    before = [len(process.output) for process in logs]

    def write(client):
        together.wait(60)
        deadline = time.monotonic() + SECONDS
        # Every fifth sends the very same reading, as devices with copies of one outbox would.
        if client % 5 == 0:
            crew.enter(common)
        while True:
            stored = crew.enter()
            if client == 1:
                crew.raise_station()
            crew.edit(stored)
            if time.monotonic() > deadline:
                return

    with ThreadPoolExecutor(CLIENTS) as pool:
        list(pool.map(write, range(CLIENTS)))
    assert len(crew.confirmed) > CLIENTS
    crew.check()
    for process, start in zip(logs, before, strict=True):
        assert "Traceback" not in process.output[start:]
