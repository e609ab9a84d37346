import os

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """Where everything that can be installed is meant to be at hand, a skip is a failure."""
    report = yield
    strict = os.environ.get("FELDBUCH_TEST_NO_SKIPS") and not item.get_closest_marker(
        "foreign_data"
    )
    if report.skipped and strict:
        report.outcome, report.longrepr = "failed", f"Nothing may be skipped: {report.longrepr}"
    return report
