"""The work of an import's job: read the file, check it, and store it if it is valid."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import IO, Any

from django.db import transaction

from campaigns import jobs, registry
from campaigns.errors import Conflict, Forbidden, Invalid
from campaigns.formats import FormatError
from campaigns.formats.dialogue import LEAVE_OUT, Dialogue, Unanswered
from campaigns.importing import discarding, omissions, replacing, resending, versions
from campaigns.importing.checking import Checker
from campaigns.importing.earlier_values import IMPORTED
from campaigns.importing.naming import AskingNames
from campaigns.importing.report import Report
from campaigns.importing.sources import TABLE, read_any
from campaigns.importing.survey_context import INSTRUMENT, SAID_OF, still_valid
from campaigns.jobs import analyze, invalidation, priority
from campaigns.models import ImportState, Instrument, Job, JobState, Record, Role, Upload, staging
from campaigns.models.bulk import batches
from campaigns.records.permissions import Actor
from campaigns.records.save import locked_rows, save_all
from campaigns.removal.edits import Edit, noted
from campaigns.tables.point_lists import is_outdated
from campaigns.tables.rows import Row

MEANWHILE = "Somebody stored or changed one of these records meanwhile. Check the file again."


def _remembered(upload: Upload) -> dict[str, str]:
    """Return the answers of earlier imports: this user's on columns, and all of this campaign."""
    stored = Upload.objects.filter(state=ImportState.STORED).values_list("kept_answers", flat=True)
    own = stored.filter(user=upload.user_id)[:100] if upload.user_id else []
    found = {k: v for kept in list(own)[::-1] for k, v in kept.items() if k.startswith("column:")}
    for kept in list(stored.filter(campaign=upload.campaign_id)[:100])[::-1]:
        found |= kept
    return {key: answer for key, answer in found.items() if not is_outdated(key, answer)}


def _kind(row: Row) -> str:
    resource = registry.resource_of(type(row.record))
    assert resource or isinstance(row.record, Instrument)
    return resource.slug if resource else "instruments"


def _batches(
    upload: Upload, file: IO[bytes], dialogue: Dialogue, report: Report
) -> Iterator[tuple[list[Row], int]]:
    """Return each batch, after the stations that it adds, with the progress that it completes."""
    if replacing.is_repeat(upload, dialogue):
        return
    names = AskingNames(upload.campaign, dialogue)
    reading, done = read_any(file, upload.campaign, names, dialogue, report), 0
    for rows in reading.batches:
        done += len(rows)
        added, names.added = names.added, []
        for batch in (*map(list, batches(added)), rows):
            if batch:
                yield batch, min(99, 100 * done // max(reading.size, 1))


def _reason(upload: Upload) -> str:
    return f"{IMPORTED} {upload}"


def _go_through(
    upload: Upload, dialogue: Dialogue, report: Report, hold: Callable[[], None], storing: bool
) -> list[Record]:
    """Return the edits of stored records, which are checked and not yet saved."""
    actor = Actor(upload.user)
    actor.require(Role.OBSERVER, upload.campaign_id)
    checker = Checker(actor, upload.campaign, _reason(upload) if storing else "", hold, dialogue)
    checker.replaced = upload.replaces_id
    checker.corrections.follow(upload, storing)
    with upload.file.open() as file, omissions.accounted(dialogue, report):
        for rows, percent in _batches(upload, file, dialogue, report):
            checker.storing &= not report.refused
            checker.from_table = report.format.startswith(TABLE)
            report.add(checker.take(rows), _kind(rows[0]))
            analyze.refresh()
            priority.wait()
            hold()
            Upload.objects.filter(pk=upload.pk).update(progress_percent=percent)
        for rows in checker.waited():
            report.add(rows, _kind(rows[0]))
            hold()
        versions.compare(upload, dialogue, report, storing)
    report.replacements = checker.corrections.fingerprints
    checker.whole_file.conclude(dialogue)
    dialogue.insist()
    checker.corrections.require_previewed()
    return checker.edits


def _faults(upload: Upload, dialogue: Dialogue, hold: Callable[[], None]) -> dict[int, str]:
    """Return why lines are left out: as the last preview has it, or else by checking them."""
    found = omissions.reasons(upload.report)
    if dialogue.unwanted - found.keys():
        whole, report = Dialogue({**dialogue.answers, LEAVE_OUT: ""}), Report()
        whole.earlier = dialogue.earlier
        with suppress(FormatError):
            _go_through(upload, whole, report, hold, storing=False)
        found = omissions.reasons(report.as_json(whole)) | found
    return found


def run(upload: Upload, job: Job | None = None) -> None:
    """Check or store an import, as its state says. Safe to run again after any interruption."""

    def hold() -> None:
        if job:
            jobs.renew(job)

    discarding.discard(upload, hold)
    inherited = resending.inherit(upload)
    earlier = _remembered(upload) | replacing.first_answers(upload)
    remembered = still_valid(earlier, upload.answers)
    dialogue, report = Dialogue(remembered | upload.answers, names_keys=False), Report()
    dialogue.earlier = remembered.keys() - upload.answers.keys()
    edits: list[Record] = []
    faults: dict[int, str] = {}
    try:
        with replacing.without_first_reading(upload, dialogue), staging.staging(upload.pk):
            faults = _faults(upload, dialogue, hold)
            edits = _go_through(upload, dialogue, report, hold, upload.state == ImportState.STORING)
    except Unanswered as error:
        report.error = f"Answer first: {error}"
    except (FormatError, Forbidden) as error:
        report.error = str(error)
    except Conflict:
        report.error = MEANWHILE
    omissions.explain(report, faults)
    dialogue.notices += [inherited] * bool(inherited)
    for key, question in dialogue.asked.items():
        if key in dialogue.earlier and question.answer and question.answer == remembered[key]:
            meaning = question.options.get(question.answer, question.answer)
            dialogue.tell(f"As in an earlier import: {question.text} – {meaning}")
    try:
        finish(upload, dialogue, report, job, edits)
    except (Conflict, Forbidden, Invalid) as error:
        upload.refresh_from_db()
        report.error = str(error) if isinstance(error, Forbidden) else MEANWHILE
        finish(upload, dialogue, report, job)


def _save_edits(upload: Upload, records: Sequence[Any]) -> list[Edit]:
    """Return them as noted, so that undoing the import can take them back."""
    found: list[Edit] = []
    kinds = dict.fromkeys(map(type, records))
    groups: list[list[Any]] = [[r for r in records if type(r) is kind] for kind in kinds]
    for some in (some for group in groups for some in batches(group)):
        stored = locked_rows(type(some[0]), [record.pk for record in some])
        save_all(Actor(upload.user), some, reason=_reason(upload))
        found += noted((stored[record.pk], record) for record in some)
    return found


def finish(
    upload: Upload,
    dialogue: Dialogue,
    report: Report,
    job: Job | None,
    edits: Sequence[Record] = (),
) -> None:
    """Show all that was stored at once and save the edits with it, or else take it back."""
    stored = upload.state == ImportState.STORING and not report.error and not report.refused
    if not stored:
        discarding.discard(upload, lambda: jobs.renew(job) if job else None)
        replacing.bring_first_back(upload)
    upload.state = ImportState.STORED if stored else ImportState.CHECKED
    upload.report, upload.progress_percent = report.as_json(dialogue), 100
    upload.kept_answers = {
        key: q.answer for key, q in dialogue.asked.items() if q.remembered and q.answer is not None
    }
    if INSTRUMENT in upload.kept_answers:
        upload.kept_answers[SAID_OF] = report.format
    with transaction.atomic():
        if job:
            failure = report.error or (f"{report.refused} rows are refused." * bool(report.refused))
            jobs.finish(job, JobState.FAILED if failure else JobState.DONE, failure)
        if upload.replaces_id:
            Upload.objects.filter(pk=upload.replaces_id).update(state=ImportState.UNDONE)
        upload.edits = _save_edits(upload, edits if stored else ())
        upload.save()
        jobs.release(upload.pk)
        transaction.on_commit(invalidation.settle, robust=True)


def run_job(job: Job) -> None:
    assert job.upload
    run(job.upload, job)


def give_up(job: Job, message: str) -> None:
    """End an import whose job cannot be done."""
    assert job.upload
    job.upload.refresh_from_db()
    finish(job.upload, Dialogue(), Report(error=f"Nothing was stored. {message}"), job)
