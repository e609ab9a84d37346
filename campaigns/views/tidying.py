"""Removing, moving and changing the records that the user has chosen, and undoing an import."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from campaigns import registry
from campaigns.cleanup import changing, choosing, moving
from campaigns.cleanup.forms import ChangeForm, MoveForm
from campaigns.errors import Conflict
from campaigns.importing import replacing, undoing
from campaigns.models import Campaign, Instrument, Measurement, Role, Upload
from campaigns.removal import keys, removing
from campaigns.removal.act import MOST_SAVED
from campaigns.removal.keys import Key
from campaigns.views import lists, set_ups
from campaigns.views.asking import Ask, already_done, ask_first, was_done
from campaigns.views.common import actor_of, campaign_of, sent, ticked

REMOVAL = (
    "What is in the bin is in no list, count, result or report, and can be restored. For a "
    "reading that is doubtful, and should be printed with the reason, use Exclude."
)


@dataclass(frozen=True)
class Choice:
    """The chosen records, the page on which they were chosen, and one that outlasts them."""

    campaign: Campaign
    chosen: list[Key]
    back: str
    onward: str
    resource: registry.Resource | None = None

    @property
    def words(self) -> str:
        return removing.described(self.chosen)


def _choice(request: HttpRequest, campaign: Campaign, subject: str) -> Choice:
    ids = ticked(request)
    if resource := registry.resources.get(subject):
        rows = resource.model.objects.filter(campaign=campaign, pk__in=ids)
        query = request.GET.copy()
        if sent(request).get("scope") == "all":
            rows = lists.filtered(request, resource, campaign)
        chosen: list[Key] = [(resource.model, pk) for pk in rows.values_list("pk", flat=True)]
        for name in ("seen", "page"):
            query.pop(name, None)
        onward = f"{reverse(f'{subject}-list', args=[campaign.pk])}?{query.urlencode()}".rstrip("?")
        single = "seen" in request.GET and len(chosen) == 1
        back = reverse(subject, args=[campaign.pk, chosen[0][1]]) if single else onward
        return Choice(campaign, chosen, back, onward, resource)
    if subject not in ("set-ups", "imports") or len(ids) != 1:
        raise Http404
    onward = reverse(subject, args=[campaign.pk])
    if subject == "imports":
        upload = get_object_or_404(Upload, campaign=campaign, pk=ids[0])
        return Choice(campaign, choosing.of_file(upload), upload.get_absolute_url(), onward)
    _, found = set_ups.found_by(request, campaign.pk, ids[0])
    return Choice(campaign, choosing.of_set_up(found), found.get_absolute_url(), onward)


def _asks(question: Callable[[HttpRequest, Choice], Ask]) -> Callable[..., HttpResponse]:
    @wraps(question)
    def view(request: HttpRequest, campaign_id: UUID, subject: str) -> HttpResponse:
        campaign = campaign_of(request, campaign_id)
        actor_of(request).require(Role.OBSERVER, campaign.pk)
        if was_done(request):
            return already_done(request, reverse("bin", args=[campaign.pk]))
        choice = _choice(request, campaign, subject)
        if not choice.chosen:
            gone = "Those records are no longer here. Look in the bin."
            messages.error(request, gone if ticked(request) else "Tick the rows first.")
            return redirect(choice.back)
        return ask_first(request, campaign, question(request, choice))

    return view


@_asks
def remove(request: HttpRequest, choice: Choice) -> Ask:
    return Ask(
        title=f"Remove {choice.words}",
        lead=REMOVAL,
        button="Remove",
        run=lambda order: removing.remove(order, choice.campaign.pk, choice.chosen),
        back=choice.back,
        onward=choice.onward,
        chosen=choice.chosen,
    )


@_asks
def move(request: HttpRequest, choice: Choice) -> Ask:
    if not issubclass(choice.chosen[0][0], Measurement):
        raise Http404
    form = MoveForm(actor_of(request), choice.campaign, sent(request))
    return Ask(
        title=f"Move {choice.words}",
        lead="Readings move with their history and photos, and are reduced again there. Their "
        "stations are found there by their codes, or copied, and also stay here.",
        button="Move",
        run=lambda order: moving.move(order, choice.campaign, choice.chosen, form.target),
        back=choice.back,
        onward=choice.onward,
        chosen=choice.chosen,
        form=form,
    )


@_asks
def change(request: HttpRequest, choice: Choice) -> Ask:
    if choice.resource is None:
        raise Http404
    records = keys.load(choice.chosen[:MOST_SAVED])
    form = ChangeForm(actor_of(request), choice.resource, records, sent(request))
    return Ask(
        title=f"Change a field of {choice.words}",
        lead="Each gets the same value, and is checked as if you had edited it.",
        button="Change",
        run=lambda order: changing.change(order, choice.campaign.pk, choice.chosen, form.values),
        back=choice.back,
        chosen=choice.chosen,
        form=form,
    )


def remove_instruments(request: HttpRequest) -> HttpResponse:
    found = Instrument.objects.filter(pk__in=ticked(request))
    chosen, onward = list(map(keys.key_of, found)), reverse("instruments")
    if was_done(request):
        return already_done(request, onward)
    if not chosen:
        messages.error(request, "Tick the rows first.")
        return redirect(onward)
    ask = Ask(
        title=f"Remove {removing.described(chosen)}",
        lead="An instrument that no record names goes to the bin, and can be restored.",
        button="Remove",
        run=lambda order: removing.remove(order, None, chosen),
        back=found[0].get_absolute_url() if "seen" in request.GET else onward,
        onward=onward,
        chosen=chosen,
    )
    return ask_first(request, None, ask)


def _upload(request: HttpRequest, campaign_id: UUID, pk: UUID) -> Upload:
    upload = get_object_or_404(Upload, campaign=campaign_of(request, campaign_id), pk=pk)
    actor_of(request).require(Role.OBSERVER, campaign_id)
    return upload


def undo_import(request: HttpRequest, campaign_id: UUID, pk: UUID) -> HttpResponse:
    upload = _upload(request, campaign_id, pk)
    ask = Ask(
        title=f"Undo the import of {upload}",
        lead="Its records, and the stations that it made, go to the bin. What it changed in stored "
        "records is put back. The file is kept.",
        button="Undo the import",
        run=lambda order: undoing.undo(order, upload),
        back=upload.get_absolute_url(),
    )
    return ask_first(request, upload.campaign, ask)


@require_POST
def read_again(request: HttpRequest, campaign_id: UUID, pk: UUID) -> HttpResponse:
    upload = _upload(request, campaign_id, pk)
    try:
        return redirect(replacing.read_again(actor_of(request), upload))
    except Conflict as conflict:
        messages.error(request, str(conflict))
        return redirect(upload)
