"""These tests run against real workers: embedded threads, or a process behind Redis."""

import copy
import os
from urllib.parse import urlsplit

import pytest
from django.apps import apps
from django.conf import settings
from django.core.cache import cache
from django.db import connection, transaction
from django.test.utils import setup_databases, teardown_databases
from django.utils import timezone

from campaigns import jobs
from campaigns.jobs import invalidation, queue
from campaigns.models import Job
from geodesy_site.workers import embedded_workers, sweeping
from tests.campaigns.office import Office
from tests.support import environment, started

KEPT = {"auth_permission", "django_content_type", "campaigns_heartbeat", "campaigns_program"}


@pytest.fixture(scope="package")
def database(django_test_environment, django_db_blocker):
    """No transaction wraps a test, as the workers have to see what it stores."""
    with django_db_blocker.unblock():
        made = setup_databases(0, interactive=False, serialized_aliases=())
    yield
    with django_db_blocker.unblock():
        teardown_databases(made, 0)


@pytest.fixture(scope="package")
def workers(database, django_db_blocker):
    with django_db_blocker.unblock():
        if settings.EMBEDDED:
            with embedded_workers():
                yield
            return
        url = urlsplit(os.environ["DATABASE_URL"])._replace(path=connection.settings_dict["NAME"])
        services = {"DATABASE_URL": url.geturl(), "REDIS_URL": settings.CELERY_BROKER_URL}
        # The tests take the place of the server, which sweeps too.
        env = environment(settings.DATA_FOLDER, **services)
        with started("worker", env=env) as worker, sweeping():
            worker.wait_for("ready")
            yield
            assert worker.stop() == 0


def empty_database():
    """Many times quicker than Django's flush, which truncates and then fills its tables again."""
    invalidation.wait_until_idle(60)
    cache.clear()
    with transaction.atomic(), connection.cursor() as cursor:
        for table in set(connection.introspection.django_table_names()) - KEPT:
            cursor.execute(f"DELETE FROM {table}")


@pytest.fixture(scope="package")
def first_office(workers, django_db_blocker):
    """The office is set up through the API once, and each test gets its rows back."""
    with django_db_blocker.unblock():
        office = Office()
        models = (model for model in apps.get_models() if model._meta.db_table not in KEPT)
        rows = {model: found for model in models if (found := list(model._base_manager.all()))}
        empty_database()
    return office, rows


@pytest.fixture
def office(first_office):
    """A campaign with a member in each role, two stations, and a total station."""
    office, rows = first_office
    with transaction.atomic():
        for model, records in rows.items():
            model._base_manager.bulk_create(records)
    yield copy.deepcopy(office)
    empty_database()


@pytest.fixture
def held(office, monkeypatch):
    """Keep jobs from the workers, as if the broker had lost them."""
    create = Job.objects.create
    monkeypatch.setattr(Job.objects, "create", lambda **job: create(sent_at=timezone.now(), **job))
    for module in (jobs, queue):
        monkeypatch.setattr(module, "send", lambda job: True)
    yield monkeypatch
    Job.objects.filter(state__in=jobs.OPEN).update(state="done")
