"""The page of a network's coordinate list."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.views.decorators.http import require_safe

from campaigns import registry
from campaigns.formats import FormatError
from campaigns.models import Campaign
from campaigns.networks.coordinate_facts import parts_in
from campaigns.networks.coordinate_files import FILES, FOR_CAD, document
from campaigns.networks.coordinate_list import CoordinateList
from campaigns.networks.coordinate_points import HEIGHT, POSITION
from campaigns.networks.models import Network
from campaigns.report.views import PAGE
from campaigns.views.common import campaign_of
from campaigns.views.records import record_of, shown_reduction

NO_RESULT = "This network has no result yet, and so no coordinate list."


def _advice(listed: CoordinateList, campaign: Campaign) -> str:
    """Tell the office what the list lacks. This is not printed."""
    then, signed = listed.basis.campaign, listed.basis.approval
    if signed and any(
        getattr(then, n) != getattr(campaign, n) for n in ("name", "office", "height_datum")
    ):
        return (
            "The list keeps the campaign's name, office and height datum as they were approved. "
            "For today's, reopen the network and approve it again."
        )
    lacking = [] if campaign.office else ["your office"]
    if HEIGHT in parts_in(listed.points) and not (then.height_datum or then.axes.height_datum):
        lacking.append("the height datum")
    text = (
        f"Name {' and '.join(lacking)} in the campaign's settings before the network is approved."
    )
    return text if lacking else ""


@require_safe
def coordinate_list(request: HttpRequest, campaign_id: UUID, pk: UUID) -> HttpResponse:
    campaign = campaign_of(request, campaign_id)
    network = record_of(registry.method_of(Network), campaign, pk)
    reduction = shown_reduction(request, network.result)
    try:
        if reduction is None or not reduction.complete:
            raise FormatError(NO_RESULT)
        listed = CoordinateList.of(network, reduction)
    except FormatError as error:
        messages.error(request, str(error))
        return redirect(network)
    export = {name: reverse("network-export", args=[campaign_id, pk, name]) for name in FILES}
    files = [
        (title, f"{export[name]}?reduction={reduction.pk}")
        for name, (title, *_) in FILES.items()
        if name not in FOR_CAD or POSITION in parts_in(listed.points)
    ]
    context = {"document": document(listed), "back": network.get_absolute_url(), "files": files}
    return render(request, PAGE, context | {"advice": _advice(listed, campaign)})


urlpatterns = [
    path(
        "campaigns/<uuid:campaign_id>/networks/<uuid:pk>/coordinates/",
        coordinate_list,
        name="network-coordinates",
    ),
]
