"""Taking back the coordinates that a station has adopted."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path
from django.views.decorators.http import require_POST

from campaigns.errors import Conflict, Invalid
from campaigns.models import Role, Station
from campaigns.records import adoptions
from campaigns.views.common import actor_of, campaign_of


@require_POST
def take_back(request: HttpRequest, campaign_id: UUID, pk: UUID) -> HttpResponse:
    station = get_object_or_404(Station, campaign=campaign_of(request, campaign_id), pk=pk)
    actor_of(request).require(Role.OBSERVER, campaign_id)
    try:
        if request.POST.get("version") != str(station.version):
            raise Conflict("The station has changed meanwhile. Look at it again.")
        adoptions.take_back(actor_of(request), [station])
        messages.success(request, "The station has what it had before the adoption.")
    except (Conflict, Invalid) as error:
        messages.error(request, str(error))
    return redirect(station)


urlpatterns = [
    path(
        "campaigns/<uuid:campaign_id>/stations/<uuid:pk>/take-back/",
        take_back,
        name="station-take-back",
    )
]
