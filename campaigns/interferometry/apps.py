from django.apps import AppConfig


class InterferometryConfig(AppConfig):
    name = "campaigns.interferometry"
    verbose_name = "Interferometer"

    def ready(self) -> None:
        from campaigns.interferometry import registration

        registration.register()
