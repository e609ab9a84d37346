from django.apps import AppConfig


class EdmConfig(AppConfig):
    name = "campaigns.edm"
    verbose_name = "EDM"

    def ready(self) -> None:
        from campaigns.edm import registration

        registration.register()
