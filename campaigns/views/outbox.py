"""Where a form's script sends what was typed. Only the pages of this version use it."""

import json
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_POST
from rest_framework import serializers

from campaigns import registry
from campaigns.errors import Forbidden, Invalid
from campaigns.offline import delivering
from campaigns.offline.delivering import Clash, Delivered, Parcel
from campaigns.offline.remarks import errors, remarks_on
from campaigns.templatetags.feldbuch import shown
from campaigns.views.common import actor_of


class Envelope(serializers.Serializer[Any]):
    user = serializers.CharField()
    # Whether somebody waits for the answer, and goes on to the next page with it.
    watched = serializers.BooleanField(default=False)
    id = serializers.UUIDField()
    version = serializers.IntegerField(min_value=0, max_value=2**31 - 2)
    texts = serializers.DictField(child=serializers.CharField(trim_whitespace=False))
    step = serializers.ChoiceField(delivering.STEPS)
    token = serializers.UUIDField()
    earlier = serializers.ListField(child=serializers.UUIDField(), max_length=20_000, default=list)
    typist = serializers.CharField(max_length=150, allow_blank=True, default="")


def _answer(status: int, outcome: str, **more: Any) -> JsonResponse:
    return JsonResponse({"outcome": outcome, "remarks": []} | more, status=status)


def _refusal(status: int, text: str) -> JsonResponse:
    return _answer(status, "refused", remarks=errors({"": [text]}))


def _clash(clash: Clash) -> JsonResponse:
    rows = [[c.label, str(shown(c.old)), str(shown(c.new))] for c in clash.differences]
    stored = {"version": clash.stored.version, "url": clash.stored.get_absolute_url()}
    stored |= {"locked": clash.locked, "differences": rows}
    return _answer(409, "conflict", remarks=errors({"": [str(clash)]}), stored=stored)


def _stored(resource: registry.Resource, delivered: Delivered) -> JsonResponse:
    record = delivered.record
    return _answer(
        200,
        "stored",
        version=delivered.version,
        url=record.get_absolute_url(),
        remarks=remarks_on(resource, record, delivered.evaluation),
        hindrances=delivered.hindrances,
    )


@require_POST
def receive(request: HttpRequest, campaign_id: UUID, resource: registry.Resource) -> JsonResponse:
    actor = actor_of(request)
    try:
        envelope = Envelope(data=json.loads(request.body))
    except (ValueError, RecursionError, RequestDataTooBig):
        return _refusal(400, "It is too large, or did not arrive whole.")
    if not envelope.is_valid():
        return _refusal(400, "It holds something that is not plain text, or is damaged.")
    sent = envelope.validated_data
    # A page may have stayed open while another user signed in.
    if sent.pop("user") != request.user.get_username():
        return _answer(403, "signed-out")
    watched, parcel = sent.pop("watched"), Parcel(**sent)
    campaign = actor.campaigns().filter(pk=campaign_id).first()
    if campaign is None:
        absent = "or that is removed or not on this server"
        return _refusal(404, f"You are not a member of its campaign, {absent}.")
    try:
        if parcel.step == delivering.CHECK:
            seen = delivering.preview(actor, resource, campaign, parcel)
            return _answer(
                200, "checked", remarks=remarks_on(resource, seen.record, seen.evaluation)
            )
        delivered = delivering.deliver(actor, resource, campaign, parcel)
    except Forbidden as forbidden:
        return _refusal(403, str(forbidden))
    except Invalid as invalid:
        return _answer(400, "refused", remarks=errors(invalid.problems))
    except Clash as clash:
        return _clash(clash)
    if watched:
        messages.success(request, "Saved.")
        for text in delivered.hindrances:
            messages.error(request, text)
    return _stored(resource, delivered)
