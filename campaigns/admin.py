"""Django's admin: lists, filters and searches of every model, and the review actions.

It changes nothing by itself, as that would pass by the save path; "View on site" leads to the
record's own page.
"""

from typing import Any

from django.contrib import admin
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from campaigns import models, registry
from campaigns.filters import with_results
from campaigns.records import review
from campaigns.views.common import actor_of
from campaigns.views.reviewing import carry_out, parse_seen


class OwnCampaigns(admin.RelatedFieldListFilter):
    def field_choices(self, field: Any, request: HttpRequest, model_admin: Any) -> list[Any]:
        return list(actor_of(request).campaigns().values_list("pk", "name"))


class ReadOnlyAdmin(admin.ModelAdmin[Any]):
    """Staff see the rows of their own campaigns; `campaign_path` leads there from a row."""

    campaign_path: str | None = "campaign"
    superusers_only = False

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_module_permission(request) and (
            actor_of(request).unrestricted or not self.superusers_only
        )

    def has_module_permission(self, request: HttpRequest) -> bool:
        return request.user.is_active and request.user.is_staff

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    has_delete_permission = has_change_permission

    def view_on_site(self, row: Any) -> str | None:
        return row.get_absolute_url() if hasattr(row, "get_absolute_url") else None

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        rows = with_results(super().get_queryset(request))
        return actor_of(request).visible(rows, self.campaign_path) if self.campaign_path else rows


def _review_action(action: review.Action) -> Any:
    @admin.action(description=f"{action.title} …", permissions=["view"])
    def run(page: ReadOnlyAdmin, request: HttpRequest, rows: QuerySet[Any]) -> HttpResponse | None:
        if "confirmed" in request.POST:
            carry_out(request, action, page.model, parse_seen(request.POST.getlist("seen")))
            return None
        context = {"title": action.title, "action": action, "rows": rows, "opts": page.opts}
        context |= page.admin_site.each_context(request) | {"checkbox": ACTION_CHECKBOX_NAME}
        return render(request, "admin/review.html", context)

    run.__name__ = action.name
    return run


def register(model: type[Model], shown: str, filtered: str, searched: str, **more: Any) -> None:
    """Register a model; the three strings list its columns, filters and searched fields."""
    admin.site.register(
        model,
        ReadOnlyAdmin,
        list_display=["__str__", *shown.split()],
        list_filter=[(f, OwnCampaigns) if f.endswith("campaign") else f for f in filtered.split()],
        search_fields=searched.split(),
        **more,
    )


for resource in registry.resources.values():
    columns, options = "campaign created_at", {}
    choices = "campaign"
    if issubclass(resource.model, models.Measurement):
        extra = "state excluded date" if resource.slug in registry.methods else "excluded date"
        columns, choices = f"campaign {extra}", f"campaign {extra}"
        options["actions"] = [_review_action(a) for a in review.actions_of(resource.model)]
    if resource.model is models.Station:
        columns, choices = f"{columns} provisional", f"{choices} provisional"
    searched = " ".join(resource.filters.searched)
    related = ["campaign", *resource.related]
    register(resource.model, columns, choices, searched, list_select_related=related, **options)

register(
    models.Campaign,
    "office convention ellipsoid state",
    "ellipsoid state",
    "name office",
    campaign_path="pk",
)
register(models.Member, "campaign role", "campaign role", "user__username campaign__name")
register(models.Upload, "campaign state created_at", "campaign state", "file__name")
register(models.BinEntry, "campaign created_at taken_back_at", "campaign kind", "title comment")
register(models.File, "campaign size_bytes", "campaign", "name")
register(
    models.FilePart, "file", "", "file__name", campaign_path="file__campaign", exclude=["data"]
)
register(models.Photo, "campaign media_type", "campaign", "file__name")
register(models.Receipt, "campaign record version", "campaign", "record")
register(models.Job, "campaign queue created_at message", "state queue campaign", "message")
register(models.Trial, "campaign created_at adopted_at", "campaign", "new_convention")
register(models.TrialRow, "trial done", "done", "name", campaign_path="trial__campaign")
register(models.Result, "campaign method status", "campaign", "id")
register(
    models.Reduction,
    "complete warning_count program_version",
    "complete result__campaign",
    "convention fingerprint result__id",
    campaign_path="result__campaign",
)
for of_result, text in ((models.Dependency, "key"), (models.Doubt, "message")):
    register(of_result, "", "result__campaign", text, campaign_path="result__campaign")
register(
    models.Instrument,
    "kind serial_number",
    "kind",
    "code name serial_number",
    campaign_path=None,
    exclude=["keeper", "bin_entry"],
)
register(
    models.Calibration,
    "valid_until certificate withdrawn",
    "withdrawn instrument__kind",
    "instrument__code instrument__name certificate",
    campaign_path=None,
)
register(
    models.CertifiedLength,
    "length_m uncertainty_m withdrawn",
    "withdrawn",
    "baseline",
    campaign_path=None,
    exclude=["result", "reduction"],
)
register(models.DerivedConvention, "title base", "base", "name title", campaign_path=None)

INTERNAL: dict[str, Any] = {"campaign_path": None, "superusers_only": True}
register(models.Link, "campaign user expires_at used", "purpose used", "user__username", **INTERNAL)
register(models.Recipe, "", "", "digest", **INTERNAL)
register(models.Change, "campaign", "campaign", "campaign__name", **INTERNAL)
register(models.Heartbeat, "seen_at", "seen_at", "host", **INTERNAL)
register(models.Program, "", "", "digest", **INTERNAL)
