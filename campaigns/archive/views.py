"""The archive's pages."""

from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.urls import path
from django.views.decorators.http import require_GET

from campaigns.archive import packing, unpacking
from campaigns.errors import Conflict
from campaigns.formats import FormatError
from campaigns.views.common import actor_of, campaign_of, page, posted


class ArchiveForm(forms.Form):
    file = forms.FileField(label="Campaign archive (ZIP)")


@require_GET
def download(request: HttpRequest, campaign_id: UUID) -> HttpResponseBase:
    campaign = campaign_of(request, campaign_id)
    try:
        return packing.download(campaign)
    except FormatError as error:
        messages.error(request, str(error))
        return redirect(campaign)


def import_archive(request: HttpRequest) -> HttpResponse:
    unpacking.require_administrator(actor := actor_of(request))
    form = ArchiveForm(posted(request), request.FILES or None)
    if form.is_valid():
        try:
            imported = unpacking.unpack(actor, form.cleaned_data["file"])
        except (FormatError, Conflict) as error:
            form.add_error("file", str(error))
        else:
            messages.success(request, "The campaign is imported. Invite its crew under Members.")
            for notice in imported.notices:
                messages.warning(request, notice)
            return redirect(imported.campaign)
    return page(request, "archive/import.html", None, {"form": form}, 400 if form.is_bound else 200)


urlpatterns = [
    path("campaigns/import-archive/", import_archive, name="import-archive"),
    path("campaigns/<uuid:campaign_id>/archive/", download, name="archive"),
]
