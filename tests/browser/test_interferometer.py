import pytest

pytestmark = pytest.mark.browser

# Observation 5 of 6 October 1958. Each key is followed by Enter; "" is Enter alone.
LOOKS = [
    "20:23,0",
    "11,38",
    "11,42",
    "ms",
    "36 57 77 93",
    "gw",
    "20:29.0",
    "11.34",
    "11.36",
    "ks",
    "94 74 54 36 18",
    "gw",
]
THERMOMETERS = ["11.20", "11.14", "10.80", "10.53"]


def open_evening(page):
    page.goto("/")
    page.get_by_role("link", name="Munich standard baseline").click()
    page.get_by_role("link", name="New interferometer evening").click()
    page.get_by_role("link", name="south").click()
    page.locator("form[data-ready]").wait_for()


def type_all(page, keys):
    for key in keys:
        page.keyboard.type(key)
        page.keyboard.press("Enter")


def test_one_stage_is_typed_from_the_keyboard_and_survives_a_reload(chief):
    (raw,) = (
        e
        for e in chief.request.get("/api/v1/interferometer-observations/").json()["results"]
        if e["date"] == "1958-10-06"
    )
    lines = [
        text
        for line in raw["observations"][4]["compensator"]
        for text in (line["time"], line["diaphragm"][0], str(line["reading_deg"]))
    ]
    open_evening(chief)
    chief.get_by_label("Pressure", exact=True).focus()
    chief.keyboard.type("718,7")
    chief.locator("[name='observations.4.gauge_looks.0.time']").focus()
    type_all(chief, [*LOOKS, *[""] * 7, *lines, *[""] * 3, *THERMOMETERS])

    result = chief.locator("[id='id_observations.4'] > .remarks .result")
    result.filter(has_text="Excess at 6 m = 262.503 µm").wait_for()
    chief.get_by_text("Draft saved.").wait_for()
    chief.reload()
    result.wait_for()
    assert (
        chief.locator("[name='observations.4.gauge_looks.1.arc_readings']").input_value()
        == "94 74 54 36 18"
    )
    assert "Excess at 6 m = 262.503 µm" in result.inner_text()

    chief.get_by_role("button", name="Save", exact=True).press("Enter")
    assert chief.locator("#result [data-figure=length_m] strong").inner_text() == "6.00026250"
    assert chief.locator(".history > li").count() == 1


def test_a_draft_catches_up_after_a_refused_value_and_a_lost_connection(chief):
    open_evening(chief)
    circle = chief.locator("[name='observations.0.compensator.0.reading_deg']")
    circle.fill("3205")
    chief.get_by_text("Not saved. Observation 1, Line 1, Circle").wait_for()
    chief.context.set_offline(True)
    circle.fill("320.6")
    chief.get_by_text("The server does not answer.").first.wait_for()
    chief.context.set_offline(False)
    chief.get_by_text("Draft saved.").wait_for()
    draft = chief.url.partition("#")[2]
    stored = chief.request.get(f"/api/v1/interferometer-observations/{draft}/").json()
    assert stored["observations"][0]["compensator"] == [{"reading_deg": 320.6}]
