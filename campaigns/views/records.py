"""Showing any kind of record in a campaign."""

from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from campaigns import jobs
from campaigns.documents import numbers
from campaigns.evaluation import citations, evaluate
from campaigns.evaluation.twins import twins_of
from campaigns.filters import with_results
from campaigns.models import Campaign, Measurement, Protocol, Reduction, Result, Station, staging
from campaigns.models.prefetch import Catalogue
from campaigns.records import history, review
from campaigns.registry import Method, Resource
from campaigns.views import bin
from campaigns.views.common import actor_of, campaign_of, page
from reductions.steps import Level

# htmx leaves the page as it is, and asks again.
NOTHING_NEW = 204
REDUCTIONS_SHOWN, SOURCES_SHOWN, CHANGES_SHOWN = 20, 40, 8


def record_of(resource: Resource, campaign: Campaign, pk: UUID) -> Any:
    records = with_results(resource.model.objects.all(), resource.related)
    return get_object_or_404(records, campaign=campaign, pk=pk)


def shown_reduction(request: HttpRequest, result: Result) -> Reduction | None:
    if not (wanted := request.GET.get("reduction")):
        return result.shown
    try:
        return get_object_or_404(result.reductions, pk=wanted)
    except ValidationError:
        raise Http404 from None


@require_safe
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
    if result.pending:
        jobs.hurry(result.campaign_id)

    def figures(reduction: Reduction | None) -> list[tuple[Any, ...]]:
        texts = (
            (f, *numbers.figure_text(f, reduction.values)) for f in method.figures if reduction
        )
        return [row for row in texts if row[1]]

    plots = [plot for plot in method.plots if shown and shown.values.get(plot.needs)]
    sources = sorted(source for source in shown.sources.values() if source) if shown else []
    changed = shown.changed_sources(result.successor) if shown and result.successor else []
    return {
        "result": result,
        "reduction": shown,
        "reductions": result.reductions.defer("values", "step_values")[:REDUCTIONS_SHOWN],
        "leading_plots": [plot for plot in plots if plot.leads],
        "plots": [plot for plot in plots if not plot.leads],
        "is_in_force": shown == result.in_force,
        "warnings": shown and (result.warnings if shown == result.in_force else shown.warnings),
        "figures": figures(shown),
        "blocking": citations.unapproved_results(result.successor) if result.successor else [],
        "successor_figures": figures(result.successor),
        "changed": changed[:CHANGES_SHOWN],
        "more_changed": len(changed[CHANGES_SHOWN:]),
        "sources": sources[:SOURCES_SHOWN],
        "more_sources": len(sources[SOURCES_SHOWN:]),
        "held_up": result.job and result.pending and jobs.held_up([result.job.queue]),
        "photos": result.photos.select_related("file"),
        "repeatable": bool(method.form.repeated),
        **(method.detail_context(request, shown) if shown else {}),
    }


@require_safe
def detail(request: HttpRequest, campaign_id: UUID, resource: Resource, pk: UUID) -> HttpResponse:
    campaign, actor = campaign_of(request, campaign_id), actor_of(request)
    with staging.with_bin():
        record = record_of(resource, campaign, pk)
    if record.bin_entry_id:
        return bin.record_page(request, campaign, record, resource.form)
    polling = "HX-Request" in request.headers and isinstance(record, Protocol)
    if polling and record.result.pending:
        return HttpResponse(status=NOTHING_NEW)
    context = {
        "resource": resource,
        "record": record,
        "name": resource.name,
        "actions": review.available(actor, record) if isinstance(record, Measurement) else [],
        "movable": isinstance(record, Measurement),
        "entered": list(resource.form(actor, record).bound_sections()),
        "history": history.entries_of(record, as_written=True),
    }
    if isinstance(resource, Method):
        context |= _result_context(request, resource, record)
        return page(request, "protocol.html", campaign, context)
    (evaluation,) = evaluate([record], Catalogue([record]))
    context |= {"values": evaluation.values, "warnings": evaluation.messages(*Level)}
    if isinstance(record, Station):
        context["twins"] = dict.fromkeys(twin.other for twin in twins_of([record])[0])
    return page(request, "record.html", campaign, context)
