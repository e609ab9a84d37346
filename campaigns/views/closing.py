"""Closing, reopening, removing and restoring a campaign, and retiring an instrument."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from campaigns import registry
from campaigns.cleanup import closing
from campaigns.errors import Conflict
from campaigns.models import Campaign, CampaignState, Instrument, Role
from campaigns.results.counts import counts
from campaigns.views.common import actor_of, campaign_of, page, typed_comment

TOLD = {
    CampaignState.OPEN: "“{}” is open again.",
    CampaignState.CLOSED: "“{}” is closed. It can be read, and not changed.",
    CampaignState.REMOVED: "“{}” is removed. You can restore it below, under Removed campaigns.",
}


def _set_state(request: HttpRequest, campaign: Campaign, state: CampaignState) -> HttpResponse:
    try:
        closing.set_state(actor_of(request), campaign, state, typed_comment(request))
    except Conflict as conflict:
        messages.error(request, str(conflict))
        return redirect(campaign)
    messages.success(request, TOLD[state].format(campaign))
    return redirect("campaigns" if state == CampaignState.REMOVED else campaign)


def end(request: HttpRequest, campaign_id: UUID, state: CampaignState) -> HttpResponse:
    """Ask, and then close or remove it."""
    actor = actor_of(request)
    if request.method == "POST" and actor.removed_campaigns().filter(pk=campaign_id):
        return redirect("campaigns")
    campaign = campaign_of(request, campaign_id)
    actor.require_held(Role.MANAGER, campaign.pk)
    if request.method == "POST":
        return _set_state(request, campaign, state)
    every = [counts(method, campaign) for method in registry.methods.values()]
    context = {
        "removes": (removes := state == CampaignState.REMOVED),
        "hindrance": removes and closing.hindrance(actor, campaign),
        "unapproved": sum(c[name] for c in every for name in ("draft", "submitted", "returned")),
    }
    return page(request, "campaign/end.html", campaign, context)


@require_POST
def reopen(request: HttpRequest, campaign_id: UUID) -> HttpResponse:
    removed = actor_of(request).removed_campaigns().filter(pk=campaign_id).first()
    return _set_state(request, removed or campaign_of(request, campaign_id), CampaignState.OPEN)


@require_POST
def retire(request: HttpRequest, pk: UUID) -> HttpResponse:
    instrument, retired = get_object_or_404(Instrument, pk=pk), "reinstate" not in request.POST
    closing.retire(actor_of(request), instrument, retired)
    told = "is retired. Its records and results stay" if retired else "is offered again"
    messages.success(request, f"{instrument} {told}.")
    return redirect(instrument)
