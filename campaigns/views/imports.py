"""Importing a file: upload, preview with its questions, progress, and the file itself."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_safe

from campaigns import jobs, registry
from campaigns.errors import Conflict
from campaigns.formats import FormatError, lines
from campaigns.formats.dialogue import LEAVE_OUT
from campaigns.formats.heading import HEADER_LINE
from campaigns.forms.total_station import NewTotalStationForm
from campaigns.importing import resending, uploads
from campaigns.importing.survey_context import INSTRUMENT
from campaigns.models import Campaign, ImportState, Instrument, Role, Upload
from campaigns.models.instrument import TOTAL_STATION
from campaigns.tables.choices import LEFT_OUT
from campaigns.tables.downloads import file_response
from campaigns.tables.shared import all_tables
from campaigns.views import bin
from campaigns.views.common import actor_of, campaign_of, page, station_codes
from campaigns.views.set_ups import file_context

ROWS_A_PAGE, IMPORTS_A_PAGE = 50, 25
COLUMNS_SHOWN = 20
ANSWER = "answer:"


def import_list(request: HttpRequest, campaign_id: UUID) -> HttpResponse:
    campaign, actor, error = campaign_of(request, campaign_id), actor_of(request), ""
    if request.method == "POST":
        try:
            if (file := request.FILES.get("file")) is None:
                raise FormatError("Choose a file.")
            upload = uploads.keep(actor, campaign, file.name or "file", file)
            uploads.start(actor, upload, {}, store=False)
            return redirect(upload)
        except FormatError as refusal:
            error = str(refusal)
    earlier = Upload.objects.filter(campaign=campaign).select_related("file", "user")
    context = {
        "tables": all_tables(),
        "error": error,
        "page": Paginator(earlier.defer("report"), IMPORTS_A_PAGE).get_page(
            request.GET.get("page")
        ),
    }
    return page(request, "campaign/imports.html", campaign, context, 400 if error else 200)


def _changed_answers(request: HttpRequest, upload: Upload) -> dict[str, str]:
    """Return the answers that differ from those under which the preview was made."""
    changed = {}
    for question in upload.report.get("questions", ()):
        answer = request.POST.get(ANSWER + question["key"], "").replace("\x00", "").strip()[:200]
        possible = [option["value"] for option in question["options"]] or [answer]
        given = ANSWER + question["key"] in request.POST and answer in possible
        if given and answer != question["answer"]:
            changed[question["key"]] = answer
    return changed


def _changed_omissions(request: HttpRequest, upload: Upload) -> dict[str, str]:
    """Return the lines to leave out, if the ticks have changed them."""
    ticked = request.POST.getlist(LEAVE_OUT)
    ticked += [upload.report.get("refused_lines", "")] * ("leave_out_refused" in request.POST)
    try:
        before = lines.parsed(upload.answers.get(LEAVE_OUT, ""))
        back = lines.parsed(",".join(request.POST.getlist("take_back")))
        after = set() if "take_back_all" in request.POST else before - back
        after |= lines.parsed(",".join(ticked))
    except FormatError:
        return {LEAVE_OUT: ""}
    return {LEAVE_OUT: lines.spelled(after)} if after != before else {}


def _new_records(campaign: Campaign, upload: Upload) -> list[dict[str, Any]]:
    found = []
    for slug, count in upload.report.get("new", {}).items():
        resource = registry.resources.get(slug)
        url = reverse(f"{slug}-list", args=[campaign.pk]) if resource else reverse(slug)
        title = resource.title if resource else slug.capitalize()
        found.append({"title": title, "count": count, "url": f"{url}?imported_with={upload.pk}"})
    return sorted(found, key=lambda kind: kind["title"])


def _column_context(questions: list[dict[str, Any]]) -> dict[str, Any]:
    """The columns of a table stand in a list of their own, which a long one folds away."""
    columns = [q | {"is_doubted": q["text"].endswith("?")} for q in questions if q.get("column")]
    return {
        "column_questions": columns,
        "columns_used": sum(q["answer"] not in (None, *LEFT_OUT) for q in columns),
        "columns_open": len(columns) <= COLUMNS_SHOWN or any(q["is_doubted"] for q in columns),
    }


def _corrected(request: HttpRequest, upload: Upload) -> HttpResponse:
    file = request.FILES["corrected"]
    assert not isinstance(file, list)
    try:
        return redirect(resending.send(actor_of(request), upload, file.name or "file", file))
    except FormatError as refusal:
        messages.warning(request, str(refusal))
        return redirect(upload)


def import_page(request: HttpRequest, campaign_id: UUID, pk: UUID) -> HttpResponse:
    campaign = campaign_of(request, campaign_id)
    upload = get_object_or_404(Upload, campaign=campaign, pk=pk)
    if "corrected" in request.FILES:
        return _corrected(request, upload)
    actor = actor_of(request)
    if "discard" in request.POST and uploads.discard(actor, upload):
        messages.success(request, f"The preview of {upload} is discarded.")
        return redirect("imports", campaign.pk)
    new = NewTotalStationForm(actor, campaign, request.POST)
    if upload.state == ImportState.CHECKED:
        new.store()
    if request.method == "POST" and not new.refused:
        changed = _changed_answers(request, upload)
        # The numbers of one sheet's lines mean nothing in another.
        changed |= {LEAVE_OUT: ""} if "sheet" in changed else _changed_omissions(request, upload)
        if "sheet" in changed and HEADER_LINE in upload.answers | changed:
            changed[HEADER_LINE] = ""
        changed |= {INSTRUMENT: new.stored.code} if new.stored else {}
        # Nothing is stored that the user has not seen in a preview.
        store = "store" in request.POST and not changed
        try:
            uploads.start(actor, upload, changed, store)
        except Conflict as conflict:
            messages.warning(request, str(conflict))
        if "store" in request.POST and changed:
            messages.warning(request, "An answer has changed, so look at the new preview first.")
        return redirect(upload)
    report = upload.findings or {}
    # A refused instrument leaves the other answers as they were typed.
    typed = _changed_answers(request, upload)
    questions = [
        q | {"answer": typed.get(q["key"], q["answer"])} for q in report.get("questions", [])
    ]
    own = [q for q in questions if not (q["key"].startswith("station:") or q.get("column"))]
    rare = [q for q in own if q.get("rare") and q["answer"] == ""]
    alone = any(q["key"] == INSTRUMENT and len(q["options"]) == 1 for q in own)
    # Until a total station is named, an office's two-part instruments show. Not an example's.
    halves = Instrument.objects.filter(kind__in=TOTAL_STATION.parts, created_by__isnull=False)
    context = {
        "upload": upload,
        "report": report,
        "open": upload.state == ImportState.CHECKED and actor.has(Role.OBSERVER, campaign.pk),
        "new_records": _new_records(campaign, upload),
        "questions": [q for q in own if q not in rare],
        "rare_questions": rare,
        "new_instrument": new,
        "first_instrument": alone,
        "in_two": any(q["key"] == INSTRUMENT and not q["answer"] for q in own) and halves.exists(),
        "station_questions": [q for q in questions if q["key"].startswith("station:")],
        "codes": station_codes(campaign),
        "page": Paginator(report.get("rows", []), ROWS_A_PAGE).get_page(request.GET.get("page")),
        "held_up": upload.busy and jobs.held_up(),
        **_column_context(questions),
        **file_context(request, upload),
        **bin.file_context(upload),
    }
    return page(request, "campaign/import.html", campaign, context, 400 if new.refused else 200)


@require_safe
def original(request: HttpRequest, campaign_id: UUID, pk: UUID) -> HttpResponseBase:
    campaign = campaign_of(request, campaign_id)
    return file_response(get_object_or_404(Upload, campaign=campaign, pk=pk).file)
