"""The pages of set-ups, and the review of a whole file."""

from collections import defaultdict
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.core.exceptions import BadRequest, ObjectDoesNotExist
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.views.decorators.http import require_POST, require_safe

from campaigns import jobs
from campaigns.errors import Conflict, Invalid
from campaigns.evaluation.twins import twins_of
from campaigns.models import Campaign, ImportState, Role, Station, Upload
from campaigns.records import review
from campaigns.removal.act import UNSUBMITTED
from campaigns.set_ups import correcting, entering, finding, reviewing
from campaigns.set_ups.forms import CorrectionForm, FileCorrectionForm, NewSetUpForm
from campaigns.set_ups.summary import Summary
from campaigns.views.common import actor_of, campaign_of, page, posted, station_codes

SET_UPS_A_PAGE, SHOTS_SHOWN, NAMED_AT_MOST = 50, 500, 10


class Filters(forms.Form):
    station = forms.UUIDField(required=False)
    date = forms.DateField(required=False, widget=forms.TextInput({"placeholder": "YYYY-MM-DD"}))
    upload = forms.UUIDField(required=False, label="File")

    def __init__(self, request: HttpRequest, campaign: Campaign) -> None:
        super().__init__(request.GET)
        stations = Station.objects.filter(campaign=campaign).values_list("pk", "code")
        files = Upload.objects.filter(campaign=campaign, state=ImportState.STORED)
        for name, rows in (
            ("station", stations),
            ("upload", files.values_list("pk", "file__name")),
        ):
            self.fields[name].widget = forms.Select(choices=[("", "any"), *rows])


@require_safe
def set_up_list(request: HttpRequest, campaign_id: UUID) -> HttpResponse:
    campaign = campaign_of(request, campaign_id)
    filters, keys = Filters(request, campaign), []
    if filters.is_valid():
        given = {name: value for name, value in filters.cleaned_data.items() if value}
        keys = finding.keys(actor_of(request), campaign=campaign, **given)
    shown = Paginator(keys, SET_UPS_A_PAGE).get_page(request.GET.get("page"))
    context = {
        "filters": filters,
        "filtered": any(request.GET.get(name) for name in filters.fields),
        "page": shown,
        "set_ups": finding.described(shown),
    }
    return page(request, "set_ups/list.html", campaign, context)


def found_by(request: HttpRequest, campaign_id: UUID, pk: UUID) -> tuple[Campaign, finding.Found]:
    campaign = campaign_of(request, campaign_id)
    try:
        return campaign, finding.of_protocol(actor_of(request), pk, campaign=campaign)
    except ObjectDoesNotExist:
        raise Http404 from None


@require_safe
def set_up_page(request: HttpRequest, campaign_id: UUID, pk: UUID) -> HttpResponse:
    campaign, found = found_by(request, campaign_id, pk)
    if found.counts["pending"]:
        jobs.hurry(campaign.pk)
    summary = Summary(found)
    context = {
        "whole": found,
        "summary": summary,
        "actions": reviewing.available(actor_of(request), [found]),
        "comments": dict.fromkeys(p.review_comment for p in summary.every if p.review_comment),
        "exclusions": dict.fromkeys(m.exclusion_reason for m in found.members if m.excluded),
        "shots": [(part, rows[:SHOTS_SHOWN], len(rows)) for part, rows in summary.shots()],
        "correction": correcting.last_correction(found),
    }
    return page(request, "set_ups/set_up.html", campaign, context)


def _step(request: HttpRequest) -> tuple[review.Action, str, str]:
    """Return the action that was asked for, its comment, and what the user had seen."""
    if (action := review.ACTIONS.get(request.POST.get("action", ""))) is None:
        raise BadRequest
    return action, request.POST.get("comment", ""), request.POST.get("seen", "")


@require_POST
def review_set_up(request: HttpRequest, campaign_id: UUID, pk: UUID) -> HttpResponse:
    (_, found), (action, comment, seen) = found_by(request, campaign_id, pk), _step(request)
    try:
        reviewing.review_set_up(actor_of(request), action, found, comment, seen)
        messages.success(request, f"{action.done}.")
    except (Conflict, Invalid) as refusal:
        messages.error(request, f"Could not {action.name} the set-up. {refusal}")
    return redirect(found)


def _tell_of_stations(request: HttpRequest, campaign: Campaign, codes: list[str]) -> None:
    if codes:
        messages.warning(request, f"New stations: {', '.join(codes)}.")
        added = list(Station.objects.filter(campaign=campaign, code__in=codes))
        for twins in twins_of(added):
            for twin in twins:
                messages.warning(request, twin.message)


def _counted(done: correcting.Corrected) -> str:
    return f"{len(done.changed)} protocol{'s' * (len(done.changed) != 1)}"


def _subject(
    request: HttpRequest, campaign_id: UUID, pk: UUID, of_file: bool
) -> tuple[Campaign, finding.Whole, str]:
    """Return the set-up or the file that is to be corrected, and the address of its page."""
    campaign, actor = campaign_of(request, campaign_id), actor_of(request)
    actor.require(Role.OBSERVER, campaign.pk)
    if not of_file:
        return *found_by(request, campaign_id, pk), reverse("set-up", args=[campaign_id, pk])
    upload = get_object_or_404(Upload, campaign=campaign, pk=pk)
    try:
        return campaign, finding.set_ups_of(actor, upload), upload.get_absolute_url()
    except Conflict:
        raise Http404 from None


def correct(
    request: HttpRequest, campaign_id: UUID, pk: UUID, of_file: bool = False
) -> HttpResponse:
    campaign, whole, back = _subject(request, campaign_id, pk, of_file)
    form = (FileCorrectionForm if of_file else CorrectionForm)(Summary(whole), posted(request))
    status = 400 if form.is_bound else 200
    if form.is_valid():
        given = {name: form.cleaned_data[name] for name in ("comment", "merge", "seen")}
        try:
            done = correcting.correct(actor_of(request), whole, form.changes(), **given)
        except Invalid as invalid:
            form.refuse(invalid.problems)
        except Conflict as conflict:
            form.add_error(None, str(conflict))
            status = 409
        else:
            told = f"Corrected in {_counted(done)}." if done.changed else "Nothing changed."
            messages.success(request, told)
            if done.changed and whole.counts["submitted"]:
                messages.warning(request, UNSUBMITTED)
            _tell_of_stations(request, campaign, done.new_stations)
            return redirect(back)
    context = {"whole": whole, "back": back, "form": form, "codes": station_codes(campaign)}
    context["queued"] = whole.counts["submitted"]
    return page(request, "set_ups/correct.html", campaign, context, status)


@require_POST
def take_back(
    request: HttpRequest, campaign_id: UUID, pk: UUID, of_file: bool = False
) -> HttpResponse:
    _, whole, back = _subject(request, campaign_id, pk, of_file)
    try:
        done = correcting.take_back(actor_of(request), whole, request.POST.get("seen"))
        messages.success(request, f"Taken back in {_counted(done)}.")
    except (Conflict, Invalid) as refusal:
        messages.error(request, f"Could not take the correction back. {refusal}")
    return redirect(back)


def new_set_up(request: HttpRequest, campaign_id: UUID) -> HttpResponse:
    campaign, actor = campaign_of(request, campaign_id), actor_of(request)
    actor.require(Role.OBSERVER, campaign.pk)
    form = NewSetUpForm(campaign, posted(request))
    if form.is_valid():
        try:
            done = entering.enter(actor, campaign, form.cleaned_data)
        except Invalid as invalid:
            form.refuse(invalid.problems)
        except Conflict as conflict:
            form.add_error(None, str(conflict))
        else:
            messages.success(request, "Saved." if done.created else "That is stored already.")
            _tell_of_stations(request, campaign, done.new_stations)
            for notice in done.notices:
                messages.warning(request, notice)
            return redirect(done.found)
    context = {"title": "New set-up", "form": form, "codes": station_codes(campaign)}
    return page(request, "set_ups/new.html", campaign, context, 400 if form.is_bound else 200)


def file_context(request: HttpRequest, upload: Upload) -> dict[str, Any]:
    """Return what the page of a stored import shows of its set-ups and their review."""
    if upload.state != ImportState.STORED or not reviewing.is_reviewable(upload):
        return {}
    file, wholes = reviewing.wholes_of(actor_of(request), upload)
    set_ups = [whole for whole in wholes if isinstance(whole, finding.Found)]
    return {
        "whole": file,
        "set_ups": set_ups[:SET_UPS_A_PAGE],
        "correction": correcting.last_correction(file),
        "set_up_count": len(set_ups),
        "actions": reviewing.available(actor_of(request), wholes, reviewing.WITH_FILE),
    }


def _account(request: HttpRequest, action: review.Action, outcome: reviewing.FileOutcome) -> None:
    """Say what was done, and under each reason who has refused."""
    total = len(outcome.done) + len(outcome.refused) + len(outcome.left)
    if outcome.done:
        of_set_ups = all(isinstance(whole, finding.Found) for whole in outcome.done)
        what = "set-ups" if of_set_ups else "set-ups and protocols"
        messages.success(request, f"{action.done}: {len(outcome.done)} of {total} {what}.")
    elif not total:
        messages.warning(request, f"The file has nothing to {action.name}.")
    by_reason = defaultdict(list)
    for whole, refusal in outcome.refused:
        by_reason[refusal.reason].append(whole)
    for reason, wholes in list(by_reason.items())[:NAMED_AT_MOST]:
        named = ((whole.get_absolute_url(), whole) for whole in wholes[:NAMED_AT_MOST])
        links = format_html_join("; ", '<a href="{}">{}</a>', named)
        more = f"; and {len(wholes) - NAMED_AT_MOST} more" * (len(wholes) > NAMED_AT_MOST)
        text = format_html("Could not {} {}{}. {}", action.name, links, more, reason)
        messages.error(request, text)
    if further := sum(map(len, list(by_reason.values())[NAMED_AT_MOST:])):
        messages.error(request, f"{further} more were refused. Their pages say why.")
    if outcome.left:
        left = f"The file is long: {len(outcome.left)} are left. Press “{action.title}” again."
        messages.warning(request, left)


@require_POST
def review_file(request: HttpRequest, campaign_id: UUID, pk: UUID) -> HttpResponse:
    upload = get_object_or_404(Upload, campaign=campaign_of(request, campaign_id), pk=pk)
    action, comment, seen = _step(request)
    try:
        outcome = reviewing.review_file(actor_of(request), action, upload, comment, seen)
        _account(request, action, outcome)
    except (Conflict, Invalid) as refusal:
        messages.error(request, f"Could not {action.name} the file. {refusal}")
    return redirect(upload)
