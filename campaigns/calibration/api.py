"""The route that calibrations have beyond those of any protocol."""

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request

from campaigns.api.records import RecordViewSet
from campaigns.calibration.views import certificate_response


class CalibrationRoutes(RecordViewSet):
    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True, pagination_class=None, filter_backends=[])
    def certificate(self, request: Request, pk: str) -> HttpResponse:
        """The certificate of the approved result; 409 before the approval."""
        return certificate_response(self.get_object())
