"""A file that comes again: it adds nothing, or is read beside its first reading, or replaces that.

The preview of a replacement overlooks the first reading. Storing undoes that reading first, and
brings it back if the new one is not stored after all.
"""

from contextlib import AbstractContextManager, nullcontext

from django.db import transaction

from campaigns.errors import Conflict
from campaigns.formats import FormatError
from campaigns.formats.dialogue import LEAVE_OUT, Dialogue
from campaigns.importing import undoing, uploads, versions
from campaigns.importing.sources import POINT_LIST
from campaigns.importing.undoing import REPLACED, UNDID
from campaigns.models import BinEntry, ImportState, Measurement, Role, Upload, staging
from campaigns.models.files import CARRIED_OUT
from campaigns.records.permissions import Actor
from campaigns.removal import edits, keys, restoring
from campaigns.removal.act import Act, Order
from campaigns.removal.outcome import Outcome
from campaigns.removal.removing import described

AGAIN, REPLACE = "again", "replace"
# How the answers start that name lines, or say what is to be done with one reading's rows.
OF_ONE_VERSION = (
    *(AGAIN, versions.EARLIER, LEAVE_OUT, "header_line", "setup:", "target:"),
    *("corrected_rows", "edited_rows", "similar_rows", "removed_rows"),
)
OPTIONS = {
    "no": "Add nothing",
    REPLACE: "Replace that reading with this one",
    "yes": "Read it beside that one, though readings may then be stored twice",
}


def _first_reading(upload: Upload) -> Upload | None:
    return upload.replaces or next(iter(upload.stored_twins()), None)


def _replaced(upload: Upload) -> Upload | None:
    """Return the reading of this file, or of an earlier version, that it is to replace."""
    same = _first_reading(upload) if upload.answers.get(AGAIN) == REPLACE else None
    return same or versions.chosen(upload)


def _answers_of(upload: Upload) -> dict[str, str]:
    given = {q["key"]: q["answer"] for q in upload.report.get("questions", ()) if q["answer"]}
    own = (AGAIN, versions.EARLIER)
    return {key: answer for key, answer in (given | upload.answers).items() if key not in own}


def first_answers(upload: Upload) -> dict[str, str]:
    """Return what was said of the whole file that this one replaces."""
    first, seen = _replaced(upload), {upload.pk}
    answers: dict[str, str] = {}
    while first and first.pk not in seen:
        seen.add(first.pk)
        answers = first.kept_answers | first.answers | answers
        first = first.replaces
    return {key: text for key, text in answers.items() if not key.startswith(OF_ONE_VERSION)}


def _taken_away(upload: Upload, *acts: str) -> list[keys.Key]:
    """Return what such acts have taken of the other readings of its file."""
    same = Upload.objects.filter(campaign=upload.campaign_id, file__sha256=upload.file.sha256)
    others = list(same.filter(state__in=CARRIED_OUT).exclude(pk=upload.pk).only("pk"))
    kinds = (m for m in keys.kinds().values() if others and issubclass(m, Measurement))
    return keys.where(upload.campaign_id, kinds, upload__in=others, bin_entry__kind__in=acts)


def _tell_of_removed(upload: Upload, dialogue: Dialogue) -> None:
    """Under other answers, a row that somebody took away is not known again."""
    if gone := _taken_away(upload, BinEntry.Kind.REMOVAL, BinEntry.Kind.MOVE):
        dialogue.tell(
            f"Of an earlier reading of this file, somebody has removed or moved {described(gone)}. "
            "A row that your answers change is not recognised, and is imported again."
        )


def is_repeat(upload: Upload, dialogue: Dialogue) -> bool:
    """Other answers make other records of the same readings, so ask before reading them twice."""
    _tell_of_removed(upload, dialogue)
    if version := versions.chosen(upload):
        versions.ask(dialogue, version)
        return False
    if (first := _first_reading(upload)) is None:
        return False
    told = f"This file was imported on {first.created_at:%Y-%m-%d}, as {first}."
    options, default = OPTIONS, "no"
    # Stations are known by their codes, and an old list takes back what a newer one replaced.
    if first.report.get("format") == POINT_LIST:
        options, default = {"yes": "Compare it with the stations", REPLACE: OPTIONS[REPLACE]}, "yes"
    if dialogue.ask(AGAIN, f"{told} What is to be done?", options, default=default) in (
        "yes",
        REPLACE,
    ):
        return False
    dialogue.tell(f"{told} Nothing is added.")
    return True


def _require_all_gone(act: Act, upload: Upload, words: str) -> None:
    if any(issubclass(model, Measurement) for model, _ in undoing.made_by(upload)):
        raise Conflict(f"{words} {act.outcome.why_left(act.actor)}")


def _take_out(first: Upload, upload: Upload, preview: bool) -> Outcome:
    act = Act(Order(Actor(upload.user), preview), upload.campaign_id, BinEntry.Kind.IMPORT)
    act.name(f"{REPLACED} {first} by a new reading")

    def work() -> None:
        act.actor.require(Role.OBSERVER, upload.campaign_id)
        act.edit(edits.repointed(undoing.naming_it(first), {first.pk: upload.pk}))
        undoing.take_out(act, first)
        _require_all_gone(act, first, "The first reading cannot be replaced.")
        Upload.objects.filter(pk=upload.pk).update(replaces=first)

    try:
        return act.run(work, but=upload)
    except Conflict as conflict:
        raise FormatError(str(conflict)) from None


def without_first_reading(upload: Upload, dialogue: Dialogue) -> AbstractContextManager[None]:
    """Take the first reading out of the way, if this one is to replace it."""
    if (first := _replaced(upload)) is None:
        return nullcontext()
    upload.replaces, preview = first, upload.state != ImportState.STORING
    if first.state != ImportState.STORED:
        return nullcontext()
    outcome = _take_out(first, upload, preview)
    if gone := dict(outcome.lines).get("removed"):
        dialogue.tell(f"This replaces the first reading, and puts in the bin: {gone}.")
    if first.edits:
        dialogue.tell("What the first reading has changed is put back, and this one then applies.")
    staying = [pk for _, pk in outcome.kept]
    return staging.overlooking(first.pk, staying) if preview else nullcontext()


def bring_first_back(upload: Upload) -> None:
    """Take back what `without_first_reading` has done, as the new reading is not stored."""
    first, upload.replaces = upload.replaces, None
    entries = BinEntry.objects.filter(upload=first, title__startswith=REPLACED)
    if upload.state == ImportState.STORING and first and (entry := entries.first()):
        act = Act(Order(Actor(None)), upload.campaign_id, entry.kind)
        act.name("Restored, as the new reading was not stored")
        if not entry.taken_back_at:
            act.run(lambda: restoring.take_back(act, entry), but=upload)


def make_way(act: Act, first: Upload) -> None:
    """Undo the reading that has replaced one which is to come back."""
    if moved := _taken_away(first, BinEntry.Kind.MOVE):
        act.outcome.tell(
            f"Of another reading of this file, somebody has moved {described(moved)} to another "
            "campaign. Those readings are then stored twice."
        )
    for later in Upload.objects.filter(replaces=first, state=ImportState.STORED):
        other = act.within(later.campaign, BinEntry.Kind.IMPORT)
        other.name(f"{UNDID} {later}, for its earlier reading")
        other.edit(edits.repointed(undoing.naming_it(later), {later.pk: first.pk}))
        undoing.take_out(other, later)
        _require_all_gone(other, later, "The later reading of the file has to stay.")
        # The stations that other work names serve either reading.
        act.outcome.kept.clear()
        other.entry.save()
        # The two change places, so that all readings of the file stay tied together.
        later.replaces_id, later.state = first.replaces_id, ImportState.UNDONE
        later.save(update_fields=["replaces", "state"])
        Upload.objects.filter(pk=first.pk).update(replaces=later)


def can_be_read_again(upload: Upload) -> bool:
    return upload.state in CARRIED_OUT and bool(upload.report.get("format"))


@transaction.atomic
def read_again(actor: Actor, first: Upload) -> Upload:
    """Return a new preview of a stored file, which starts from its answers and replaces it."""
    actor.require(Role.OBSERVER, first.campaign_id)
    first.refresh_from_db(from_queryset=Upload.objects.select_for_update(no_key=True))
    if not can_be_read_again(first):
        raise Conflict("Only a table or an instrument's file that was stored is read again.")
    previews = Upload.objects.filter(campaign=first.campaign_id, user=actor.user)
    previews = previews.filter(file__sha256=first.file.sha256, answers__again=REPLACE)
    for waiting in previews.exclude(state__in=CARRIED_OUT):
        if waiting.answers.get("sheet") == first.answers.get("sheet"):
            return waiting
    upload = Upload.objects.create(
        campaign=first.campaign,
        file=first.file.copy_for(first.campaign_id),
        user=actor.user,
        state=ImportState.CHECKED,
    )
    uploads.start(actor, upload, _answers_of(first) | {AGAIN: REPLACE}, store=False)
    return upload
