"""The routes of the report and of blank sheets."""

from uuid import UUID

from django.http import HttpResponse
from django.template.loader import render_to_string
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.views import APIView

from campaigns.documents import Document
from campaigns.models import Campaign
from campaigns.report.campaign import report
from campaigns.report.sheets import sheet
from campaigns.report.views import PAGE, pdf_response, sheet_form, wants_appendix
from campaigns.views.common import actor_of, campaign_of

AS = OpenApiParameter("as", enum=["pdf", "html"], default="pdf")
PRINTED = {(200, "application/pdf"): OpenApiTypes.BINARY, (200, "text/html"): OpenApiTypes.STR}


class Printed(APIView):
    def answer(self, document: Document, campaign: Campaign, what: str) -> HttpResponse:
        match self.request.query_params.get("as", "pdf"):
            case "pdf":
                return pdf_response(document, campaign, what)
            case "html":
                return HttpResponse(render_to_string(PAGE, {"document": document}))
        raise ValidationError({"as": ["Give pdf or html."]})


class ReportView(Printed):
    @extend_schema(
        parameters=[AS, OpenApiParameter("appendix", bool, default=True)], responses=PRINTED
    )
    def get(self, request: Request, pk: UUID) -> HttpResponse:
        """The campaign report."""
        campaign = campaign_of(request, pk)
        document = report(campaign, wants_appendix(request.query_params))
        return self.answer(document, campaign, "report")


class SheetView(Printed):
    @extend_schema(
        parameters=[
            AS,
            *(OpenApiParameter(name, int) for name in ("rows", "blocks")),
            OpenApiParameter("everything", bool),
        ],
        responses=PRINTED,
    )
    def get(self, request: Request, pk: UUID, method: str) -> HttpResponse:
        """A blank sheet of the protocols under the route `method`, with its page's parameters."""
        campaign = campaign_of(request, pk)
        form = sheet_form(campaign, method, request.query_params)
        if not form.is_valid():
            raise ValidationError({name: list(map(str, e)) for name, e in form.errors.items()})
        return self.answer(sheet(actor_of(request), form), campaign, f"{method}-sheet")


urlpatterns = [
    path("campaigns/<uuid:pk>/report/", ReportView.as_view(), name="report"),
    path("campaigns/<uuid:pk>/sheets/<slug:method>/", SheetView.as_view(), name="blank-sheet"),
]
