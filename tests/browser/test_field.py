"""Entry without a connection. No failure may lose or double a reading."""

import datetime as dt
import json

import pytest

from tests.browser.conftest import LAPTOP, LOCAL, QUIET
from tests.browser.crew import PHONE, Phone, Survey
from tests.campaigns.offline.test_photos import picture
from tests.support import until

pytestmark = pytest.mark.browser
# A read waits for the writes before it.
WRITTEN = "import('/static/field/store.js').then((store) => store.all()).then(() => {})"


def test_each_of_the_five_forms_opens_offline_keeps_its_keystrokes_and_arrives(phone, survey):
    pillars = [{"position_m": at} for at in (0, 1, 5)]
    survey.call("interferometer-setups/", campaign=survey.id, code="north", pillars=pillars)
    wire = survey.page.request.get("/api/v1/instruments/?kind=wire").json()["results"][0]["id"]
    phone.open_campaign().offline()
    peak, mill = (
        next(s["id"] for s in survey.stored("stations") if s["code"] == code)
        for code in ("Peak", "Mill")
    )
    typed = {
        "Met reading": {"station": peak, "pressure": "747,5"},
        "EDM observation": {"from_station": peak, "to_station": mill, "displayed_distance": "9000"},
        "Direction set": {
            "station": peak,
            "sets.0.pointings.0.target": mill,
            "sets.0.pointings.0.face_one": "12.3456",
        },
        "Interferometer evening": {
            f"observations.0.compensator.{n}.reading_deg": f"1{n}" for n in range(4)
        },
        "Wire section": {"line": "trial", "from_peg": "0", "to_peg": "2", "wire": wire},
    }
    page = phone.page
    for count, (title, texts) in enumerate(typed.items(), 1):
        page.goto("/")
        page.get_by_role("link", name=title).click()
        phone.ready()
        for name, text in texts.items():
            field = page.locator(f"[name='{name}']")
            field.select_option(text) if text in (peak, mill, wire) else field.press_sequentially(
                text
            )
        phone.counts(f"Outbox {count - 1} · 1 unfinished")
        page.evaluate(WRITTEN)
        page.reload()
        phone.ready()
        assert {name: page.locator(f"[name='{name}']").input_value() for name in texts} == texts
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        phone.press("Save")
        phone.counts(f"Outbox {count}")
    assert survey.stored() == []
    phone.offline(False)
    phone.counts("Outbox 0")
    routes = ("edm-observations", "direction-sets", "interferometer-observations", "wire-sections")
    (line,), (angles,), (evening,), (section,) = map(survey.stored, routes)
    assert (survey.pressures(), line["displayed_distance"], section["to_peg"]) == (
        [747.5],
        9000,
        2,
    )
    assert angles["sets"] == [{"pointings": [{"target": mill, "face_one": 12.3456}]}]
    assert evening["observations"][0]["compensator"] == [{"reading_deg": 10 + n} for n in range(4)]


def test_during_an_outage_the_crew_goes_on_and_is_told_why(phone, survey, relay):
    relay.mode = "disk full"
    phone.page.goto("/instruments/")
    phone.sees("The page on the outage")
    phone.form()
    phone.to_outbox("747")
    phone.sees("disk is full")
    relay.mode = "open"
    phone.counts("Outbox 0")
    assert survey.pressures() == [747]


def test_an_answer_is_lost_and_the_crew_then_edits_the_protocol(phone, survey, relay):
    phone.form()
    relay.mode = "deaf"
    phone.to_outbox("747")
    assert (relay.lost > 0, survey.pressures()) == (True, [747])
    phone.offline()
    phone.reopen()
    phone.type(pressure="748")
    phone.press("Save")
    phone.counts("Outbox 1")
    phone.offline(False)
    phone.counts("Outbox 0")
    assert [(r["pressure"], r["version"]) for r in survey.stored()] == [(748, 2)]


def test_the_server_is_down_for_a_while_and_comes_back(phone, survey, relay):
    for pressure, relay.mode in (("746", "cut"), ("747", "bad gateway")):
        phone.form()
        phone.to_outbox(pressure)
    relay.mode = "hotel"
    phone.to_outbox("748")
    assert survey.stored() == []
    relay.mode = "open"
    phone.counts("Outbox 0")
    assert survey.pressures() == [746, 747, 748]


def test_a_long_count_covers_nothing_on_a_desk(phone):
    phone.page.set_viewport_size({"width": 1280, "height": 800})
    phone.form()
    phone.type(station="Peak", pressure="747")
    phone.counts("Outbox 0 · 1 unfinished")
    left, right = (phone.page.locator(one).bounding_box() for one in (".who", "#outbox-count"))
    assert left["x"] + left["width"] < right["x"]


def test_the_same_draft_is_open_in_two_tabs(phone, survey, relay):
    phone.offline()
    phone.form()
    phone.type(station="Peak", pressure="747")
    phone.counts("Outbox 0 · 1 unfinished")
    tab = Phone(phone.page.context.new_page(), survey, relay)
    tab.page.goto(phone.page.url)
    tab.ready()
    tab.type(dry_bulb="-3,5")
    phone.type(time="10:00")
    until(lambda: phone.field("Dry bulb").input_value() == "-3,5")
    until(lambda: tab.field("Time").input_value() == "10:00")
    phone.press("Save")
    tab.press("Save")
    phone.counts("Outbox 1")
    phone.offline(False)
    tab.counts("Outbox 0")
    assert [(r["pressure"], r["dry"], r["time"]) for r in survey.stored()] == [(747, -3.5, "10:00")]


def test_a_tab_that_stays_open_after_the_other_saved_edits_the_same_protocol(phone, survey, relay):
    phone.form()
    phone.type(station="Peak", pressure="747")
    phone.counts("Outbox 0 · 1 unfinished")
    tab = Phone(phone.page.context.new_page(), survey, relay)
    tab.page.goto(phone.page.url)
    tab.ready()
    phone.press("Save")
    tab.sees("What you type here now changes it")
    tab.type(dry_bulb="4")
    tab.press("Save")
    tab.page.get_by_role("heading", name="As entered").wait_for()
    assert [(r["pressure"], r["dry"]) for r in survey.stored()] == [(747, 4)]


def test_a_refused_protocol_blocks_no_other_and_comes_back_with_the_reason(phone, survey):
    phone.offline()
    phone.form()
    phone.to_outbox("746", wet_bulb="3", relative_humidity="60")
    phone.to_outbox("747")
    phone.offline(False)
    phone.counts("Outbox 1 · 1 refused")
    assert survey.pressures() == [747]
    phone.page.goto(survey.url)
    phone.reopen()
    phone.page.get_by_role("alert").get_by_text("give only one of wet bulb").wait_for()
    assert phone.field("Wet bulb").input_value() == "3"
    phone.type(relative_humidity="")
    phone.press("Save")
    phone.page.get_by_role("heading", name="As entered").wait_for()
    assert survey.pressures() == [746, 747]


def test_the_sign_in_expires_and_another_user_takes_the_phone(phone, survey, relay, new_page):
    elsewhere = Survey(survey.page)
    other = Phone(new_page(), elsewhere, relay).join()
    phone.offline()
    phone.form()
    phone.to_outbox("747")
    phone.page.context.clear_cookies(name="sessionid")
    phone.offline(False)
    phone.press("Outbox 1")
    phone.sees("Sign in again")

    second = Phone(phone.page.context.new_page(), elsewhere, relay)
    second.sign_in(other.name)
    # The first user's page is still open, and keeps trying.
    with phone.page.expect_response(lambda r: "receive" in r.url and r.status == 403):
        pass
    second.press("Outbox 0")
    second.sees("1 protocol of somebody else")
    second.open_campaign().offline()
    second.page.goto(f"{survey.url}met-readings/new/")
    second.page.get_by_role("link", name="Met reading").wait_for()
    assert not any(word in second.page.content() for word in ("Peak", survey.id, phone.name))
    assert survey.stored() == []

    phone.offline(False)
    second.sign_in(phone.name)
    second.counts("Outbox 0")
    assert [(r["pressure"], r["created_by"]) for r in survey.stored()] == [(747, phone.name)]


def test_signing_out_takes_the_kept_forms_away_even_offline(phone, survey):
    phone.offline()
    phone.press("Sign out")
    phone.sees("No forms are kept here")
    phone.page.goto(f"{survey.url}met-readings/new/")
    assert "Peak" not in phone.page.content()


@pytest.mark.parametrize(
    ("choice", "left"),
    [("Keep mine", [749]), ("Keep the stored one", [748]), ("Keep both", [748, 749])],
)
def test_two_people_change_the_same_protocol(phone, survey, choice, left):
    station = survey.stored("stations")[0]["id"]
    pk = survey.call("met-readings/", campaign=survey.id, station=station, pressure=747)["id"]
    phone.page.goto(f"{survey.url}met-readings/{pk}/edit/")
    phone.ready()
    phone.offline()
    phone.type(pressure="749")
    phone.press("Save")
    phone.counts("Outbox 1")
    survey.call(f"met-readings/{pk}/", "PATCH", version=1, pressure=748)
    phone.offline(False)
    phone.page.get_by_role("row", name="Pressure 748 749").wait_for()
    assert survey.pressures() == [748]
    phone.press(choice)
    phone.page.get_by_role("heading", name="As entered").wait_for()
    phone.counts("Outbox 0")
    assert survey.pressures() == left


def test_the_browser_is_closed_with_a_full_outbox(chromium, survey, relay, tmp_path):
    def launch(**more):
        options = {"executable_path": chromium.path, "args": QUIET + LOCAL, "base_url": relay.url}
        context = chromium.browser_type.launch_persistent_context(tmp_path, **options, **more)
        return Phone(context.new_page(), survey, relay)

    phone = launch().join().open_campaign()
    devtools = phone.page.context.new_cdp_session(phone.page)
    assert devtools.send("Page.getInstallabilityErrors")["installabilityErrors"] == []
    phone.offline()
    phone.form()
    for pressure in ("746", "747", "748"):
        phone.to_outbox(pressure)
    phone.type(pressure="74")
    phone.counts("Outbox 3 · 1 unfinished")
    phone.page.context.close()

    phone = launch(offline=True)
    phone.form()
    phone.counts("Outbox 3 · 1 unfinished")
    phone.page.get_by_role("alert").get_by_role("link", name="Met reading").click()
    until(lambda: phone.field("Pressure").input_value() == "74")
    phone.offline(False)
    phone.counts("Outbox 0 · 1 unfinished")
    phone.page.context.close()
    assert survey.pressures() == [746, 747, 748]


def test_the_outbox_goes_to_the_office_as_a_file_and_is_not_doubled_later(phone, survey, tmp_path):
    phone.offline()
    phone.form("edm-observations")
    phone.type(from_station="Peak", to_station="Mill", displayed_distance="9000")
    photo = {"name": "sheet.jpg", "mimeType": "image/jpeg", "buffer": picture()}
    phone.field("The paper sheet, or a sketch").set_input_files(photo)
    phone.sees("sheet.jpg")
    phone.press("Save")
    phone.counts("Outbox 1")
    phone.form()
    phone.to_outbox("747")
    phone.press("Outbox 2")
    with phone.page.expect_download() as download:
        phone.press("Save as a file")
    download.value.save_as(file := tmp_path / "outbox.json")
    damaged = json.loads(file.read_text())
    damaged["entries"][1]["page"] = "javascript:alert(1)"
    (bad := tmp_path / "bad.json").write_text(json.dumps(damaged))

    office = survey.page
    office.goto(f"{survey.url}imports/")
    office.get_by_role("button", name="Outbox 0").wait_for()
    office.get_by_label("File", exact=True).set_input_files(bad)
    office.get_by_text("Nothing was loaded").wait_for()
    for sent in (2, 4):
        office.get_by_label("Load the file").set_input_files(file)
        until(lambda: office.get_by_text("Sent: ").count() == sent)  # noqa: B023
    (reading,) = survey.stored()
    survey.call(f"met-readings/{reading['id']}/", "PATCH", version=1, pressure=748)
    phone.offline(False)
    phone.press("Close")
    phone.counts("Outbox 0")
    (line,), (kept,) = survey.stored("edm-observations"), survey.stored("photos")
    assert (survey.pressures(), line["displayed_distance"]) == ([748], 9000)
    assert office.request.get(f"/api/v1/photos/{kept['id']}/file/").body() == picture()


def test_over_plain_http_an_open_page_works_and_says_what_is_missing(new_page, survey, relay):
    page = new_page(base_url=relay.url.replace("127.0.0.1", LAPTOP), **PHONE)
    phone = Phone(page, survey, relay).join()
    phone.form()
    assert not page.evaluate("isSecureContext")
    phone.sees("Over plain HTTP no page opens without a connection")
    phone.offline()
    phone.to_outbox("746")
    phone.to_outbox("747")
    phone.reopen()
    phone.type(pressure="745")
    phone.press("Save")
    phone.counts("Outbox 2")
    phone.offline(False)
    phone.counts("Outbox 0")
    assert survey.pressures() == [745, 747]


def test_a_mistake_shows_at_the_instrument_with_or_without_a_connection(phone, survey):
    phone.form("edm-observations")
    phone.type(from_station="Peak", to_station="Mill", instrument=survey.meter)
    phone.type(displayed_distance="9000", pressure="562,8", dry_bulb="5", relative_humidity="50")
    phone.sees("Pressure at station Peak: 562.8 hPa is 25 % below what 2502 m of height suggests")
    phone.sees("Provisional. Reduced distance: 8")
    phone.offline()
    phone.type(pressure="562,9", relative_humidity="500")
    phone.sees("562.9 hPa is below what 2502 m of height suggests. As mmHg it would fit.")
    phone.press("Save")
    phone.page.get_by_role("alert").get_by_text("500 is not possible (0 to 100)").wait_for()
    phone.counts("Outbox 0 · 1 unfinished")
    assert survey.stored("edm-observations") == []


def test_a_kept_form_has_todays_date_a_minus_and_now(phone):
    phone.offline()
    phone.page.clock.set_fixed_time(dt.datetime(2031, 5, 6, 7, 8, 9, tzinfo=dt.UTC))
    phone.form()
    assert phone.field("Date").input_value() == "2031-05-06"
    phone.type(date="2020-01-01")
    phone.press("Now")
    assert [phone.field(n).input_value() for n in ("Date", "Time")] == ["2031-05-06", "07:08:09"]
    dry = phone.field("Dry bulb")
    dry.tap()
    phone.page.keyboard.type("3")
    phone.page.get_by_role("button", name="Minus").tap()
    phone.page.keyboard.type(",5")
    assert (dry.input_value(), dry.get_attribute("inputmode")) == ("-3,5", "decimal")
