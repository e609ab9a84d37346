"""What a network's page has beyond that of any protocol, and the import of a gama-local file."""

from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.urls import path
from django.views.decorators.http import require_POST, require_safe

from campaigns import registry
from campaigns.errors import Conflict, Invalid
from campaigns.formats import FormatError
from campaigns.forms.fields import model_field
from campaigns.models import Campaign, Reduction
from campaigns.networks import adopting_views, exports, sheets
from campaigns.networks.importing import import_campaign
from campaigns.networks.models import Network
from campaigns.records.save import save
from campaigns.views.common import actor_of, campaign_of, page, posted
from campaigns.views.records import record_of, shown_reduction


def _network(request: HttpRequest, campaign_id: UUID, pk: UUID) -> Network:
    network: Network = record_of(registry.method_of(Network), campaign_of(request, campaign_id), pk)
    return network


def context(request: HttpRequest, reduction: Reduction) -> dict[str, Any]:
    return {
        "sheets": sheets.all_shown(request, sheets.sheets_of(reduction.values), reduction.values)
    }


@require_safe
def export(request: HttpRequest, campaign_id: UUID, pk: UUID, name: str) -> HttpResponseBase:
    network = _network(request, campaign_id, pk)
    try:
        return exports.export(network, shown_reduction(request, network.result), name)
    except FormatError as error:
        messages.error(request, str(error))
        return redirect(network)


@require_POST
def exclude(request: HttpRequest, campaign_id: UUID, pk: UUID) -> HttpResponse:
    """Add the ticked observations to the network's exclusions."""
    network = _network(request, campaign_id, pk)
    keys, reason = request.POST.getlist("key"), request.POST.get("reason", "").strip()
    others = [row for row in network.exclusions if row.get("key") not in keys]
    network.exclusions = others + [{"key": key, "reason": reason} for key in keys]
    if not keys or not reason:
        messages.error(request, "Tick the observations to exclude, and say why.")
        return redirect(network)
    try:
        save(actor_of(request), network)
    except Invalid as invalid:
        messages.error(request, " ".join(texts[0] for texts in invalid.problems.values()))
    except Conflict as conflict:
        messages.error(request, str(conflict))
    return redirect(network)


class GamaForm(forms.Form):
    file = forms.FileField(label="gama-local XML")

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        latitude = model_field(Campaign._meta.get_field("latitude_deg"), [])
        latitude.required = True
        latitude.help_text = "In degrees. It serves what you measure later, and not this network."
        self.fields["latitude_deg"] = latitude


def import_gama(request: HttpRequest) -> HttpResponse:
    form = GamaForm(posted(request), request.FILES or None)
    if form.is_valid():
        file, latitude = form.cleaned_data["file"], form.cleaned_data["latitude_deg"]
        try:
            return redirect(import_campaign(actor_of(request), file.name, file, latitude))
        except FormatError as error:
            form.add_error("file", str(error))
    status = 400 if form.is_bound else 200
    return page(request, "networks/import.html", None, {"form": form}, status)


NETWORK = "campaigns/<uuid:campaign_id>/networks/<uuid:pk>"
urlpatterns = [
    path("campaigns/import-gama/", import_gama, name="import-gama"),
    path(f"{NETWORK}/export/<str:name>", export, name="network-export"),
    path(f"{NETWORK}/exclude/", exclude, name="network-exclude"),
    *adopting_views.urlpatterns,
]
