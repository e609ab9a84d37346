from django.apps import AppConfig

from geodesy_site import sqlite_lists


class SiteConfig(AppConfig):
    name = "geodesy_site"

    def ready(self) -> None:
        # Makes the Celery app the one to which tasks are sent.
        import geodesy_site.celery  # noqa: F401

        sqlite_lists.install()
