from django.apps import AppConfig


class SiteConfig(AppConfig):
    name = "geodesy_site"

    def ready(self) -> None:
        # Makes the Celery app the one to which tasks are sent.
        import geodesy_site.celery  # noqa: F401
