"""Entering and editing any kind of record in a campaign."""

from functools import partial
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.text import capfirst

from campaigns.forms import carrying
from campaigns.forms.base import RecordForm
from campaigns.models import Campaign, Measurement, MetReading, Protocol, Record, Role
from campaigns.offline.limits import limits_of
from campaigns.offline.remarks import remarks_on
from campaigns.records import review
from campaigns.records.save import Saved
from campaigns.registry import Method, Resource
from campaigns.views import offline
from campaigns.views.common import actor_of, campaign_of, form_page, page, posted
from campaigns.views.records import record_of
from campaigns.views.reviewing import carry_out


def _choose_first(
    request: HttpRequest,
    resource: Resource,
    record: Record,
    campaign: Campaign,
    context: dict[str, Any],
) -> HttpResponse | None:
    """Set the reference that the form needs beforehand, or return a page that asks for it."""
    if not (name := resource.form.asks_first):
        return None
    needed, options = resource.needed_first, resource.first_options(campaign.pk)
    chosen = [option for option in options if str(option.pk) == request.GET.get(name)] or options
    if len(chosen) == 1:
        setattr(record, name, chosen[0])
        return None
    return page(
        request,
        "choose.html",
        campaign,
        context | {"needed": needed, "field": name, "options": options},
    )


def _after_saving(request: HttpRequest, resource: Resource, saved: Saved[Any]) -> str | None:
    record = saved.record
    if "submit" in request.POST and review.SUBMIT in review.available(actor_of(request), record):
        carry_out(request, review.SUBMIT, type(record), [review.Seen(record.pk, record.version)])
    # Nobody is hurried past a warning.
    if "another" in request.POST and not saved.evaluation.findings:
        return reverse(f"{resource.slug}-new", args=[record.campaign_id])
    return None


def _addresses(request: HttpRequest, resource: Resource, form: RecordForm) -> dict[str, str]:
    """Return addresses that show this page and the empty form, whatever the campaign gains."""
    record, name = form.record, form.asks_first
    blank = reverse(f"{resource.slug}-new", args=[record.serializable_value("campaign")])
    first = {name: record.serializable_value(name)} if name else {}
    repeat = {"repeat": request.GET["repeat"]} if "repeat" in request.GET else {}
    own = first | repeat if record._state.adding else {}
    return {
        key: f"{path}?{urlencode(query)}" if query else path
        for key, path, query in (("page", request.path, own), ("blank", blank, first))
    }


def _for_the_script(
    request: HttpRequest, resource: Resource, campaign: Campaign, form: RecordForm
) -> dict[str, Any]:
    """Return what static/field/entry.js needs to know."""
    record, is_new = form.record, form.record._state.adding
    return _addresses(request, resource, form) | {
        "campaign": campaign.pk,
        "campaignName": campaign.name,
        "kind": resource.slug,
        "name": capfirst(resource.name),
        "id": None if is_new else record.pk,
        "version": 0 if is_new else record.version,
        "autosaves": form.autosaves,
        "carried": form.carried,
        "ties": carrying.ties_of(form),
        "forOneDay": form.for_one_day,
        "repeats": "repeat" in request.GET,
        "zone": campaign.time_zone,
        "dated": isinstance(record, Measurement) and "date" in form.paths,
        "kept": offline.HEADER in request.headers,
        "limits": limits_of(form),
        "remarks": [] if is_new else remarks_on(resource, record),
    }


def enter(
    request: HttpRequest, campaign_id: UUID, resource: Resource, pk: UUID | None = None
) -> HttpResponse:
    campaign = campaign_of(request, campaign_id)
    actor_of(request).require(Role.OBSERVER, campaign.pk)
    context: dict[str, Any] = {"reviewed": isinstance(resource, Method), "resource": resource}
    source = None
    if pk:
        record = record_of(resource, campaign, pk)
        if request.method != "POST":
            if isinstance(record, MetReading) and record.protocol:
                return redirect(f"{record.protocol.method}-edit", campaign.pk, record.protocol_id)
            if isinstance(record, Protocol) and record.locked:
                return redirect(record)
        context["title"] = f"Edit {record}"
    else:
        record = resource.model(campaign=campaign)
        context["title"] = f"New {resource.name}"
        if request.method != "POST":
            repeat = request.GET.get("repeat", "")
            source = carrying.start(resource.form, record, campaign, request.user, repeat)
            if choosing := _choose_first(request, resource, record, campaign, context):
                return choosing
            resource.form.lay_out(record)
    form = resource.form(actor_of(request), record, posted(request))
    if form.is_bound:
        carrying.drop_misfits(form, campaign)
    else:
        context["started_from"], form.initial["started_from"] = source, source and source.pk
        context["entry"] = _for_the_script(request, resource, campaign, form)
    if keeps := offline.HEADER in request.headers:
        # A copy for later neither shows nor uses up what was to be told now.
        context["messages"] = ()
    response = form_page(
        request, form, campaign, context, partial(_after_saving, request, resource)
    )
    if keeps:
        response[offline.HEADER] = str(request.user.pk)
    return response
