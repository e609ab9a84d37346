"""Every route, with valid requests, as everybody who should and should not get through."""

import pytest
from django.urls import include, path

from campaigns import registry
from campaigns.models import Calibration, CertifiedLength, MetReading, Photo, Result
from campaigns.records.permissions import Actor
from geodesy_site.health import healthz
from tests.campaigns.access.api_calls import STEPS
from tests.campaigns.access.calls import BROAD, Call, send, taken_back
from tests.campaigns.access.page_calls import parcel
from tests.campaigns.access.routes import all_routes
from tests.campaigns.access.walk import faults, requests_to, sent_by

pytestmark = pytest.mark.xdist_group("world")

ROUTES = list(all_routes())
# For the test of a route that nobody has taught the walk.
urlpatterns = [path("", include("geodesy_site.urls")), path("new-door/", healthz, name="new-door")]


def route_named(name, area="api"):
    return next(route for route in ROUTES if (route.area, route.name) == (area, name))


@pytest.mark.parametrize("area", sorted({route.area for route in ROUTES}))
def test_every_route_serves_those_it_is_for_and_nobody_else(world, area):
    """All methods share their views, so the quick run spares them some requests that succeed."""
    found, kinds = [], set()
    for route in (route for route in ROUTES if route.area == area):
        found += faults(world, route, in_full=BROAD or route.kind not in kinds)
        kinds.add(route.kind)
    assert not found, "\n".join(found[:40])


def test_the_walk_fails_on_a_route_that_it_cannot_fill(world, settings):
    settings.ROOT_URLCONF = __name__
    (new,) = (route for route in all_routes() if route.name == "new-door")
    with pytest.raises(AssertionError, match=r"Teach .* the route new-door/"):
        list(faults(world, new))


@pytest.mark.parametrize(
    ("guard", "removed", "name", "fault"),
    [
        ("require", lambda *_: None, "soundings-approve", "as observer (200) is not refused"),
        ("require", lambda *_: None, "stations-detail", "as viewer (200) writes to"),
        ("visible", lambda _, rows, path="": rows, "stations-list", "as stranger (200) gives away"),
    ],
)
def test_the_walk_fails_without_a_guard(world, monkeypatch, guard, removed, name, fault):
    monkeypatch.setattr(Actor, guard, removed)
    assert fault in "\n".join(faults(world, route_named(name)))


def signed(world, slug):
    """All that a reviewer has put their name to with the world's protocol."""
    pk = world.records[slug]["id"]
    rows = (
        registry.methods[slug].model.objects.filter(pk=pk).values(),
        Result.objects.filter(pk=pk).values("approved", "approved__values"),
        *(model.objects.filter(protocol=pk).values() for model in (MetReading, Photo)),
        *(model.objects.filter(result=pk).values() for model in (Calibration, CertifiedLength)),
    )
    return [list(some) for some in rows]


def test_no_route_changes_approved_data_even_for_an_administrator(world):
    """These are the walk's requests, which it shows to work on a draft."""
    by_design, tried = ("reopen", "adopt"), set()
    before = {slug: signed(world, slug) for slug in registry.methods}
    for route in ROUTES:
        of_admin = (s for s, m in registry.methods.items() if route.serves(m.model))
        slug = route.slug if route.slug in registry.methods else next(of_admin, None)
        slug = slug or ("edm-observations" if route.slug == "photos" else None)
        for method, url, call in requests_to(world, route) if slug else ():
            step = isinstance(call.body, dict) and call.body.get("action")
            if method == "get" or route.name.endswith(by_design) or step in by_design:
                continue
            # The contract test takes each method through the steps of the review.
            is_step = route.area == "api" and route.name.endswith(tuple(STEPS))
            if call.prepare and (BROAD or not is_step or slug == "edm-observations"):
                with taken_back():
                    answer = send(world.browser("chief"), method, url, sent_by("chief", call))
                    assert signed(world, slug) == before[slug], f"{method} {url} ({answer.status})"
                tried.add((route.area, slug))
    assert len(tried) == 3 * len(registry.methods)


def test_nor_do_the_routes_of_what_was_typed_with_them_or_published_by_them(world):
    line, chief = world.records["edm-observations"], world.browser("chief")
    reading = MetReading.objects.get(protocol=line["id"])
    published = Calibration.objects.get(result=world.records["edm-calibrations"]["id"])
    reading_page = f"{world.home.url}met-readings/{reading.pk}/"
    typed = {"id": str(reading.pk), "station": str(reading.station_id), "pressure": "950"}
    typed |= {"date": "2025-06-01", "time": "10:00", "version": str(reading.version)}
    page = f"/instruments/{published.instrument_id}/calibrations/{published.pk}/"
    change = {"version": 1, "note": "x"}
    again = {"id": line["id"], "displayed_distance": 1000.3}
    for method, url, call in (
        ("patch", f"/api/v1/met-readings/{reading.pk}/", Call((), change)),
        ("post", f"/api/v1/met-readings/{reading.pk}/exclude/", Call((), {"comment": "Fog"})),
        ("post", f"{reading_page}edit/", Call((), typed, form=True)),
        ("post", f"{world.home.url}met-readings/receive/", Call((), parcel(typed, 1))),
        ("patch", f"/api/v1/calibrations/{published.pk}/", Call((), change)),
        ("post", page, Call((), world.chief.form(page) | {"withdrawn": "on"}, form=True)),
        ("post", "/api/v1/edm-observations/", Call((), world.new("edm-observations") | again)),
        ("post", "/api/v1/edm-observations/bulk/", Call((), [line | again])),
    ):
        with taken_back():
            answer = send(chief, method, url, sent_by("chief", call))
        assert (answer.status, answer.written) == (409, []), url


def test_nor_does_an_import(world):
    home, before = world.home, signed(world, "edm-observations")
    table = home.viewer.page(f"{home.url}edm-observations/download.csv").getvalue().decode()
    assert table.count("1000.25,") == 1
    report = home.upload("edm-observations", table.replace("1000.25,", "1000.35,"), stored=False)
    assert report["refused"] == 1
    assert signed(world, "edm-observations") == before
