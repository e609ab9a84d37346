"""Per side: the repeats with their mean and scatter."""

from typing import Any
from uuid import UUID

from django.db.models import F
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.views.decorators.http import require_safe

from campaigns import registry
from campaigns.filters import with_results
from campaigns.models import Campaign
from campaigns.results import plots, sides
from campaigns.tables import writing
from campaigns.views.common import campaign_of, page


@require_safe
def side_list(request: HttpRequest, campaign_id: UUID) -> HttpResponse:
    campaign = campaign_of(request, campaign_id)
    return page(request, "campaign/sides.html", campaign, {"sides": sides.sides_of(campaign.pk)})


@require_safe
def download(request: HttpRequest, campaign_id: UUID, ending: str) -> HttpResponseBase:
    campaign = campaign_of(request, campaign_id)
    rows = sides.side_rows(sides.sides_of(campaign.pk))
    return writing.response(rows, f"{campaign.name} sides", ending, writing.keeps_empty(request))


def _side(campaign: Campaign, key: str) -> tuple[sides.Side, list[Any]]:
    side = next(iter(sides.sides_of(campaign.pk, key)), None)
    if side is None:
        raise Http404
    method = registry.methods[side.method]
    protocols = with_results(sides.in_force(method, campaign.pk).filter(side=key), method.related)
    in_time = protocols.order_by(F("date").asc(nulls_first=True), "time", "label")
    return side, list(in_time)


@require_safe
def side_page(request: HttpRequest, campaign_id: UUID, key: str) -> HttpResponse:
    campaign = campaign_of(request, campaign_id)
    side, protocols = _side(campaign, key)
    rows = [(protocol, protocol.distance_m - side.mean_m) for protocol in protocols]
    context = {"side": side, "rows": rows, "days": list(sides.daily_means(protocols).items())}
    return page(request, "campaign/side.html", campaign, context)


@require_safe
def side_plot(request: HttpRequest, campaign_id: UUID, key: str) -> HttpResponse:
    side, protocols = _side(campaign_of(request, campaign_id), key)
    values = [
        plots.Repeat(p.distance_m, p.result.in_force.repeat_uncertainty_m, p.excluded)
        for p in protocols
    ]
    return plots.repeats_plot(values, side.mean_m, side.scatter_m).response()
