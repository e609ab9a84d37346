"""Merging two stations, and taking back the coordinates that one has adopted."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse
from django.views.decorators.http import require_POST

from campaigns import registry
from campaigns.cleanup import merging
from campaigns.cleanup.forms import MergeForm
from campaigns.errors import Conflict, Invalid
from campaigns.models import Campaign, Role, Station
from campaigns.records import adoptions
from campaigns.views.asking import Ask, already_done, ask_first, was_done
from campaigns.views.common import actor_of, campaign_of, sent, station_codes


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


def merge(request: HttpRequest, campaign_id: UUID, pk: UUID) -> HttpResponse:
    campaign = campaign_of(request, campaign_id)
    actor_of(request).require(Role.OBSERVER, campaign.pk)
    if was_done(request):
        return already_done(request, reverse("bin", args=[campaign.pk]))
    station = get_object_or_404(Station, campaign=campaign, pk=pk)
    form = MergeForm(station, sent(request))
    into = form.cleaned_data["into"] if form.is_valid() else station
    ask = Ask(
        title=f"Merge station {station} into another",
        lead=f"All that was measured from or to {station.code} then names the station that stays, "
        f"and {station.code} goes to the bin.",
        button="Merge",
        run=lambda order: merging.merge(order, station, into),
        back=station.get_absolute_url(),
        onward=into.get_absolute_url(),
        form=form,
        template="bin/merge.html",
        context={"codes": station_codes(campaign)} | _side_by_side(campaign, station, into),
    )
    return ask_first(request, campaign, ask)


def _side_by_side(campaign: Campaign, station: Station, into: Station) -> dict[str, object]:
    columns = [column.within(campaign) for column in registry.resources["stations"].columns]
    both = [(one, [(c, c.text(one)) for c in columns]) for one in (station, into)]
    return {"station": station, "into": into, "columns": columns, "both": both * (into != station)}


STATION = "campaigns/<uuid:campaign_id>/stations/<uuid:pk>"
urlpatterns = [
    path(f"{STATION}/take-back/", take_back, name="station-take-back"),
    path(f"{STATION}/merge/", merge, name="station-merge"),
]
