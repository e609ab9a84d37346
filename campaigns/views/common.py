"""What the pages share: the user, the campaign, its tabs, and the handling of a record's form."""

from collections.abc import Callable, Iterable
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone

from campaigns import registry
from campaigns.errors import Conflict, Invalid
from campaigns.forms.base import RecordForm
from campaigns.models import Campaign, Protocol, Role, Station
from campaigns.records import history
from campaigns.records.permissions import Actor
from campaigns.records.save import save

LAST_TABS = {"sides": "Sides", "imports": "Import", "members": "Members"}
CODES_OFFERED = 2000


def actor_of(request: HttpRequest) -> Actor:
    if "actor" not in vars(request):
        assert isinstance(request.user, User)
        vars(request)["actor"] = Actor(request.user)
    actor: Actor = vars(request)["actor"]
    return actor


def campaign_of(request: HttpRequest, pk: UUID) -> Campaign:
    """To those outside it, a campaign does not exist."""
    return get_object_or_404(actor_of(request).campaigns(), pk=pk)


def station_codes(campaign: Campaign) -> Iterable[str]:
    """Return the codes that a field for a station suggests."""
    return Station.objects.filter(campaign=campaign).values_list("code", flat=True)[:CODES_OFFERED]


def _tabs(request: HttpRequest, campaign: Campaign) -> dict[str, Any]:
    """Return the campaign's tabs, and below them those of the group that is open."""

    def url(name: str) -> str:
        return reverse(name, args=[campaign.pk])

    groups = {"Overview": [("", url("campaign"))], "Set-ups": [("", url("set-ups"))]}
    for resource in sorted(registry.resources.values(), key=lambda r: not r.group):
        groups.setdefault(resource.group or resource.title, []).append(
            (resource.title, url(f"{resource.slug}-list"))
        )
    groups |= {title: [("", url(name))] for name, title in LAST_TABS.items()}
    current, group = max(
        (
            (address, title)
            for title, tabs in groups.items()
            for _, address in tabs
            if request.path.startswith(address)
        ),
        default=("", "Overview"),
    )
    return {
        "tabs": [(title, tabs[0][1], title == group) for title, tabs in groups.items()],
        "inner_tabs": [(title, address, address == current) for title, address in groups[group]],
    }


def page(
    request: HttpRequest,
    template: str,
    campaign: Campaign | None,
    context: dict[str, Any],
    status: int = 200,
) -> HttpResponse:
    """Render a page; within a campaign, with its tabs and in its time zone."""
    if campaign is None:
        return render(request, template, context, status=status)
    actor = actor_of(request)
    frame = _tabs(request, campaign) | {
        "campaign": campaign,
        "may_enter": actor.has(Role.OBSERVER, campaign.pk),
        "may_review": actor.has(Role.REVIEWER, campaign.pk),
        "may_manage": actor.has(Role.MANAGER, campaign.pk),
    }
    with timezone.override(campaign.zone):
        return render(request, template, frame | context, status=status)


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST.copy() if request.method == "POST" else None


def _offer_choice(form: RecordForm, conflict: Conflict) -> dict[str, Any]:
    """Show what is stored beside what was typed. Sending the form again then overwrites it."""
    stored = conflict.stored
    if stored is None or not isinstance(stored, type(form.record)):
        return {"conflict": conflict}
    assert isinstance(form.data, QueryDict)
    if form.record._state.adding:
        # Most likely the back button: the user means a further record.
        form.data["id"] = str(type(stored)().pk)
    else:
        form.data["version"] = str(stored.version)
    return {
        "conflict": conflict,
        "stored": stored,
        "locked": isinstance(stored, Protocol) and stored.locked and not form.record._state.adding,
        "differences": history.differences(stored, form.record),
    }


def form_page(
    request: HttpRequest,
    form: RecordForm,
    campaign: Campaign | None,
    context: dict[str, Any],
    after: Callable[[Any], str | None] = lambda saved: None,
) -> HttpResponse:
    """Show a form, or save it and go on; `after` may name another address than the record's."""
    status = 400 if form.is_bound else 200
    context |= {"form": form, "is_new": form.record._state.adding}
    if form.is_valid():
        try:
            saved = save(actor_of(request), form.typed_record())
        except Invalid as invalid:
            form.refuse(invalid.problems)
        except Conflict as conflict:
            status, context = 409, context | _offer_choice(form, conflict)
        else:
            messages.success(
                request, "Saved." if saved.changed or form.autosaves else "That is stored already."
            )
            return redirect(after(saved) or saved.record.get_absolute_url())
    return page(request, "record_form.html", campaign, context, status)
