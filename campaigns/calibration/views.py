"""What a calibration's page has beyond that of any protocol: its tables and its certificate."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.views.decorators.http import require_safe

from campaigns import registry
from campaigns.calibration.models import EdmCalibration
from campaigns.calibration.sheets import sheets
from campaigns.errors import Conflict
from campaigns.models import Reduction
from campaigns.views.common import campaign_of
from campaigns.views.records import record_of


def context(request: HttpRequest, reduction: Reduction) -> dict[str, Any]:
    return {"sheets": list(sheets(reduction.values))}


def certificate_response(protocol: EdmCalibration) -> HttpResponse:
    # Imported late: the fonts would add half a second to every command.
    from campaigns.calibration.certificate import certificate

    if protocol.result.approved is None:
        raise Conflict("There is no certificate until a reviewer has approved it.", protocol)
    name = f"certificate-{protocol.date or 'undated'}-{protocol.pk.hex[:8]}.pdf"
    return HttpResponse(
        certificate(protocol, protocol.result.approved),
        content_type="application/pdf",
        headers={"Content-Disposition": f'attachment; filename="{name}"'},
    )


@require_safe
def download(request: HttpRequest, campaign_id: UUID, pk: UUID) -> HttpResponse:
    protocol = record_of(registry.method_of(EdmCalibration), campaign_of(request, campaign_id), pk)
    try:
        return certificate_response(protocol)
    except Conflict as conflict:
        messages.error(request, str(conflict))
        return redirect(protocol)


urlpatterns = [
    path(
        "campaigns/<uuid:campaign_id>/edm-calibrations/<uuid:pk>/certificate.pdf",
        download,
        name="calibration-certificate",
    )
]
