"""The pages' addresses. Each registered resource gets the same set."""

from django.contrib.auth.views import LogoutView
from django.urls import URLPattern, URLResolver, include, path

from campaigns import registry
from campaigns.models import Calibration, CampaignState, CertifiedLength, Measurement
from campaigns.views import (
    accounts,
    bin,
    campaigns,
    closing,
    entering,
    imports,
    installation,
    lists,
    offline,
    photos,
    records,
    reviewing,
    set_ups,
    sides,
    templates,
    tidying,
    tracing,
    trials,
)
from campaigns.views.outbox import receive


def _pages_of(resource: registry.Resource) -> URLResolver:
    slug, given = resource.slug, {"resource": resource}
    pages: list[URLPattern] = [
        path("", lists.record_list, given, f"{slug}-list"),
        path("new/", entering.enter, given, f"{slug}-new"),
        path("receive/", receive, given, f"{slug}-receive"),
        path("<uuid:pk>/", records.detail, given, slug),
        path("<uuid:pk>/edit/", entering.enter, given, f"{slug}-edit"),
    ]
    if issubclass(resource.model, Measurement):
        pages.append(path("review/", reviewing.act, given, f"{slug}-review"))
    if isinstance(resource, registry.Method) and resource.plots:
        pages.append(path("<uuid:pk>/<slug:name>.svg", records.plot, given, f"{slug}-plot"))
    if isinstance(resource, registry.Method):
        pages.append(path("<uuid:pk>/photos/", photos.change, given, f"{slug}-photos"))
    if resource.table:
        pages.append(path("download.<slug:ending>", lists.download, given, f"{slug}-download"))
    return path(f"{slug}/", include(pages))


in_campaign: list[URLPattern | URLResolver] = [
    path("", campaigns.overview, name="campaign"),
    path("settings/", campaigns.campaign_settings, name="campaign-settings"),
    path("close/", closing.end, {"state": CampaignState.CLOSED}, "campaign-close"),
    path("remove/", closing.end, {"state": CampaignState.REMOVED}, "campaign-remove"),
    path("reopen/", closing.reopen, name="campaign-reopen"),
    path("bin/", bin.entry_list, name="bin"),
    path("bin/<uuid:pk>/", bin.entry_page, name="bin-entry"),
    path("bin/<uuid:pk>/take-back/", bin.take_back, name="bin-take-back"),
    path("<slug:subject>/remove/", tidying.remove, name="remove"),
    path("<slug:subject>/move/", tidying.move, name="move"),
    path("<slug:subject>/change/", tidying.change, name="change"),
    path("stations.svg", campaigns.station_plot, name="station-plot"),
    path("kit/", offline.kit, name="kit"),
    path("photos/<uuid:pk>/", photos.show, name="photo"),
    path("members/", accounts.members, name="members"),
    path("imports/", imports.import_list, name="imports"),
    path("imports/<uuid:pk>/", imports.import_page, name="import"),
    path("imports/<uuid:pk>/file/", imports.original, name="import-file"),
    path("imports/<uuid:pk>/undo/", tidying.undo_import, name="import-undo"),
    path("imports/<uuid:pk>/read-again/", tidying.read_again, name="import-read-again"),
    path("imports/<uuid:pk>/review/", set_ups.review_file, name="import-review"),
    path("imports/<uuid:pk>/correct/", set_ups.correct, {"of_file": True}, "import-correct"),
    path("imports/<uuid:pk>/take-back/", set_ups.take_back, {"of_file": True}, "import-take-back"),
    path("set-ups/", set_ups.set_up_list, name="set-ups"),
    path("set-ups/new/", set_ups.new_set_up, name="set-up-new"),
    path("set-ups/<uuid:pk>/", set_ups.set_up_page, name="set-up"),
    path("set-ups/<uuid:pk>/correct/", set_ups.correct, name="set-up-correct"),
    path("set-ups/<uuid:pk>/take-back/", set_ups.take_back, name="set-up-take-back"),
    path("set-ups/<uuid:pk>/review/", set_ups.review_set_up, name="set-up-review"),
    path("sides/", sides.side_list, name="sides"),
    path("sides/download.<slug:ending>", sides.download, name="sides-download"),
    path("sides/<slug:key>/", sides.side_page, name="side"),
    path("sides/<slug:key>/plot.svg", sides.side_plot, name="side-plot"),
    path("anew/", trials.trial_list, name="trials"),
    path("anew/<uuid:pk>/", trials.trial_page, name="trial"),
    path("anew/<uuid:pk>/plot.svg", trials.trial_plot, name="trial-plot"),
    path("trace/<uuid:pk>/", tracing.trace, name="trace"),
    *map(_pages_of, registry.resources.values()),
]

CALIBRATIONS = "instruments/<uuid:instrument_id>/calibrations"
urlpatterns = [
    path("", campaigns.campaign_list, name="campaigns"),
    path("sign-in/", accounts.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("offline/", offline.offline_page, name="offline"),
    path("service-worker.js", offline.service_worker, name="service-worker"),
    path("account/", accounts.account, name="account"),
    path("link/<slug:token>/", accounts.follow_link, name="link"),
    path("campaigns/new/", campaigns.new_campaign, name="campaign-new"),
    path("campaigns/<uuid:campaign_id>/", include(in_campaign)),
    *(path("", include(r.pages)) for r in registry.resources.values() if r.pages),
    path("", include("campaigns.archive.views")),
    path("", include("campaigns.report.views")),
    path("templates/<slug:slug>.<slug:ending>", templates.template, name="table-template"),
    path("instruments/", installation.instrument_list, name="instruments"),
    path(
        "instruments/download.<slug:ending>",
        installation.instrument_download,
        name="instruments-download",
    ),
    path("instruments/remove/", tidying.remove_instruments, name="instruments-remove"),
    path("instruments/bin/", bin.entry_list, name="instruments-bin"),
    path("instruments/bin/<uuid:pk>/", bin.entry_page, name="instruments-bin-entry"),
    path("instruments/bin/<uuid:pk>/take-back/", bin.take_back, name="instruments-bin-take-back"),
    path("instruments/<uuid:pk>/retire/", closing.retire, name="instrument-retire"),
    path("instruments/new/<slug:kind>/", installation.new_instrument, name="instrument-new"),
    path("instruments/<uuid:pk>/", installation.instrument_page, name="instrument"),
    path("instruments/<uuid:pk>/edit/", installation.edit_instrument, name="instrument-edit"),
    path(f"{CALIBRATIONS}/new/", installation.calibrate, name="calibration-new"),
    path(f"{CALIBRATIONS}/<uuid:pk>/", installation.calibrate, name="calibration-edit"),
    path("lengths/", installation.length_list, name="certified-lengths"),
    path("lengths/<uuid:pk>/", installation.length_page, name="certified-length"),
    path("lengths/<uuid:pk>/uses/", tracing.uses, {"model": CertifiedLength}, "length-uses"),
    path("calibrations/<uuid:pk>/uses/", tracing.uses, {"model": Calibration}, "calibration-uses"),
    path("conventions/", installation.convention_list, name="conventions"),
    path("conventions/<slug:name>/", installation.convention_page, name="convention"),
    path("conventions/<slug:name>/derive/", installation.derive_convention, name="convention-new"),
]
