from django.apps import AppConfig


class BasesConfig(AppConfig):
    name = "campaigns.bases"
    verbose_name = "Base measurement"

    def ready(self) -> None:
        from campaigns.bases import registration

        registration.register()
