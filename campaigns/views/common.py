"""What the pages share: the user, the campaign, its tabs, and the handling of a record's form."""

from collections.abc import Callable, Iterable
from typing import Any
from uuid import UUID, uuid4

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone

from campaigns import registry
from campaigns.errors import Conflict, Invalid
from campaigns.forms.base import RecordForm
from campaigns.models import Campaign, Protocol, Role, State, Station
from campaigns.records import history
from campaigns.records.permissions import Actor
from campaigns.records.save import save

LAST_TABS = {"sides": "Sides", "imports": "Import", "members": "Members", "bin": "Bin"}
CODES_OFFERED = 2000
UNQUEUED = "It is a draft again, and has left the reviewer's queue. Submit it when it is ready."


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
        "is_manager": actor.holds(Role.MANAGER, campaign.pk),
    }
    with timezone.override(campaign.zone):
        return render(request, template, frame | context, status=status)


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST.copy() if request.method == "POST" else None


def sent(request: HttpRequest) -> QueryDict:
    return request.POST if request.method == "POST" else request.GET


def sent_id(request: HttpRequest) -> UUID:
    """Return the id by which a second click on a form's button is known, or else a new one."""
    try:
        return UUID(request.POST.get("id", ""))
    except ValueError:
        return uuid4()


def ticked(request: HttpRequest, name: str = "seen") -> list[UUID]:
    """Return the ids of ticked rows. For the review, a box also names a version and a result."""
    try:
        return [UUID(text.partition(":")[0]) for text in sent(request).getlist(name)]
    except ValueError:
        raise BadRequest from None


def typed_comment(request: HttpRequest) -> str:
    return request.POST.get("comment", "").replace("\x00", "").strip()[:4000]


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
    queued = getattr(form.record, "state", "") == State.SUBMITTED
    context |= {"form": form, "is_new": form.record._state.adding, "queued": queued}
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
            if queued and saved.changed and "submit" not in request.POST:
                messages.warning(request, UNQUEUED)
            return redirect(after(saved) or saved.record.get_absolute_url())
    return page(request, "record_form.html", campaign, context, status)
