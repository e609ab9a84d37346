"""The pages and PDFs of the report and of blank sheets."""

from collections.abc import Mapping
from typing import Any
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path, reverse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.views.decorators.http import require_safe

from campaigns import registry
from campaigns.documents import Document
from campaigns.models import Campaign
from campaigns.report.campaign import report
from campaigns.report.sheets import SheetForm, sheet
from campaigns.views.common import actor_of, campaign_of

PAGE = "report/document.html"


def pdf_response(document: Document, campaign: Campaign, what: str) -> HttpResponse:
    # Imported late: the fonts would add half a second to every command.
    from campaigns.documents.pdf import written

    words = (slugify(campaign.name, allow_unicode=True)[:60], what, document.stamp and "draft")
    disposition = content_disposition_header(True, f"{'-'.join(filter(None, words))}.pdf")
    headers = {"Content-Type": "application/pdf", "Content-Disposition": disposition}
    return HttpResponse(written(document), headers=headers)


def wants_appendix(query: Mapping[str, Any]) -> bool:
    return query.get("appendix") not in ("no", "false", "0")


def sheet_form(campaign: Campaign, slug: str, query: Mapping[str, Any]) -> SheetForm:
    if (method := registry.methods.get(slug)) is None:
        raise Http404
    return (method.sheet_form or SheetForm)(method, campaign, query)


@require_safe
def report_page(request: HttpRequest, campaign_id: UUID, as_pdf: bool = False) -> HttpResponse:
    campaign = campaign_of(request, campaign_id)
    document = report(campaign, wants_appendix(request.GET))
    if as_pdf:
        return pdf_response(document, campaign, "report")
    links = {"back": campaign.get_absolute_url(), "pdf": reverse("report-pdf", args=[campaign.pk])}
    whole = wants_appendix(request.GET)
    other = ("Without the appendix", "?appendix=no") if whole else ("With the appendix", "?")
    return render(request, PAGE, {"document": document, "other": other, **links})


@require_safe
def sheet_page(
    request: HttpRequest, campaign_id: UUID, slug: str, as_pdf: bool = False
) -> HttpResponse:
    campaign = campaign_of(request, campaign_id)
    form = sheet_form(campaign, slug, request.GET)
    context: dict[str, Any] = {"form": form, "back": reverse(f"{slug}-list", args=[campaign.pk])}
    context["page"] = reverse("blank-sheet", args=[campaign.pk, slug])
    if not form.is_valid():
        return render(request, PAGE, context, status=400)
    document = sheet(actor_of(request), form)
    if as_pdf:
        return pdf_response(document, campaign, f"{slug}-sheet")
    context["pdf"] = reverse("blank-sheet-pdf", args=[campaign.pk, slug])
    return render(request, PAGE, context | {"document": document})


CAMPAIGN, AS_PDF = "campaigns/<uuid:campaign_id>", {"as_pdf": True}
urlpatterns = [
    path(f"{CAMPAIGN}/report/", report_page, name="report"),
    path(f"{CAMPAIGN}/report.pdf", report_page, AS_PDF, "report-pdf"),
    path(f"{CAMPAIGN}/sheets/<slug:slug>/", sheet_page, name="blank-sheet"),
    path(f"{CAMPAIGN}/sheets/<slug:slug>.pdf", sheet_page, AS_PDF, "blank-sheet-pdf"),
]
