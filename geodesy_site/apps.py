from typing import Any

from django.apps import AppConfig
from django.db.backends.signals import connection_created

from geodesy_site import sqlite_lists


def _without_jit(connection: Any, **signal: Any) -> None:
    """PostgreSQL overrates the query of a result's status, and would compile it for a second."""
    if connection.vendor == "postgresql":
        with connection.connection.cursor() as cursor:
            cursor.execute("SET jit = off")


class SiteConfig(AppConfig):
    name = "geodesy_site"

    def ready(self) -> None:
        # Makes the Celery app the one to which tasks are sent.
        import geodesy_site.celery  # noqa: F401

        sqlite_lists.install()
        connection_created.connect(_without_jit)
