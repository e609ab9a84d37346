"""The list of campaigns, and a campaign's overview and settings."""

from typing import Any
from uuid import UUID

from django.db.models import Count, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from campaigns import registry
from campaigns.evaluation.earth import misplaced
from campaigns.forms.records import CampaignForm
from campaigns.models import Campaign, CampaignState, Protocol, Role, State, Station, Status
from campaigns.records import history
from campaigns.records.outside import outside_changes
from campaigns.results import plots, sides
from campaigns.results.counts import counts, some_warned
from campaigns.views.common import actor_of, campaign_of, form_page, page, posted

WARNINGS_SHOWN = 8


@require_safe
def campaign_list(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    rows = [(c, actor.roles.get(c.pk, "administrator")) for c in actor.campaigns()]
    context = {
        "rows": [row for row in rows if row[0].state == CampaignState.OPEN],
        "closed": [row for row in rows if row[0].state == CampaignState.CLOSED],
        "removed": actor.removed_campaigns(),
    }
    return page(request, "campaign/list.html", None, context)


def new_campaign(request: HttpRequest) -> HttpResponse:
    form = CampaignForm(actor_of(request), Campaign(), posted(request))
    return form_page(request, form, None, {"title": "New campaign"})


def campaign_settings(request: HttpRequest, campaign_id: UUID) -> HttpResponse:
    campaign = campaign_of(request, campaign_id)
    actor_of(request).require(Role.MANAGER, campaign.pk)
    # The form gets a copy to write into: the page's frame must show what is stored.
    form = CampaignForm(actor_of(request), campaign_of(request, campaign_id), posted(request))
    context = {"title": "Settings", "history": history.entries_of(campaign)}
    return form_page(request, form, campaign, context)


def _misplaced_stations(campaign: Campaign, stations: QuerySet[Station]) -> dict[str, Any]:
    rows = (
        list(stations.values_list("pk", "east_m", "north_m")) if campaign.coordinate_system else []
    )
    if not (faults := misplaced(campaign, [row[1:] for row in rows])):
        return {}
    first, *others = stations.filter(pk__in=[rows[row][0] for row in faults][:WARNINGS_SHOWN])
    context = {"misplaced": first, "fault": faults[min(faults)], "also_misplaced": others}
    return context | {"more_misplaced": len(faults) - len(others) - 1}


@require_safe
def overview(request: HttpRequest, campaign_id: UUID) -> HttpResponse:
    campaign = campaign_of(request, campaign_id)
    methods = []
    warned: list[Protocol] = []
    for method in registry.methods.values():
        if any((count := counts(method, campaign)).values()):
            methods.append((method, count))
        if count["open_warnings"] and len(warned) < WARNINGS_SHOWN:
            warned += some_warned(method, campaign, WARNINGS_SHOWN)
    stations = Station.objects.filter(campaign=campaign)
    context: dict[str, Any] = stations.aggregate(
        stations=Count("pk"), placed=Count("pk", filter=Q(east_m__isnull=False))
    )
    context |= _misplaced_stations(campaign, stations)
    outside = outside_changes(campaign)
    context |= {"outside": outside[:WARNINGS_SHOWN], "more_outside": len(outside[WARNINGS_SHOWN:])}
    context |= {"methods": methods, "warned": warned[:WARNINGS_SHOWN]}
    context |= {"review_states": State.values, "statuses": set(Status.values) - {Status.CURRENT}}
    first_of_group = {method.group: method for method in reversed(registry.methods.values())}
    in_use = {method.group for method, _ in methods}
    context["unused"] = [m for m in reversed(first_of_group.values()) if m.group not in in_use]
    context["warning_count"] = sum(count["open_warnings"] for _, count in methods)
    return page(request, "campaign/overview.html", campaign, context)


@require_safe
def station_plot(request: HttpRequest, campaign_id: UUID) -> HttpResponse:
    campaign = campaign_of(request, campaign_id)
    stations = list(Station.objects.filter(campaign=campaign))
    return plots.station_plot(stations, sides.sides_of(campaign.pk)).response()
