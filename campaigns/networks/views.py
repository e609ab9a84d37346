"""The addresses and downloads of a network's page, and the import of a gama-local file."""

from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.urls import path
from django.views.decorators.http import require_safe

from campaigns.formats import FormatError
from campaigns.forms.fields import model_field
from campaigns.models import Campaign
from campaigns.networks import adopting_views, coordinate_views, exports, page_actions
from campaigns.networks.importing import import_campaign
from campaigns.networks.page_actions import network_of
from campaigns.views.common import actor_of, page, posted, sent_id
from campaigns.views.records import shown_reduction


@require_safe
def export(request: HttpRequest, campaign_id: UUID, pk: UUID, name: str) -> HttpResponseBase:
    network = network_of(request, campaign_id, pk)
    try:
        return exports.export(network, shown_reduction(request, network.result), name)
    except FormatError as error:
        messages.error(request, str(error))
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
    form, token = GamaForm(posted(request), request.FILES or None), sent_id(request)
    if form.is_valid():
        file, latitude = form.cleaned_data["file"], form.cleaned_data["latitude_deg"]
        try:
            network = import_campaign(actor_of(request), file.name, file, latitude, token)
            return redirect(network)
        except FormatError as error:
            form.add_error("file", str(error))
    status = 400 if form.is_bound else 200
    return page(request, "networks/import.html", None, {"form": form, "token": token}, status)


NETWORK = "campaigns/<uuid:campaign_id>/networks/<uuid:pk>"
urlpatterns = [
    path("campaigns/import-gama/", import_gama, name="import-gama"),
    *coordinate_views.urlpatterns,
    path(f"{NETWORK}/export/<str:name>", export, name="network-export"),
    path(f"{NETWORK}/exclude/", page_actions.exclude, name="network-exclude"),
    path(f"{NETWORK}/change/", page_actions.change, name="network-change"),
    path("campaigns/<uuid:campaign_id>/adjust/", page_actions.adjust, name="network-propose"),
    *adopting_views.urlpatterns,
]
