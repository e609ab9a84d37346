import re
from xml.etree import ElementTree

import pytest
from django.apps import apps
from django.contrib import admin
from django.core.management import call_command
from django.test import Client

from tests.campaigns.bases import crew
from tests.campaigns.interferometry import comparator
from tests.campaigns.office import FormReader, Person, distance


def crawl(browser, start="/", skipped=()):
    """Follow every link and picture, and return the status of each address."""
    statuses, waiting = {}, [start]
    while waiting:
        if (url := waiting.pop()) not in statuses and not any(word in url for word in skipped):
            response = browser.get(url, follow=True)
            statuses[url] = response.status_code
            text = response.getvalue().decode(errors="replace")
            if response["Content-Type"].startswith("image/svg"):
                ElementTree.fromstring(text)
            links = re.findall(r'(?:href|src)="(/(?!admin|static)[^"]*)"', text)
            waiting += [link.replace("&amp;", "&") for link in links]
    return statuses


@pytest.mark.slow
@pytest.mark.parametrize("role", ["viewer", "observer", "manager"])
def test_every_link_that_a_role_is_shown_leads_to_a_page(office, role):
    office.station("$x_{$ <b>\x07", east_m=5, north_m=5)
    office.calibrate(office.meter, "2020-01-01", zero_point_mm=1)
    office.approve(office.measure())
    office.manager.edit("stations", office.b, height_m=471)
    office.measure(displayed_distance=None, time="24:00")
    office.observer.create("bases", **crew.measured_base(office))
    office.observer.create("bar-runs", **crew.layer(office))
    baseline = office.observer.create("baselines", **comparator.baseline(office))
    comparator.measure_baseline(office, baseline)
    office.approve(baseline, "baselines")
    # Files are slow to make, and the same for every role.
    files = (".svg", ".pdf", ".csv", ".xlsx", "/sheet", "/report/") if role != "viewer" else ()
    statuses = crawl(getattr(office, role).browser, skipped=files)
    assert len(statuses) > 30
    assert {url for url, status in statuses.items() if status != 200} == set()
    for url in (url for url in statuses if office.id in url):
        office.stranger.page(url, 404)
        assert Client().get(url).url.startswith("/sign-in/")


def test_a_new_campaign_says_what_to_do_next(office):
    response = office.stranger.fill(
        "/campaigns/new/", {"name": "Mine", "coordinate_system": "25832"}
    )
    assert "Send a file above" in response.text
    assert "EPSG:25832" in response.text
    assert set(crawl(office.stranger.browser).values()) == {200}


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"latitude_deg": ""}, "latitude_deg"),
        ({"time_zone": "../x"}, "time_zone"),
        ({"coordinate_system": "4326"}, "coordinate_system"),
    ],
)
def test_campaign_settings_are_checked(office, changes, field):
    response = office.manager.fill(f"{office.url}settings/", changes)
    assert (response.status_code, list(response.context["form"].errors)) == (400, [field])


def typed(office, **changes):
    ends = {
        "from_station": office.a["id"],
        "to_station": office.b["id"],
        "instrument": office.meter["id"],
    }
    weather = {
        "weather_from.pressure": "960,0",
        "weather_from.dry": "20",
        "weather_from.humidity_percent": "50",
    }
    return (
        ends
        | weather
        | {"date": "1.6.2025", "time": "1000", "displayed_distance": "1 000,25"}
        | changes
    )


def test_the_form_takes_decimal_commas_and_gives_what_the_api_gives(office):
    office.observer.fill(f"{office.url}edm-observations/new/", typed(office, submit=""))
    (protocol,) = office.viewer.get("edm-observations/")["results"]
    assert (protocol["state"], protocol["weather_to"]) == ("submitted", None)
    assert distance(office.reduced(protocol)) == distance(office.measure())


@pytest.mark.parametrize(
    ("field", "text", "words"),
    [
        ("displayed_distance", "NaN", "Displayed distance: “NaN” is not a number"),
        ("displayed_distance", "12", "shorter than the height difference"),
        ("weather_from.humidity_percent", "500", "500 % is outside"),
        ("reflector_constant_m", "-30", "Reflector constant: -30.0 is below"),
        ("time", "25:00", "not a time of day"),
    ],
)
def test_a_refused_form_names_the_field_and_keeps_all_that_was_typed(office, field, text, words):
    entered = typed(office, note="windy", **{field: text})
    response = office.observer.fill(f"{office.url}edm-observations/new/", entered)
    assert words in response.context["form"].errors[field][0]
    assert entered.items() <= FormReader(response).values.items()
    assert office.viewer.get("met-readings/")["count"] == 0


def test_the_next_observation_starts_from_the_last(office):
    url = f"{office.url}edm-observations/new/"
    last = office.measure(eccentricity_m=0.1, instrument_height_from=1.5)
    following, repeat = (
        office.observer.form(url),
        office.observer.form(f"{url}?repeat={last['id']}"),
    )
    assert (following["to_station"], following["instrument"]) == (
        office.b["id"],
        office.meter["id"],
    )
    assert following["displayed_distance"] == following["weather_from.dry"] == ""
    assert (repeat["eccentricity_m"], repeat["displayed_distance"]) == ("0.1", "")


def test_a_second_click_stores_nothing_twice_and_a_reused_form_loses_nothing(office):
    url, browser = f"{office.url}edm-observations/new/", office.observer.browser
    form = office.observer.form(url) | typed(office)
    assert browser.post(url, form).url == browser.post(url, form).url
    reused = browser.post(url, form | {"displayed_distance": "1000.252"})
    assert reused.status_code == 409
    browser.post(url, FormReader(reused).values)
    stored = office.viewer.get("edm-observations/")["results"]
    assert sorted(protocol["displayed_distance"] for protocol in stored) == [1000.25, 1000.252]


def test_two_people_editing_see_both_versions(office):
    protocol = office.measure()
    url = f"{office.url}edm-observations/{protocol['id']}/edit/"
    form = office.observer.form(url) | {"weather_from.dry": "22"}
    office.reviewer.edit("edm-observations", protocol, weather_from={"dry": 21})
    response = office.observer.browser.post(url, form)
    assert [(c.field, c.old, c.new) for c in response.context["differences"]] == [
        ("weather_from.dry", 21, 22)
    ]
    office.observer.browser.post(url, FormReader(response).values)
    assert office.reduced(protocol)["weather_from"]["dry"] == 22


def test_instruments_calibrations_and_conventions_by_form(office):
    manager = office.manager
    data = {"code": "new", "specification.carrier": "light", "specification.maker_d_hpa": "107,52"}
    assert (
        "divide it by"
        in manager.fill("/instruments/new/edm/", data)
        .context["form"]
        .errors["specification.maker_d_hpa"][0]
    )
    manager.fill(
        f"/instruments/{office.meter['id']}/calibrations/new/",
        {"valid_from": "2025-01-01", "values.scale_ppm": "−1,5"},
    )
    assert manager.get("calibrations/")["results"][0]["values"] == {"scale_ppm": -1.5}
    manager.fill(
        "/conventions/heerbrugg/derive/", {"name": "ours", "changes.refraction_light": "0,147"}
    )
    derived = manager.get("conventions/ours/")
    assert (derived["base"], derived["changes"]) == ("heerbrugg", {"refraction_light": 0.147})


@pytest.mark.slow
def test_the_admin_lists_filters_and_searches_all_models(office):
    office.measure()
    chief = Person("chief", is_staff=True, is_superuser=True)
    ours = [
        m
        for m in apps.get_models()
        if m.__module__.startswith("campaigns") and "Historical" not in m.__name__
    ]
    assert [model for model in ours if not admin.site.is_registered(model)] == []
    for model in ours:
        url = f"/admin/{model._meta.app_label}/{model._meta.model_name}/"
        assert chief.page(f"{url}?q=nowhere").context["cl"].result_count == 0
        for row in chief.page(url).context["cl"].result_list[:1]:
            chief.page(f"{url}{row.pk}/change/")


@pytest.mark.slow
def test_the_schema_is_valid_and_has_the_routes(office, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yml")
    routes = Client().get("/api/v1/schema/?format=json").json()["paths"]
    for route in ("campaigns", "stations", "instruments", "met-readings", "edm-observations"):
        assert {f"/api/v1/{route}/", f"/api/v1/{route}/bulk/"} <= routes.keys()
