from django.apps import AppConfig


class NetworksConfig(AppConfig):
    name = "campaigns.networks"
    verbose_name = "Networks"

    def ready(self) -> None:
        from campaigns.networks import registration

        registration.register()
