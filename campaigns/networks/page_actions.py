"""What a network's page shows beyond that of any protocol, and what its buttons do."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from campaigns import registry
from campaigns.errors import Conflict, Invalid
from campaigns.models import ImportState, Reduction, Role, Upload
from campaigns.networks import changes, proposing, sheets
from campaigns.networks.coordinate_axes import axes_in
from campaigns.networks.models import Network
from campaigns.networks.models.adjustment import in_words, rows_by_key
from campaigns.networks.models.weights import SET_UPS
from campaigns.records.save import save
from campaigns.views.common import actor_of, campaign_of
from campaigns.views.records import record_of

# Where the session keeps a refused exclusion, until its page has shown it again.
REFUSED = "refused_exclusion"
GONE = "An observation that this network no longer has"


def network_of(request: HttpRequest, campaign_id: UUID, pk: UUID) -> Network:
    network: Network = record_of(registry.method_of(Network), campaign_of(request, campaign_id), pk)
    return network


def _exclusions(network: Network, values: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """Return them in words. Those that are in effect have a link."""
    shown, links = rows_by_key(values), {r["key"]: r["link"] for r in values.get("excluded", ())}
    for row in filter(None, network.exclusions):
        text = in_words(shown[row["key"]]) if row["key"] in shown else row.get("text", GONE)
        yield row | {"text": text, "link": links.get(row["key"], "")}


def context(request: HttpRequest, reduction: Reduction) -> dict[str, Any]:
    every_network = Network.objects.select_related("campaign", "result")
    network, values = every_network.get(pk=reduction.result_id), reduction.values
    in_force = reduction.pk == (network.result.approved_id or network.result.latest_id)
    axes = axes_in({"length_unit": network.campaign.length_unit, **values})
    every = sheets.sheets_of(values).items()
    tables = {name: s.in_axes(axes) for name, s in every if name != "excluded" or not in_force}
    may_enter = actor_of(request).has(Role.OBSERVER, network.campaign_id)
    # Given observations have no set-up.
    links = (row["link"] for row in values.get("observations", ()) if row["key"])
    sighted = any("/given-observations/" not in link for link in links)
    refused: dict[str, Any] = request.session.pop(REFUSED, {})
    return refused | {
        "buttons_template": "networks/buttons.html",
        "sheets": sheets.all_shown(request, tables, values),
        "exclusions": list(_exclusions(network, values)) if in_force else [],
        "may_change": may_enter and in_force and not network.locked,
        "lacks_set_ups": not network.by_set_ups and network.dimension != "1d" and sighted,
        "has_factors": bool(changes.estimated_factors(values)),
        "view": f"?{request.GET.urlencode()}" if request.GET else "",
    }


def _refusal(request: HttpRequest, network: Network, edit: Callable[[], None]) -> str | None:
    """Edit and save the network, or return why not."""
    actor_of(request).require(Role.OBSERVER, network.campaign_id)
    try:
        edit()
        save(actor_of(request), network)
    except Invalid as invalid:
        return " ".join(texts[0] for texts in invalid.problems.values())
    except Conflict as conflict:
        return str(conflict)
    return None


@require_POST
def exclude(request: HttpRequest, campaign_id: UUID, pk: UUID) -> HttpResponse:
    """Add the ticked observations to the network's exclusions."""
    network = network_of(request, campaign_id, pk)
    keys, reason = request.POST.getlist("key"), request.POST.get("reason", "").strip()
    refusal = _refusal(request, network, lambda: changes.exclude(network, keys, reason))
    if refusal is None:
        messages.success(request, f"Excluded {len(keys)} from this network. They are listed below.")
        return redirect(network)
    if (table := request.POST.get("table")) not in sheets.SHEETS or network.locked:
        messages.error(request, refusal)
        return redirect(network)
    typed = {"ticked": keys[: sheets.ROWS_SHOWN], "reason": reason[:1000]}
    request.session[REFUSED] = {"refused": table, "refusal": refusal} | typed
    return redirect(f"{network.get_absolute_url()}?{request.GET.urlencode()}#{table}")


@require_POST
def change(request: HttpRequest, campaign_id: UUID, pk: UUID) -> HttpResponse:
    network = network_of(request, campaign_id, pk)
    actions: dict[str, tuple[Callable[[], None], str]] = {
        "include": (
            lambda: changes.include(network, request.POST.getlist("key")),
            "The ticked observations count again.",
        ),
        "set_aside": (
            lambda: setattr(network, "sets_aside", True),
            "What cannot be determined is set aside, until it can be.",
        ),
        "weights": (
            lambda: setattr(network, "weights", SET_UPS),
            "The weights now hold the errors of setting up. Edit the network to go back.",
        ),
        "release": (
            lambda: changes.release_control(network),
            "They are adjusted now. To hold them again, edit the network and empty their rows.",
        ),
        "factors": (
            lambda: changes.apply_factors(network),
            "The estimated factors are applied to the groups with a redundancy of 5 or more.",
        ),
        "no_factors": (lambda: setattr(network, "factors", []), "The factors are removed."),
    }
    if (chosen := actions.get(request.POST.get("action", ""))) is None:
        raise Http404
    if refusal := _refusal(request, network, chosen[0]):
        messages.error(request, refusal)
    else:
        messages.success(request, chosen[1])
    return redirect(network)


@require_POST
def adjust(request: HttpRequest, campaign_id: UUID) -> HttpResponse:
    """Go to the network that the campaign's observations, or those of one file, suggest."""
    campaign, upload = campaign_of(request, campaign_id), None
    actor_of(request).require(Role.OBSERVER, campaign.pk)
    if wanted := request.POST.get("file"):
        stored = Upload.objects.filter(campaign=campaign, state=ImportState.STORED).defer("report")
        if (upload := next((one for one in stored if str(one.pk) == wanted), None)) is None:
            raise Http404
    try:
        return redirect(proposing.adjust(actor_of(request), campaign, upload)[0])
    except (Invalid, Conflict) as refusal:
        messages.error(request, str(refusal))
        return redirect(campaign)
