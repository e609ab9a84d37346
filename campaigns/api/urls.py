"""The routes under /api/v1/."""

from django.urls import include, path
from drf_spectacular.views import SpectacularSwaggerSplitView
from rest_framework.routers import DefaultRouter

from campaigns import registry
from campaigns.api import bin, campaigns, imports, installation, people, photos, resources, trials
from campaigns.api.base import Base
from campaigns.api.describing import SchemaView
from campaigns.api.set_ups import SetUpViewSet

router = DefaultRouter()
router.include_format_suffixes = False
VIEWSETS: dict[str, type[Base]] = {
    "campaigns": campaigns.CampaignViewSet,
    "members": people.MemberViewSet,
    "instruments": installation.InstrumentViewSet,
    "calibrations": installation.CalibrationViewSet,
    "certified-lengths": installation.CertifiedLengthViewSet,
    "conventions": installation.ConventionViewSet,
    "convention-parts": installation.ConventionPartViewSet,
    **{slug: resources.viewset_of(resource) for slug, resource in registry.resources.items()},
    "set-ups": SetUpViewSet,
    "reductions": campaigns.ReductionViewSet,
    "trials": trials.TrialViewSet,
    "imports": imports.ImportViewSet,
    "bin": bin.BinViewSet,
    "photos": photos.PhotoViewSet,
    "jobs": campaigns.JobViewSet,
    "tokens": people.TokenViewSet,
}
for prefix, viewset in VIEWSETS.items():
    router.register(prefix, viewset, basename=prefix)

app_name = "api"
urlpatterns = [
    path("schema/", SchemaView.as_view(), name="schema"),
    path(
        "docs/",
        SpectacularSwaggerSplitView.as_view(
            url_name="api:schema", template_name="api_browser.html"
        ),
        name="docs",
    ),
    path("", include("campaigns.archive.api")),
    path("", include("campaigns.report.api")),
    *router.urls,
]
