from django.apps import AppConfig


class AnglesConfig(AppConfig):
    name = "campaigns.angles"
    verbose_name = "Angles"

    def ready(self) -> None:
        from campaigns.angles import registration

        registration.register()
