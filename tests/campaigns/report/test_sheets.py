"""Blank protocol sheets, and the programmes of angle measurements."""

import pytest

from campaigns import registry
from tests.campaigns.interferometry import comparator
from tests.campaigns.report.test_report import words_of

SETTINGS = "direction-sets/circle-settings/"


def sheet(office, slug, query="", status=200):
    return words_of(office.viewer.page(f"{office.url}sheets/{slug}/?{query}", status))


def test_every_protocol_has_a_sheet(office):
    for slug, method in registry.methods.items():
        text = sheet(office, slug, "everything=on&rows=2&blocks=1")
        assert [s.title for s in method.form.sections if s.title not in text] == []
        content = office.viewer.page(f"/api/v1{office.url}sheets/{slug}/?everything=true").content
        assert content.startswith(b"%PDF")
    assert "Dry bulb °C" in sheet(office, "edm-observations")
    office.viewer.page(f"{office.url}sheets/stations/", 404)
    for url in (f"{office.url}sheets/bases.pdf", f"/api/v1{office.url}sheets/bases/"):
        office.stranger.page(url, 404)


def test_an_evening_is_laid_out_for_its_set_up(office):
    setup = comparator.evening(office)["setup"]
    assert "inward" not in sheet(office, "interferometer-observations")
    assert "inward" in sheet(office, "interferometer-observations", f"setup={setup}")


def test_jordans_circle_settings(office):
    found = office.viewer.get(SETTINGS, sets=8, unit="dms", drum_arcsec=300)
    fine = [(row["setting_deg"] - 22.5 * place) * 3600 for place, row in enumerate(found)]
    # Jordan prints whole seconds.
    assert fine == pytest.approx([0, 38, 75, 112, 150, 188, 225, 262], abs=0.51)
    assert found[1]["text"] == "22°30′37.50″"
    in_gon = office.viewer.get(SETTINGS, sets=4, drum_mgon=100)
    assert [row["setting_gon"] for row in in_gon] == pytest.approx([0, 50.025, 100.05, 150.075])
    for wrong in ({"sets": 0}, {"drum_mgon": "nan"}, {"drum_mgon": 1, "drum_arcsec": 1}):
        assert set(office.viewer.get(SETTINGS, 400, **{"sets": 2} | wrong)) <= set(wrong)


def test_a_sheet_of_sets_has_its_targets_and_settings(office):
    office.station("C")
    text = sheet(office, "direction-sets", "station=A&targets=B, C&sets=4")
    assert "Set 4: circle at 150.00000 gon" in text
    assert text.count("| B Tower |") == text.count("Face I (gon)") == 4


def test_schreibers_programme_at_silberberg(office):
    codes = [office.station(code)["code"] for code in "123456"]
    text = sheet(office, "angle-combinations", f"targets={','.join(codes)}&repeats=8")
    assert "Angles: 15. Measurements of each: 8. An adjusted angle weighs 24 " in text
    assert "Angle 15 From target 5 To target 6" in text
    assert text.count("| 8 |") == 15


def test_a_wrong_programme_is_refused_with_its_cause(office):
    for slug, query, words in (
        ("direction-sets", "targets=B,X", "There is no station “X”"),
        ("direction-sets", "station=A&targets=A", "is the station itself"),
        ("direction-sets", "sets=49", "less than or equal to 48"),
        ("angle-combinations", "targets=B,B", "each once"),
    ):
        assert words in sheet(office, slug, query, 400)
        assert words in str(
            office.viewer.page(f"/api/v1{office.url}sheets/{slug}/?{query}", 400).json()
        )
