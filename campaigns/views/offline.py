"""What a device keeps for use without a connection: the program's files, and a campaign's forms."""

import hashlib
import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any
from uuid import UUID

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db.models import Max
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.utils import timezone
from django.utils.text import capfirst
from django.views.decorators.http import require_safe

from campaigns import registry
from campaigns.evaluation import digest
from campaigns.models import Campaign, Instrument, Record, Role, Station
from campaigns.models.base import target_of
from campaigns.views.common import actor_of, campaign_of
from reductions import __version__

# Marks a request for a copy to keep, and on the answer says whose it is.
HEADER = "Feldbuch-Keep"
HTMX = "django_htmx/htmx-2.min.js"


@cache
def _program() -> tuple[list[str], str]:
    """Return the addresses of the files that pages need, and a digest that changes with them."""
    folder: Path = settings.ASSETS / "static"
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    content = hashlib.sha256(__version__.encode() + b"".join(map(Path.read_bytes, files)))
    names = [HTMX, *(path.relative_to(folder).as_posix() for path in files)]
    return [static(name) for name in names], content.hexdigest()[:16]


@login_not_required
@require_safe
def service_worker(request: HttpRequest) -> HttpResponse:
    """It has to come from the root, to stand in for every page."""
    files, version = _program()
    setup = {"version": version, "files": files, "offlinePage": reverse("offline")}
    script = f"const SETUP = {json.dumps(setup)};\nimportScripts('{static('field/worker.js')}');\n"
    return HttpResponse(script, "text/javascript", headers={"Cache-Control": "no-cache"})


@login_not_required
@require_safe
def offline_page(request: HttpRequest) -> HttpResponse:
    """It is the same for all users, and so is rendered without the request."""
    return HttpResponse(render_to_string("field/offline.html"))


def _offered() -> list[registry.Resource]:
    return [resource for resource in registry.resources.values() if resource.form.works_offline]


def _forms(campaign: Campaign) -> Iterator[dict[str, str]]:
    for resource in _offered():
        url, title = reverse(f"{resource.slug}-new", args=[campaign.pk]), capfirst(resource.name)
        if not (name := resource.form.asks_first):
            yield {"url": url, "title": title}
            continue
        for option in resource.first_options(campaign.pk):
            yield {"url": f"{url}?{name}={option.pk}", "title": f"{title}, {option}"}


def _stamp(campaign: Campaign) -> str:
    """Changes when the forms' lists may have changed, and each day."""
    fields = (field for resource in _offered() for field in resource.model.content_fields())
    listed: set[Any] = {Station, Instrument, *map(target_of, fields)} - {None}
    newest = {
        model.__name__: model.history.aggregate(last=Max("history_id"))["last"]
        for model in listed
        if issubclass(model, Record)
    }
    # An import's stations have their history before they show.
    stations = Station.objects.filter(campaign=campaign).count()
    today = timezone.localdate(timezone=campaign.zone)
    return digest([_program()[1], newest, stations, Instrument.objects.count(), today])


@require_safe
def kit(request: HttpRequest, campaign_id: UUID) -> JsonResponse:
    """List the forms that a device should keep of a campaign."""
    campaign = campaign_of(request, campaign_id)
    enters = actor_of(request).has(Role.OBSERVER, campaign.pk)
    answer = {"campaign": campaign.name, "stamp": _stamp(campaign)}
    return JsonResponse(
        answer | {"forms": list(_forms(campaign)) if enters else []},
        headers={HEADER: str(request.user.pk)},
    )
