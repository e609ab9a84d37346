"""A crew's slips and bad luck in a form. None may store what the crew did not mean."""

import datetime as dt

import pytest

from tests.browser.crew import PHONE, Phone
from tests.browser.relay import slow
from tests.support import until

pytestmark = pytest.mark.browser
FULL = "() => { IDBObjectStore.prototype.put = function () { this.transaction.abort() } }"


@pytest.fixture
def phone(new_page, chief_cookies, survey, relay):
    return Phone(new_page(base_url=relay.url, storage_state=chief_cookies, **PHONE), survey, relay)


def test_what_is_typed_before_the_script_is_kept_and_not_handed_to_the_next(phone, survey, relay):
    with slow(relay, "entry.js"):
        phone.page.goto(f"{survey.url}met-readings/new/", wait_until="commit")
        phone.type(wet_bulb="3")
    phone.ready()
    phone.offline()
    phone.to_outbox("746")
    assert phone.field("Wet bulb").input_value() == ""
    phone.reopen()
    assert phone.field("Wet bulb").input_value() == "3"


def test_neither_a_second_tap_nor_back_nor_a_slow_answer_mixes_two_protocols(phone, survey, relay):
    phone.form()
    phone.offline()
    phone.to_outbox("746")
    phone.press("Save")
    phone.reopen()
    phone.counts("Outbox 1")
    phone.page.go_back()
    until(lambda: phone.field("Pressure").input_value() == "")
    phone.offline(False)
    phone.counts("Outbox 0")
    phone.type(pressure="747")
    with slow(relay, "receive"):
        phone.press("Save")
        phone.sees("Saving")
        assert phone.field("Pressure").is_disabled()
    phone.page.get_by_role("heading", name="As entered").wait_for()
    assert survey.pressures() == [746, 747]


def test_yesterdays_date_is_carried_only_if_it_was_typed_today(phone, survey):
    def day(offset):
        return (now + dt.timedelta(offset)).date().isoformat()

    now, clock = dt.datetime.now(dt.UTC), phone.page.clock
    clock.set_fixed_time(now - dt.timedelta(2))
    phone.form()
    phone.offline()
    phone.to_outbox("745")
    # The empty form stays open over night.
    clock.set_fixed_time(now - dt.timedelta(1))
    phone.to_outbox("746")
    clock.set_fixed_time(now)
    phone.reopen(1)
    phone.press("Save")
    until(lambda: phone.field("Pressure").input_value() == "")
    dates = [phone.field("Date").input_value()]
    phone.offline(False)
    phone.counts("Outbox 0")
    phone.form()
    dates += [phone.field("Date").input_value()]
    dates += sorted(reading["date"] for reading in survey.stored())
    assert dates == [day(0), day(0), day(-2), day(-1)]
    phone.type(date="1958-09-01", pressure="747")
    phone.press("Save")
    phone.page.get_by_role("heading", name="As entered").wait_for()
    phone.form()
    assert phone.field("Date").input_value() == "1958-09-01"


def test_a_correction_of_the_last_protocol_reaches_the_kept_form(phone):
    phone.open_campaign().form()
    phone.type(station="Peak", pressure="747")
    phone.press("Save")
    phone.page.get_by_role("link", name="Edit").click()
    phone.ready()
    phone.offline()
    phone.type(station="Mill")
    phone.press("Save")
    phone.counts("Outbox 1")
    phone.form()
    assert phone.field("Station").locator(":checked").inner_text() == "Mill"
    # The page on which it was edited is not kept.
    phone.reopen()
    phone.sees("This changes a stored")
    phone.page.on("dialog", lambda question: question.accept())
    phone.press("Outbox 1")
    phone.press("Discard")
    until(lambda: phone.field("Pressure").input_value() == "")


def test_a_draft_opens_though_its_address_now_shows_another_page(phone, survey, relay):
    setup = {"campaign": survey.id, "pillars": [{"position_m": at} for at in (0, 1, 5)]}
    survey.call("interferometer-setups/", code="north", **setup)
    phone.form("interferometer-observations")
    phone.type(note="clear")
    phone.sees("Draft saved")
    survey.call("interferometer-setups/", code="south", **setup)
    with slow(relay, "receive"):
        phone.type(note="clear, calm")
        phone.sees("Kept on this device")
        phone.page.goto(survey.url)
        phone.page.locator("#outbox-count").click()
        phone.page.locator("#outbox [data-entries] a").click()
        phone.page.locator("form[data-ready]").wait_for(timeout=20_000)
    assert phone.field("Note").input_value() == "clear, calm"


def test_a_full_device_keeps_the_form_until_the_server_has_it(phone, survey):
    phone.form()
    phone.type(station="Peak")
    phone.counts("Outbox 0 · 1 unfinished")
    phone.page.evaluate(FULL)
    phone.offline()
    phone.type(pressure="747")
    phone.press("Save")
    phone.sees("Not saved")
    phone.offline(False)
    phone.press("Save")
    phone.page.get_by_role("heading", name="As entered").wait_for()
    phone.counts("Outbox 0")
    assert survey.pressures() == [747]
