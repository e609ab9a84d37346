import pytest

from tests.campaigns.networks import samples as networks
from tests.campaigns.office import WEATHER, distance

HEADER = (
    "id,from_station,to_station,date,time,instrument,displayed_distance_m,"
    "pressure_from_hpa,dry_from_c,humidity_from_percent"
)
ROW = "L1,A,B,2025-06-01,10:00,ts1,1000.25,960,20,50"


def stored(office, route="edm-observations"):
    return office.viewer.get(f"{route}/")["results"]


def download(office, route, ending="csv"):
    return office.viewer.page(f"/api/v1/{route}/download/?as={ending}").getvalue()


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}\n{ROW}\n",
        "From;To;Date;Time;Instrument;Displayed distance [km];"
        "Pressure from (kPa);Dry from (°F);RH from (%)\n"
        "Mill;Tower;01.06.2025;10.00;ts1;1,00025;96;68;50\n",
    ],
)
def test_an_imported_row_gives_what_the_api_gives(office, text):
    office.upload("edm-observations", text)
    (imported,) = stored(office)
    assert distance(office.reduced(imported)) == pytest.approx(distance(office.measure()), abs=1e-9)


def test_one_bad_row_stores_nothing_and_each_is_named(office):
    lines = [
        HEADER,
        ROW,
        ROW.replace(",50", ",500"),
        ROW.replace(",B,", ",Z,"),
        ROW.replace("960", "x"),
    ]
    text = "\n".join(lines)
    rows = office.upload("edm-observations", text, stored=False, unknown_stations="refuse")["rows"]
    assert [row["line"] for row in rows if row["errors"]] == [3, 4, 5]
    assert rows[1]["errors"] == ["to_station: there is no station “Z”. Enter or import it first."]
    assert stored(office) == []


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("pressure_from_hpa", "pressure_from", "needs a unit"),
        ("pressure_from_hpa", "pressure_from_psi", "needs a unit"),
        ("time", "date", "twice"),
        ("to_station", "far_end", "“to_station” is missing"),
    ],
)
def test_a_doubtful_header_is_refused(office, old, new, cause):
    text = f"{HEADER.replace(old, new)}\n{ROW}\n"
    assert cause in office.upload("edm-observations", text, stored=False)["error"]


def test_a_file_imported_again_adds_nothing_but_true_repeats_all_count(office):
    text = f"{HEADER}\n{ROW}\n{ROW}\n"
    office.upload("edm-observations", text, store=False)
    assert stored(office) == []
    office.upload("edm-observations", text)
    office.observer.edit("edm-observations", stored(office)[0], note="checked")
    rows = office.upload("edm-observations", text, again="yes")["rows"]
    assert [row["known"] for row in rows] == [True, True]
    assert len(stored(office)) == 2


def test_an_import_keeps_a_stations_height_unless_told(office):
    (row,) = office.upload("stations", "station,height_m\nA,451\n")["rows"]
    assert (row["known"], stored(office, "stations")[0]["height_m"]) == (True, 450)
    assert "Height +1.000 m" in row["warnings"][0]


def test_a_mark_may_stand_before_its_centre(office):
    office.upload("stations", "station,centre,sea_level_height_m\n007E,007,1\n007,,2\n")
    centre, mark = stored(office, "stations")[:2]
    assert (mark["centre"], mark["height_kind"]) == (centre["id"], "sea_level")


@pytest.mark.parametrize(
    "route", ["instruments", "stations", "met-readings", "edm-observations", "given-observations"]
)
def test_a_download_reads_back_as_what_is_stored(office, route):
    office.station("=A1", centre=office.a["id"], height_m=-1.5, note="two\nlines")
    office.measure(
        label="+1", weather_to={"pressure": 28.3, "pressure_unit": "inhg", "dry": -0.1, "wet": -1}
    )
    office.measure(
        displayed_distance=3281.66,
        distance_unit="ft",
        ppm_applied=True,
        applied_ppm=3,
        weather_from=WEATHER,
    )
    office.observer.create("met-readings", campaign=office.id, station=office.a["id"], dry=-2)
    office.measure(weather_from={"dry": 3, "pressure_unit": "mmhg"}, height_unit="ft")
    angle = {"kind": "azimuth", "angle_dms": "57-32-28.4", "uncertainty_arcsec": 2}
    for document in (networks.distance(office), networks.given(office, **angle)):
        office.reduced(
            office.observer.create("given-observations", **document), "given-observations"
        )
    assert b",=" not in download(office, route)
    for ending in ("csv", "xlsx"):
        rows = office.upload("", download(office, route, ending))["rows"]
        assert {(row["kind"], row["known"]) for row in rows} == {(route, True)}


def test_a_download_carries_results_and_exclusions(office):
    protocol = office.measure()
    office.observer.post(f"edm-observations/{protocol['id']}/exclude/", {"comment": "Fog"})
    office.reduced(protocol)
    data = download(office, "edm-observations")
    assert repr(distance(protocol)).encode() in data
    nameless = data.replace(protocol["id"].encode(), b"")
    assert office.upload("edm-observations", nameless)["known"] == 1
    office.upload("edm-observations", nameless.replace(b"10:00", b"11:00"))
    assert [(p["excluded"], p["exclusion_reason"]) for p in stored(office)] == [(True, "Fog")] * 2


def test_a_thousands_separator_and_a_nameless_repeat_are_not_passed_in_silence(office):
    text = "from;to;displayed_distance_m;instrument_height_from_m\nA;B;2000,25;1.500\n"
    assert "“1.500” is read as 1500" in office.upload("edm-observations", text)["notices"][0]
    (row,) = office.upload("edm-observations", text, again="yes")["rows"]
    assert "further repeat" in row["warnings"][0]
