"""The page that shows what an act would do, and carries it out once that is confirmed."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.html import format_html

from campaigns.cleanup.forms import Details
from campaigns.errors import Conflict, Invalid
from campaigns.evaluation import digest
from campaigns.models import BinEntry, Campaign
from campaigns.removal.act import Done, Order
from campaigns.removal.keys import Key
from campaigns.removal.outcome import NAMED_AT_MOST, Outcome, Some
from campaigns.views.common import actor_of, page, sent, sent_id, typed_comment

# What the page sends on as it came.
CARRIED = ("seen", "scope", "only")
CHANGED = "That is not what the last preview showed, so look at this one first."


@dataclass(frozen=True, kw_only=True)
class Ask:
    title: str
    lead: str
    button: str
    run: Callable[[Order], Outcome]
    # Where Cancel leads, and the act itself unless it has an `onward` address.
    back: str
    onward: str = ""
    chosen: Collection[Key] = ()
    form: Details | None = None
    takes_comment: bool = True
    template: str = "bin/ask.html"
    context: dict[str, Any] = field(default_factory=dict)


def _report(request: HttpRequest, outcome: Outcome, is_new: bool) -> None:
    entry = outcome.entry
    assert entry
    told = " ".join([outcome.summary, *outcome.notes])
    if is_new:
        told = format_html(
            '{} <a href="{}take-back/">Take it back</a>', told, entry.get_absolute_url()
        )
    messages.success(request, told)
    for left in outcome.left(actor_of(request))[:NAMED_AT_MOST]:
        messages.warning(request, str(left))


def ask_first(request: HttpRequest, campaign: Campaign | None, ask: Ask) -> HttpResponse:
    actor, data, form = actor_of(request), sent(request), ask.form
    act_id, comment = sent_id(request), typed_comment(request)
    # Names what the preview is of. A button that was drawn for another does nothing.
    details = [data.get(name) for name in form.fields] if form else []
    shown = digest([sorted(str(pk) for _, pk in ask.chosen), details])
    confirmed, outcome, refusal = request.POST.get("confirm") == shown, None, ""
    try:
        if form is None or form.is_valid():
            outcome = ask.run(Order(actor, not confirmed, comment, act_id))
    except Done:
        return already_done(request, ask.onward or ask.back)
    except (Conflict, Invalid) as error:
        refusal = str(error)
    if confirmed and outcome and outcome.entry:
        _report(request, outcome, outcome.entry.pk == act_id)
        return redirect(ask.onward or ask.back)
    context = {
        "ask": ask,
        "form": form,
        "some": Some.of(actor, ask.chosen),
        "outcome": outcome,
        "left": outcome.left(actor) if outcome else [],
        "refusal": refusal,
        "stale": CHANGED * ("confirm" in request.POST and not confirmed),
        "carried": [(name, value) for name in CARRIED for value in data.getlist(name)],
        "act_id": act_id,
        "shown": shown,
        "comment": comment,
    }
    status = 400 if form and form.errors else 409 if confirmed else 200
    return page(request, ask.template, campaign, context | ask.context, status)


def was_done(request: HttpRequest) -> bool:
    """Return whether this is the second click on a button."""
    return "id" in request.POST and BinEntry.objects.filter(pk=sent_id(request)).exists()


def already_done(request: HttpRequest, back: str) -> HttpResponse:
    messages.success(request, "That is done. The bin has it.")
    return redirect(back)
