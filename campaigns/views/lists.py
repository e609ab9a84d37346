"""The list of any kind of record in a campaign, and its download."""

from typing import Any
from uuid import UUID

from django import forms
from django.core.exceptions import BadRequest
from django.core.paginator import Paginator
from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.views.decorators.http import require_safe

from campaigns.filters import Picked, offered, with_results
from campaigns.models import Campaign, CampaignRecord, Instrument, Measurement, Protocol
from campaigns.models.instrument_names import InstrumentNames
from campaigns.records import review
from campaigns.registry import Resource
from campaigns.tables import writing
from campaigns.views.common import actor_of, campaign_of, page

PAGE_SIZE = 50
# Exact look-ups that scripts need; people have the search.
NOT_SHOWN = ("campaign", "code", "label", "protocol", "imported_with")


def _filters(request: HttpRequest, resource: Resource, campaign: Campaign) -> Any:
    records = resource.model.objects.filter(campaign=campaign)
    return resource.filters(request.GET, with_results(records, resource.related))


def filtered(request: HttpRequest, resource: Resource, campaign: Campaign) -> QuerySet[Any]:
    """Return the rows of all pages of the list."""
    filters = _filters(request, resource, campaign)
    if not filters.is_valid():
        raise BadRequest
    rows: QuerySet[Any] = filters.qs
    return rows


def _sorted(request: HttpRequest, resource: Resource, records: QuerySet[Any]) -> QuerySet[Any]:
    wanted = request.GET.get("sort", "")
    for column in resource.columns:
        if column.order and column.order[0] == wanted.removeprefix("-"):
            direction = F.desc if wanted.startswith("-") else F.asc
            return records.order_by(*(direction(F(n), nulls_last=True) for n in column.order), "pk")
    return records


def _filter_controls(filters: Any, campaign: Campaign) -> list[forms.BoundField]:
    """Turn the filters that take an id into lists to pick from."""
    for name, field in filters.form.fields.items():
        if isinstance(picked := filters.filters[name], Picked):
            own = {"campaign": campaign} if issubclass(picked.target, CampaignRecord) else {}
            rows = offered(picked.target, picked.limit).filter(**own)
            options = (
                InstrumentNames(campaign.pk).options(rows, None)
                if picked.target is Instrument
                else [(row.pk, str(row)) for row in rows]
            )
            field.widget = forms.Select(choices=[("", "any"), *options])
        elif isinstance(field, forms.NullBooleanField):
            field.widget = forms.Select(choices=[("", "any"), ("true", "yes"), ("false", "no")])
        elif isinstance(field, forms.DateField):
            field.widget.attrs["placeholder"] = "YYYY-MM-DD"
    return [control for control in filters.form if control.name not in NOT_SHOWN]


@require_safe
def record_list(request: HttpRequest, campaign_id: UUID, resource: Resource) -> HttpResponse:
    campaign = campaign_of(request, campaign_id)
    filters = _filters(request, resource, campaign)
    controls = _filter_controls(filters, campaign)
    records = filters.qs if filters.is_valid() else filters.queryset.none()
    shown = Paginator(_sorted(request, resource, records), PAGE_SIZE).get_page(
        request.GET.get("page")
    )
    reviewed = issubclass(resource.model, Protocol)
    actions = [a for a in review.ACTIONS.values() if actor_of(request).has(a.role, campaign.pk)]
    context = {
        "resource": resource,
        "name": resource.name,
        "names": resource.model._meta.verbose_name_plural,
        "controls": controls,
        "filtered": any(request.GET.get(name) for name in filters.form.fields),
        "selection": [(n, request.GET[n]) for n in (*filters.filters, "sort") if n in request.GET],
        "page": shown,
        "columns": [column.within(campaign) for column in resource.columns],
        "rows": [(r, [(c, c.text(r)) for c in resource.columns]) for r in shown],
        "reviewed": reviewed,
        "movable": issubclass(resource.model, Measurement),
        "actions": actions if reviewed else [],
    }
    return page(request, "record_list.html", campaign, context)


@require_safe
def download(
    request: HttpRequest, campaign_id: UUID, resource: Resource, ending: str
) -> HttpResponseBase:
    campaign = campaign_of(request, campaign_id)
    assert resource.table
    records = _sorted(request, resource, filtered(request, resource, campaign))
    return writing.download(
        resource.table, records, ending, campaign.name, writing.keeps_empty(request)
    )
