from django.apps import AppConfig


class CalibrationConfig(AppConfig):
    name = "campaigns.calibration"
    verbose_name = "Calibration of distance meters"

    def ready(self) -> None:
        from campaigns import registry
        from campaigns.calibration.method import CALIBRATIONS

        registry.register(CALIBRATIONS)
