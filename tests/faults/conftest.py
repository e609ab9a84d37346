"""The two set-ups. All that these tests break, they have started themselves."""

import shutil

import pytest

from tests.faults.installation import Installation
from tests.faults.services import Postgres, Redis
from tests.support import until

WORKERS = ("one", "other")


@pytest.fixture(scope="package")
def postgres():
    with Postgres() as service:
        service.start()
        yield service


@pytest.fixture(scope="package")
def broker():
    with Redis() as service:
        service.start()
        yield service


@pytest.fixture(scope="package")
def running_production(postgres, broker, tmp_path_factory):
    services = {"DATABASE_URL": postgres.create("feldbuch"), "REDIS_URL": broker.url}
    with Installation(tmp_path_factory.mktemp("production"), **services) as site:
        site.start(WORKERS)
        yield site


@pytest.fixture
def production(running_production, postgres, broker):
    """A server and two workers, with whatever an earlier test has ended started again."""
    site = running_production
    for service in (postgres, broker):
        if not service.popen:
            service.start()
    site.start_workers([name for name in WORKERS if site.workers[name].popen.poll() is not None])
    site.let_time_pass()
    until(lambda: not site.down() and not site.unfinished())
    return site


@pytest.fixture(scope="package")
def template(tmp_path_factory):
    return Installation(tmp_path_factory.mktemp("template"))


@pytest.fixture
def embedded(template, tmp_path):
    folder = shutil.copytree(template.folder, tmp_path / "data")
    with Installation(folder, template.credentials) as site:
        site.start()
        yield site
