"""A protocol's photos, from its page."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST, require_safe

from campaigns.errors import Conflict, Invalid
from campaigns.models import Photo, Role
from campaigns.offline import photos
from campaigns.registry import Method
from campaigns.views.common import actor_of, campaign_of
from campaigns.views.records import record_of


@require_safe
def show(request: HttpRequest, campaign_id: UUID, pk: UUID) -> HttpResponseBase:
    campaign = campaign_of(request, campaign_id)
    return photos.response(get_object_or_404(Photo, campaign=campaign, pk=pk))


@require_POST
def change(request: HttpRequest, campaign_id: UUID, resource: Method, pk: UUID) -> HttpResponse:
    actor, protocol = actor_of(request), record_of(resource, campaign_of(request, campaign_id), pk)
    actor.require(Role.OBSERVER, campaign_id)
    try:
        for file in request.FILES.getlist("file"):
            photos.add(actor, pk, file.name or "", file)
        for photo in Photo.objects.filter(protocol=pk):
            if str(photo.pk) == request.POST.get("remove"):
                photos.remove(actor, photo)
                messages.success(request, "The photo is deleted.")
    except (Invalid, Conflict) as refusal:
        messages.error(request, str(refusal))
    return redirect(f"{protocol.get_absolute_url()}#photos")
