"""The bin of a campaign, and that of the instruments: what was done, and taking it back."""

from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_safe

from campaigns.cleanup import taking_back
from campaigns.forms.base import RecordForm
from campaigns.importing import replacing
from campaigns.models import (
    BinEntry,
    Campaign,
    Importable,
    ImportState,
    Measurement,
    Role,
    Upload,
    staging,
)
from campaigns.models.files import CARRIED_OUT
from campaigns.records import history
from campaigns.removal import edits, keys
from campaigns.views.asking import Ask, ask_first
from campaigns.views.common import actor_of, campaign_of, page, ticked

ROWS_A_PAGE = 50


def _entries(request: HttpRequest, pk: UUID | None) -> tuple[Campaign | None, QuerySet[BinEntry]]:
    campaign = campaign_of(request, pk) if pk else None
    return campaign, BinEntry.objects.filter(campaign=campaign).select_related(
        "created_by", "taken_back_by"
    )


@require_safe
def entry_list(request: HttpRequest, campaign_id: UUID | None = None) -> HttpResponse:
    campaign, entries = _entries(request, campaign_id)
    shown = Paginator(entries.defer("edits", "successors"), ROWS_A_PAGE)
    return page(
        request, "bin/list.html", campaign, {"page": shown.get_page(request.GET.get("page"))}
    )


@require_safe
def entry_page(request: HttpRequest, pk: UUID, campaign_id: UUID | None = None) -> HttpResponse:
    (campaign, entries), actor = _entries(request, campaign_id), actor_of(request)
    entry = get_object_or_404(entries, pk=pk)
    held = keys.held_by(entry)
    every = list(dict.fromkeys([*held, *map(edits.key_of, entry.edits)]))
    shown = Paginator(every, ROWS_A_PAGE).get_page(request.GET.get("page"))
    may = actor.has(Role.OBSERVER, campaign_id) if campaign else actor.contributes
    there = Campaign.objects.filter(pk=entry.moved_to) if entry.moved_to else ()
    may = may and all(actor.has(Role.OBSERVER, other.pk) for other in there)
    context = {
        "entry": entry,
        "page": shown,
        "rows": [(r, r._meta.verbose_name, r.bin_entry_id == pk) for r in keys.load(shown)],
        "may_take_back": may and not entry.taken_back_at,
        "divisible": may and len(held) > 1 and entry.kind in taking_back.DIVISIBLE,
        "moved_to": entry.moved_to and actor.campaigns().filter(pk=entry.moved_to).first(),
    }
    return page(request, "bin/entry.html", campaign, context)


def take_back(request: HttpRequest, pk: UUID, campaign_id: UUID | None = None) -> HttpResponse:
    campaign, entries = _entries(request, campaign_id)
    if campaign:
        actor_of(request).require(Role.OBSERVER, campaign.pk)
    entry, wanted = get_object_or_404(entries, pk=pk), set(ticked(request, "only"))
    only = [key for key in keys.held_by(entry) if key[1] in wanted] if wanted else []
    if request.method == "POST" and not only and (wanted or "scope" in request.POST):
        messages.error(request, "Tick the rows that are to come back.")
        return redirect(entry)
    restores = only or entry.kind == BinEntry.Kind.REMOVAL
    ask = Ask(
        title="Restore from the bin" if restores else "Take back",
        lead=f"{entry}.",
        button="Restore" if restores else "Take it back",
        run=lambda order: taking_back.take_back(order, entry, only),
        back=entry.get_absolute_url(),
        chosen=only,
        takes_comment=False,
    )
    return ask_first(request, campaign, ask)


def record_page(
    request: HttpRequest, campaign: Campaign | None, record: Importable, form: type[RecordForm]
) -> HttpResponse:
    """Show a record that lies in the bin: as it was entered, with its history."""
    actor, entry = actor_of(request), record.bin_entry
    assert entry
    shown = not entry.campaign_id or actor.has(Role.VIEWER, entry.campaign_id)
    with staging.with_bin():
        heir = type(record).objects.filter(pk=entry.successors.get(str(record.pk))).first()
        context = {
            "record": record,
            "entry": shown and entry,
            "successor": heir and actor.may_see(heir) and heir,
            "entered": list(form(actor, record).bound_sections()),
            "history": history.entries_of(record, as_written=True),
            "divisible": entry.kind in taking_back.DIVISIBLE,
        }
        return page(request, "bin/record.html", campaign, context)


def file_context(upload: Upload) -> dict[str, object]:
    """Return what the page of an import shows of taking it back."""
    if upload.state not in CARRIED_OUT:
        return {}
    kinds = [model for slug, model in keys.kinds().items() if slug in upload.report.get("new", {})]
    own = (model._base_manager.filter(upload=upload).order_by() for model in kinds)
    ids = {pk for rows in own for pk in rows.values_list("bin_entry", flat=True).distinct()}
    entries = BinEntry.objects.filter(Q(pk__in=ids) | Q(upload=upload), taken_back_at=None)
    return {
        "carried_out": True,
        "tidied": entries.defer("edits", "successors")[:ROWS_A_PAGE],
        "later": Upload.objects.filter(replaces=upload, state=ImportState.STORED).first(),
        "rereadable": replacing.can_be_read_again(upload),
        "movable": any(issubclass(model, Measurement) for model in kinds),
    }
