import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")


# All tests in these folders are slow by nature. Single ones elsewhere have the mark.
SLOW_FOLDERS = ("browser", "faults", "services", "campaigns/access", "campaigns/cleanup")


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="run the slow tests too")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """Processes that share one Redis database would take each other's jobs."""
    return 0 if os.environ.get("FELDBUCH_TEST_ON") == "postgres" else None


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    folders = [Path(__file__).parent / name for name in SLOW_FOLDERS]
    for item in items:
        if item.get_closest_marker("services"):
            item.add_marker(pytest.mark.xdist_group("services"))
        if item.get_closest_marker("services") or any(map(item.path.is_relative_to, folders)):
            item.add_marker(pytest.mark.slow)
    if not config.option.slow:
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


def pytest_terminal_summary(terminalreporter, config):
    if not config.option.slow:
        terminalreporter.write_line("The slow tests were left out. --slow runs them too.")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """Where everything that can be installed is meant to be at hand, a skip is a failure."""
    report = yield
    if report.skipped and os.environ.get("FELDBUCH_TEST_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"Nothing may be skipped: {report.longrepr}"
    return report
