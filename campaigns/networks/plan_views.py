"""What a plan has beyond the pages of any protocol: its progress, and its tables as files."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.urls import path
from django.views.decorators.http import require_safe

from campaigns import registry
from campaigns.errors import Conflict
from campaigns.models import Reduction
from campaigns.networks import exports, plots, sheets
from campaigns.networks.models import NetworkPlan
from campaigns.networks.progress import UNMEASURED, WEAK, counts_of, progress_of
from campaigns.views.common import campaign_of, page
from campaigns.views.records import record_of, shown_reduction
from reductions.networks.progress import WEAK_ABOVE


def _plan(request: HttpRequest, campaign_id: UUID, pk: UUID) -> NetworkPlan:
    method = registry.method_of(NetworkPlan)
    plan: NetworkPlan = record_of(method, campaign_of(request, campaign_id), pk)
    return plan


def context(request: HttpRequest, reduction: Reduction) -> dict[str, Any]:
    return {"sheets": sheets.all_shown(request, sheets.PLAN_SHEETS, reduction.values)}


def _marked(plan: NetworkPlan) -> list[dict[str, Any]]:
    return [row | {"suspect": row["state"] in (UNMEASURED, WEAK)} for row in progress_of(plan)]


@require_safe
def progress(request: HttpRequest, campaign_id: UUID, pk: UUID) -> HttpResponse:
    plan = _plan(request, campaign_id, pk)
    try:
        rows = _marked(plan)
    except Conflict as conflict:
        messages.error(request, str(conflict))
        return redirect(plan)
    table = sheets.shown(request, sheets.PROGRESS, rows)
    shown = {"record": plan, "counts": counts_of(rows), "table": table, "weak": WEAK_ABOVE}
    return page(request, "networks/progress.html", plan.campaign, shown)


@require_safe
def progress_plot(request: HttpRequest, campaign_id: UUID, pk: UUID) -> HttpResponse:
    plan = _plan(request, campaign_id, pk)
    if (reduction := plan.result.shown) is None or not reduction.complete:
        raise Http404
    points = [point | {"major_mm": None} for point in reduction.values["points"]]
    values = {"points": points, "observations": _marked(plan)}
    return plots.network(values, "measured", "still to measure").response()


@require_safe
def export(request: HttpRequest, campaign_id: UUID, pk: UUID, name: str) -> HttpResponseBase:
    plan = _plan(request, campaign_id, pk)
    return exports.export_plan(plan, shown_reduction(request, plan.result), name)


PLAN = "campaigns/<uuid:campaign_id>/network-plans/<uuid:pk>"
urlpatterns = [
    path(f"{PLAN}/progress/", progress, name="plan-progress"),
    path(f"{PLAN}/progress/plot.svg", progress_plot, name="plan-progress-plot"),
    path(f"{PLAN}/export/<str:name>", export, name="plan-export"),
]
