"""The review actions of the pages and the admin, for one measurement or many."""

from collections.abc import Sequence
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from campaigns.errors import Invalid
from campaigns.models import Measurement
from campaigns.records import review
from campaigns.registry import Resource
from campaigns.views.common import actor_of, campaign_of

REFUSALS_SHOWN = 5


def carry_out(
    request: HttpRequest,
    action: review.Action,
    model: type[Measurement],
    seen: Sequence[review.Seen],
) -> None:
    """Take a step of the review, and tell the user what was done and what was refused."""
    comment = request.POST.get("comment", "").replace("\r\n", "\n")
    try:
        outcome = review.review_all(actor_of(request), action, model, seen, comment)
    except Invalid as invalid:
        messages.error(request, str(invalid))
        return
    if outcome.done:
        many = f": {len(outcome.done)} of {len(seen)}" if len(seen) > 1 else ""
        messages.success(request, f"{action.done}{many}.")
    for record, refusal in outcome.refused[:REFUSALS_SHOWN]:
        messages.error(request, f"Could not {action.name} {record}. {refusal}")
    if (further := len(outcome.refused) - REFUSALS_SHOWN) > 0:
        messages.error(request, f"{further} more were refused.")


def parse_seen(texts: Sequence[str]) -> list[review.Seen]:
    """Read what a page sends for each chosen measurement: id, version and reduction."""
    try:
        parts = [text.split(":") for text in texts]
        return [review.Seen(UUID(pk), int(v), UUID(r) if r else None) for pk, v, r in parts]
    except ValueError:
        raise BadRequest from None


@require_POST
def act(request: HttpRequest, campaign_id: UUID, resource: Resource) -> HttpResponse:
    campaign = campaign_of(request, campaign_id)
    action = review.ACTIONS.get(request.POST.get("action", ""))
    if action is None or not issubclass(resource.model, Measurement):
        raise BadRequest
    if seen := parse_seen(request.POST.getlist("seen")):
        carry_out(request, action, resource.model, seen)
    else:
        messages.error(request, "Tick the rows first.")
    back = request.POST.get("back", "")
    safe = back.startswith("/") and url_has_allowed_host_and_scheme(back, None)
    return redirect(back if safe else reverse(f"{resource.slug}-list", args=[campaign.pk]))
