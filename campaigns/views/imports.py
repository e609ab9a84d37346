"""Importing a table: upload, preview, store."""

from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect

from campaigns import exporting, importing, registry
from campaigns.errors import Conflict, Invalid
from campaigns.formats import FormatError
from campaigns.models import Role, Upload
from campaigns.shared_tables import all_tables
from campaigns.views.common import actor_of, campaign_of, page

ROWS_SHOWN = 200


def upload(request: HttpRequest, campaign_id: UUID) -> HttpResponse:
    campaign, tables = campaign_of(request, campaign_id), all_tables()
    slug = request.POST.get("table") or request.GET.get("table", "")
    context = {"tables": tables, "chosen": slug, "error": ""}
    if request.method == "POST":
        actor_of(request).require(Role.OBSERVER, campaign.pk)
        file = request.FILES.get("file")
        if file is None or slug not in tables:
            context["error"] = "Choose what the table holds, and a file."
        else:
            data = file.read(importing.LARGEST_FILE + 1)
            kept = importing.keep(actor_of(request), campaign, slug, file.name or "table", data)
            return redirect("import-preview", campaign.pk, kept.pk)
    return page(
        request, "campaign/import.html", campaign, context, 400 if context["error"] else 200
    )


def preview(request: HttpRequest, campaign_id: UUID, pk: UUID) -> HttpResponse:
    campaign, actor = campaign_of(request, campaign_id), actor_of(request)
    kept = get_object_or_404(Upload, campaign=campaign, pk=pk, imported=False)
    table, data = all_tables()[kept.table], bytes(kept.data)
    context = {"upload": kept, "table": table}
    try:
        if request.method == "POST":
            plan = importing.import_table(actor, campaign, kept.table, kept.name, data)
        else:
            plan = importing.preview(actor, campaign, table, data)
    except (FormatError, Invalid, Conflict) as error:
        return page(request, "campaign/preview.html", campaign, context | {"error": error}, 400)
    if request.method == "POST" and not plan.refused:
        kept.delete()
        messages.success(request, f"Imported from {kept.name}: {len(plan.new)} new.")
        if kept.table in registry.resources:
            return redirect(f"{kept.table}-list", campaign.pk)
        return redirect(kept.table)
    worst_first = sorted(plan.rows, key=lambda row: (not row.errors, not row.warnings))
    context |= {"plan": plan, "rows": worst_first[:ROWS_SHOWN]}
    return page(request, "campaign/preview.html", campaign, context)


def template(request: HttpRequest, slug: str) -> HttpResponseBase:
    if (table := all_tables().get(slug)) is None:
        raise Http404
    return exporting.csv_response(iter([table.blank_header()]), f"{slug} template")
