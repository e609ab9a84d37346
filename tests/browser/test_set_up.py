"""What a form takes over, empties and offers as it is typed."""

import pytest

from tests.browser.crew import PHONE, Phone

pytestmark = pytest.mark.browser
TIED = ("instrument_height_from", "instrument_height_to", "centrings.0.angle_gon")


@pytest.fixture
def phone(new_page, chief_cookies, survey, relay):
    survey.call("stations/", campaign=survey.id, code="Church", height_m=2400)
    return Phone(new_page(base_url=relay.url, storage_state=chief_cookies, **PHONE), survey, relay)


def named(phone, name):
    return phone.page.locator(f'[name="{name}"]')


def texts(phone):
    return [named(phone, name).input_value() for name in TIED]


def measure(phone, metres):
    named(phone, "displayed_distance").fill(metres)
    named(phone, "ppm_applied").check()
    phone.press("Save and add another")


@pytest.mark.parametrize("is_offline", [False, True])
def test_the_set_up_stays_with_its_line(phone, survey, is_offline):
    phone.open_campaign().form("edm-observations")
    phone.offline(is_offline)
    phone.type(from_station="Peak", to_station="Mill", instrument=survey.meter)
    phone.page.get_by_text("Eccentricity and mark heights").click()
    phone.page.locator("#id_centrings > summary").click()
    named(phone, "centrings.0.end").select_option("from")
    named(phone, "centrings.0.offset_m").fill("0.5")
    for name, text in zip(TIED, ("1.62", "2.15", "88.8"), strict=True):
        named(phone, name).fill(text)
    measure(phone, "9000")
    phone.sees("In the outbox" if is_offline else "Started from")
    phone.ready()
    assert texts(phone) == ["1.62", "2.15", "88.8"]

    phone.type(to_station="Church")
    phone.sees("Emptied, as they belonged to the line or set-up before")
    assert texts(phone) == ["1.62", "", ""]
    phone.type(to_station="Mill")
    assert texts(phone) == ["1.62", "2.15", "88.8"]
    named(phone, "instrument_height_to").fill("1.30")
    phone.type(to_station="Church")
    assert texts(phone) == ["1.62", "1.30", ""]

    assert named(phone, "centrings.0.offset_m").input_value() == "0.5"
    named(phone, "centrings.0.angle_gon").fill("12")

    measure(phone, "800")
    if is_offline:
        phone.counts("Outbox 2")
        phone.offline(False)
    phone.sees("Sent: " if is_offline else "Started from Peak → Church")
    phone.counts("Outbox 0")
    stored = {o["displayed_distance"]: o for o in survey.stored("edm-observations")}
    assert (stored[800]["instrument_height_to"], stored[800]["centrings"]) == (
        1.3,
        [{"end": "from", "offset_m": 0.5, "angle_gon": 12}],
    )


def test_a_network_offers_only_the_settings_that_have_an_effect(phone):
    phone.form("networks")
    cells = [named(phone, f"datum.0.{column}") for column in ("position", "height")]
    phone.page.get_by_text("Long lines").click()

    def offered():
        return [field.is_visible() for field in (*cells, named(phone, "repeats"))]

    assert offered() == [True, False, True]
    named(phone, "dimension").select_option("1d")
    assert offered() == [False, True, False]
    named(phone, "dimension").select_option("3d")
    cells[0].select_option("fixed")
    named(phone, "dimension").select_option("1d")
    assert offered() == [True, True, False]
