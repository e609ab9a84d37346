"""Recomputing a campaign: the list of comparisons, and one of them."""

from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import F
from django.db.models.functions import Abs
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_safe

from campaigns import jobs
from campaigns.errors import Conflict, Invalid
from campaigns.models import Trial
from campaigns.models.convention import convention_titles
from campaigns.results.trials import running, summary
from campaigns.views.common import actor_of, campaign_of, page, sent_id

ROWS_SHOWN = 50


def trial_list(request: HttpRequest, campaign_id: UUID) -> HttpResponse:
    campaign = campaign_of(request, campaign_id)
    if request.method == "POST":
        try:
            to = request.POST.get("to", "")
            return redirect(running.start(actor_of(request), campaign, to, sent_id(request)))
        except Invalid as invalid:
            messages.error(request, invalid.problems["new_convention"][0])
    context = {
        "token": sent_id(request),
        "trials": Trial.objects.filter(campaign=campaign).select_related("created_by"),
        "conventions": [c for c in convention_titles().items() if c[0] != campaign.convention],
    }
    return page(request, "campaign/trials.html", campaign, context)


def trial_page(request: HttpRequest, campaign_id: UUID, pk: UUID) -> HttpResponse:
    campaign = campaign_of(request, campaign_id)
    trial = get_object_or_404(Trial, campaign=campaign, pk=pk)
    if request.method == "POST":
        try:
            running.adopt(actor_of(request), trial)
            messages.success(request, f"The campaign's convention is now {trial.new_convention}.")
        except Conflict as conflict:
            messages.error(request, str(conflict))
        return redirect(trial)
    progress = running.progress(trial)
    context: dict[str, object] = {"trial": trial, "progress": progress}
    if progress.finished:
        largest = Abs(F("new") - F("old")).desc(nulls_first=True)
        rows = trial.rows.select_related("result").defer("values", "steps").order_by(largest, "pk")
        context |= {
            "summary": summary.summarise(trial),
            "page": Paginator(rows, ROWS_SHOWN).get_page(request.GET.get("page")),
            "lost": trial.rows.filter(old__isnull=False, new=None).count(),
        }
    else:
        context["held_up"] = jobs.held_up()
    return page(request, "campaign/trial.html", campaign, context)


@require_safe
def trial_plot(request: HttpRequest, campaign_id: UUID, pk: UUID) -> HttpResponse:
    trial = get_object_or_404(Trial, campaign=campaign_of(request, campaign_id), pk=pk)
    return summary.plot(trial).response()
