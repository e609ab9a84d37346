from django.apps import AppConfig


class CalibrationConfig(AppConfig):
    name = "campaigns.calibration"
    verbose_name = "Calibration of distance meters"

    def ready(self) -> None:
        from campaigns.calibration import registration

        registration.register()
