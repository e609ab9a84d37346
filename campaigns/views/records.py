"""Entering, editing and showing any kind of record in a campaign."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone

from campaigns import display, history, jobs, paths, registry, review
from campaigns.catalogue import Catalogue
from campaigns.evaluation import evaluate
from campaigns.filters import with_results
from campaigns.models import (
    Campaign,
    JobState,
    Measurement,
    MetReading,
    Protocol,
    Record,
    Reduction,
    Result,
    Role,
)
from campaigns.models.base import target_of
from campaigns.registry import Method, Resource
from campaigns.saving import Saved
from campaigns.views import autosaving
from campaigns.views.common import actor_of, campaign_of, form_page, page, posted
from campaigns.views.reviewing import carry_out
from reductions.steps import Level

# htmx leaves the page as it is, and asks again.
NOTHING_NEW = 204
REDUCTIONS_SHOWN, SOURCES_SHOWN = 20, 40


def record_of(resource: Resource, campaign: Campaign, pk: UUID) -> Any:
    records = with_results(resource.model.objects.all(), resource.related)
    return get_object_or_404(records, campaign=campaign, pk=pk)


def _start(request: HttpRequest, resource: Resource, record: Record, campaign: Campaign) -> str:
    """Start a new record from the user's last one, or from the one it repeats; say from which."""
    records = resource.model.objects.filter(campaign=campaign)
    carried: Sequence[str] = resource.form.carried
    source = records.filter(created_by=actor_of(request).user).order_by("-created_at").first()
    with suppress(ValidationError):
        if repeated := records.filter(pk=request.GET.get("repeat", "")).first():
            source, carried = repeated, [*carried, *resource.form.repeated]
    for path in carried if source else ():
        assert source
        if (value := paths.read(source, path)) is not None:
            paths.write(record, path, value)
    if isinstance(record, Measurement):
        record.date = timezone.localdate(timezone=campaign.zone)
        # An old field book is typed in one sitting; a live crew needs today's date.
        if (
            isinstance(source, Measurement)
            and timezone.localdate(source.created_at, campaign.zone) == record.date
        ):
            record.date = source.date
    return str(source) if source and carried else ""


def _choose_first(
    request: HttpRequest,
    resource: Resource,
    record: Record,
    campaign: Campaign,
    context: dict[str, Any],
) -> HttpResponse | None:
    """Set the reference that the form needs beforehand, or give a page that asks for it."""
    if not (name := resource.form.asks_first):
        return None
    target = target_of(paths.field_at(resource.model, name))
    needed = registry.resource_of(target or Record)
    assert needed
    options = list(needed.model.objects.filter(campaign=campaign))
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


def enter(
    request: HttpRequest, campaign_id: UUID, resource: Resource, pk: UUID | None = None
) -> HttpResponse:
    campaign = campaign_of(request, campaign_id)
    actor_of(request).require(Role.OBSERVER, campaign.pk)
    context: dict[str, Any] = {"reviewed": isinstance(resource, Method), "resource": resource}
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
            context["started_from"] = _start(request, resource, record, campaign)
            if choosing := _choose_first(request, resource, record, campaign, context):
                return choosing
            resource.form.lay_out(record)
    form = resource.form(actor_of(request), record, posted(request))
    if form.autosaves and isinstance(resource, Method):
        if form.is_bound and autosaving.HEADER in request.headers:
            return autosaving.autosave(request, resource, form)
        context["remarks"] = (
            autosaving.remarks(resource, record) if pk and not form.is_bound else []
        )
    return form_page(request, form, campaign, context, partial(_after_saving, request, resource))


def shown_reduction(request: HttpRequest, result: Result) -> Reduction | None:
    if not (wanted := request.GET.get("reduction")):
        return result.shown
    try:
        return get_object_or_404(result.reductions, pk=wanted)
    except ValidationError:
        raise Http404 from None


def plot(
    request: HttpRequest, campaign_id: UUID, resource: Method, pk: UUID, name: str
) -> HttpResponse:
    reduction = shown_reduction(
        request, record_of(resource, campaign_of(request, campaign_id), pk).result
    )
    for wanted in resource.plots:
        if wanted.name == name and reduction and reduction.values.get(wanted.needs):
            return wanted.draw(reduction.values).response()
    raise Http404


def _result_context(request: HttpRequest, method: Method, protocol: Protocol) -> dict[str, Any]:
    result, shown = protocol.result, shown_reduction(request, protocol.result)
    # Somebody waits for it now, so a job that was left for a pause in the typing goes out.
    if method.form.autosaves and result.job and result.job.state == JobState.QUEUED:
        jobs.send(result.job)

    def figures(reduction: Reduction | None) -> list[tuple[Any, ...]]:
        texts = (
            (f, *display.figure_text(f, reduction.values)) for f in method.figures if reduction
        )
        return [row for row in texts if row[1]]

    plots = [plot for plot in method.plots if shown and shown.values.get(plot.needs)]
    sources = sorted(source for source in shown.sources.values() if source) if shown else []
    return {
        "result": result,
        "reduction": shown,
        "reductions": result.reductions.defer("values", "step_values")[:REDUCTIONS_SHOWN],
        "leading_plots": [plot for plot in plots if plot.leads],
        "plots": [plot for plot in plots if not plot.leads],
        "is_in_force": shown == result.in_force,
        "figures": figures(shown),
        "successor_figures": figures(result.successor),
        "sources": sources[:SOURCES_SHOWN],
        "more_sources": len(sources[SOURCES_SHOWN:]),
        "worker_is_down": result.pending and not jobs.worker_is_alive(),
        "repeatable": bool(method.form.repeated),
        **(method.detail_context(request, shown) if shown else {}),
    }


def detail(request: HttpRequest, campaign_id: UUID, resource: Resource, pk: UUID) -> HttpResponse:
    campaign, actor = campaign_of(request, campaign_id), actor_of(request)
    record = record_of(resource, campaign, pk)
    polling = "HX-Request" in request.headers and isinstance(record, Protocol)
    if polling and record.result.pending:
        return HttpResponse(status=NOTHING_NEW)
    context = {
        "resource": resource,
        "record": record,
        "name": resource.name,
        "actions": review.available(actor, record) if isinstance(record, Measurement) else [],
        "entered": list(resource.form(actor, record).bound_sections()),
        "history": history.entries_of(record),
    }
    if isinstance(resource, Method):
        context |= _result_context(request, resource, record)
        return page(request, "protocol.html", campaign, context)
    (evaluation,) = evaluate([record], Catalogue([record]))
    context |= {"values": evaluation.values, "warnings": evaluation.messages(*Level)}
    return page(request, "record.html", campaign, context)
