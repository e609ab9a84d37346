"""The page on which a network's coordinates are previewed, adopted and taken back."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize
from django.urls import path

from campaigns import registry
from campaigns.documents.numbers import fixed
from campaigns.errors import Conflict, Invalid
from campaigns.importing.points import shifts
from campaigns.models import Campaign, Role, Station
from campaigns.networks import adopting
from campaigns.networks.models import Network
from campaigns.views.common import actor_of, campaign_of, page
from campaigns.views.records import record_of
from reductions.units import MILLIMETRE

# A form with more ticks would be refused. The button for all proposed stations has no limit.
MOST_ROWS = 900


def _target(request: HttpRequest, campaign: Campaign) -> Campaign:
    try:
        return campaign_of(request, UUID(request.GET.get("to") or str(campaign.pk)))
    except ValueError:
        raise Http404 from None


def _cells(offer: adopting.Offer, target: Campaign) -> list[str]:
    station = offer.station
    place = enumerate(getattr(station, name) for name in Station.AXES)
    accuracies = (station.position_accuracy_m, station.height_accuracy_m)
    return [
        *shifts(offer.stored, station, target.axes),
        *(fixed(metres and target.axes.written(axis, metres), 4) for axis, metres in place),
        *(fixed(metres and metres / MILLIMETRE, 1) for metres in accuracies),
    ]


def _carry_out(request: HttpRequest, network: Network, target: Campaign) -> None:
    actor, action = actor_of(request), request.POST.get("action")
    actor.require(Role.OBSERVER, target.pk)
    if action == "take-back":
        count = len(adopting.take_back(actor, network, target))
        messages.success(request, f"Taken back at {count} station{pluralize(count)}.")
        return
    codes = None if action == "proposed" else request.POST.getlist("station")
    if codes == []:
        raise Conflict("Tick the stations that are to take the adjusted coordinates.")
    shown = adopting.preview(network, target)
    count = len(adopting.adopt(actor, shown, codes, request.POST.get("preview", "")))
    messages.success(request, f"Adopted at {count} station{pluralize(count)} of “{target}”.")


def adoption(request: HttpRequest, campaign_id: UUID, pk: UUID) -> HttpResponse:
    campaign, actor = campaign_of(request, campaign_id), actor_of(request)
    network = record_of(registry.method_of(Network), campaign, pk)
    target = _target(request, campaign)
    context: dict[str, Any] = {"record": network, "target": target}
    if request.method == "POST":
        try:
            _carry_out(request, network, target)
            return redirect("stations-list", target.pk)
        except (Conflict, Invalid) as error:
            context["error"] = str(error)
    try:
        context["preview"] = shown = adopting.preview(network, target)
        ticked = request.POST.getlist("station") or [offer.code for offer in shown.proposed]
        context["rows"] = [
            (offer, offer.code in ticked, _cells(offer, target))
            for offer in shown.offers[:MOST_ROWS]
        ]
    except Conflict as obstacle:
        context["obstacle"] = str(obstacle)
    context |= {
        "titles": [
            *(f"Δ {name}" for name in target.axes.names),
            *map(target.axes.title, range(3)),
            "σ (mm)",
            "σ height (mm)",
        ],
        "others": [
            c for c in actor.campaigns() if c != campaign and actor.has(Role.OBSERVER, c.pk)
        ],
        "adopted": len(adopting.adopted_from(network, target)),
        "may_adopt": actor.has(Role.OBSERVER, target.pk),
    }
    return page(
        request, "networks/adoption.html", campaign, context, 409 if "error" in context else 200
    )


urlpatterns = [
    path(
        "campaigns/<uuid:campaign_id>/networks/<uuid:pk>/adoption/",
        adoption,
        name="network-adoption",
    )
]
