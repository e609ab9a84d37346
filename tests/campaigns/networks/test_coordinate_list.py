"""The coordinate list in each of its forms."""

import copy
import csv
import io
import math
import re
from decimal import Decimal
from xml.etree import ElementTree

import openpyxl
import pytest

from campaigns.jobs import invalidation
from campaigns.models import Campaign, Reduction, Station
from campaigns.networks.coordinate_points import natural
from reductions.axes import Axes
from tests.campaigns.networks.samples import adjusted, fixed, given, points, values
from tests.campaigns.report.test_report import pages_of, report, words_of

pytestmark = pytest.mark.slow

EAST, NORTH, US_FOOT = 690_000, 5_265_000, 1200 / 3937
ODD = "=S<1>&%%d^"
TRUE = {"A": (0, 0, 450), "B": (600, 800, 470), "P10": (700, 100, 455), "P2": (-100, 500, 462)}
TRUE[ODD] = (720, 90, 456)
# Each vector with its error in mm. The last is a side shot.
VECTORS = [("A", "P10", 2), ("B", "P10", -1), ("A", "P2", 1), ("B", "P2", -2), ("P2", "P10", 2)]
VECTORS += [("P10", ODD, 0)]
KINDS = ("vector_east", "vector_north", "vector_up")
LANDXML = {"": "http://www.landxml.org/schema/LandXML-1.2"}


def measured(office, dimension="3d", approved=False, blunder=0, **settings):
    """Adjust a network in UTM, in which A and B are fixed."""
    office.campaign = office.manager.edit(
        "campaigns",
        office.campaign,
        coordinate_system="EPSG:25832",
        height_kind="sea_level",
        geoid_height_m=48,
        office="Müller & <Söhne>",
        height_datum="DHHN2016",
    )
    stations = {code: office.station(code) for code in list(TRUE)[2:]}
    for code, station in (("A", office.a), ("B", office.b)):
        place = {"east_m": EAST + TRUE[code][0], "north_m": NORTH + TRUE[code][1]}
        stations[code] = office.manager.edit("stations", station, **place)
    for start, end, error in VECTORS:
        for kind, one, other in zip(KINDS, TRUE[start], TRUE[end], strict=True):
            length, blunder = other - one + error / 1000 + blunder, 0
            more = {"kind": kind, "length_m": length, "uncertainty_mm": 2, "date": "2025-06-01"}
            document = given(office, stations[start], stations[end], **more)
            protocol = office.observer.create("given-observations", **document)
            if approved:
                office.approve(protocol, "given-observations")
    settings = {"datum": fixed(office.a, office.b), "dimension": dimension} | settings
    network = adjusted(office, **settings)
    return office.approve(network, "networks") if approved else network


def download(office, network, ending, status=200):
    invalidation.wait_until_idle(60)
    url = f"/api/v1/networks/{network['id']}/export/?file=coordinates.{ending}"
    return office.viewer.page(url, status)


def content(office, network, ending):
    return download(office, network, ending).getvalue()


def table(office, network):
    """Return the CSV's statements by label, and its rows by point."""
    lines = content(office, network, "csv").decode("utf-8-sig").splitlines()
    said = {row[0][2:]: row[1] for row in csv.reader(lines) if row[0].startswith("#")}
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return said, {row["station"].lstrip("'"): row for row in rows}


def drawing(office, network):
    import ezdxf

    return ezdxf.read(io.StringIO(content(office, network, "dxf").decode()))


def texts(office, network):
    """Return the words of the page and of each file."""
    sheet = openpyxl.load_workbook(io.BytesIO(content(office, network, "xlsx"))).active
    xml = ElementTree.fromstring(content(office, network, "xml"))
    return [
        words_of(office.viewer.page(f"{office.url}networks/{network['id']}/coordinates/")),
        " ".join(pages_of(content(office, network, "pdf"))),
        " ".join(str(cell) for row in sheet.values for cell in row),
        content(office, network, "csv").decode(),
        " ".join(text.dxf.text for text in drawing(office, network).modelspace().query("TEXT")),
        " ".join(value for element in xml.iter() for value in element.attrib.values()),
    ]


def store(network, **changes):
    """Change a stored result, as another version of the program might have written it."""
    stored = Reduction.objects.filter(pk=network["result"]["reduction"])
    stored.update(values=stored.get().values | changes)


def test_every_form_has_the_same_points_and_statements(office):
    network = measured(office, a_priori=True)
    said, rows = table(office, network)
    assert list(rows) == ["A", "B", ODD, "P2", "P10"]
    assert [row["remark"] for row in rows.values()] == ["fixed", "fixed", "unchecked", "", ""]
    for code, point in points(network).items():
        for key in ("east_m", "north_m", "height_m"):
            assert rows[code][key] == f"{point[key]:.3f}"
    new = points(network)["P2"]
    assert rows["P2"]["horizontal_95_mm"] == f"{2.4477 * new['major_mm']:.1f}"
    assert rows["P2"]["vertical_95_mm"] == f"{1.96 * new['sigma_height_mm']:.1f}"
    assert said["Datum"] == "Fixed in position and height: A, B."
    # k = 0.9996·(1 + y²/(2·R²)) with y = 190.384 km/0.9996, and R/(R + 458.6 m + 48 m).
    combined = 0.9996 * (1 + (190_460 / 6.38e6) ** 2 / 2) * (1 - 506.6 / 6.38e6)
    assert float(said["Scale factor"].split()[1]) == pytest.approx(combined, abs=5e-7)
    wanted = ("Provisional: not approved.", "Müller & <Söhne>", "Valley", "2025-06-01", "DHHN2016")
    wanted += ("ETRS89 / UTM zone 32N (EPSG:25832)", "redundancy 9", "(2.45 σ)", "Combined 0.99996")
    for text in texts(office, network):
        assert [words for words in wanted if words not in text] == []
    assert len(pages_of(content(office, network, "pdf"))) == 1
    name = download(office, network, "dxf")["Content-Disposition"]
    assert "valley-net-coordinates-provisional.dxf" in name

    places = {c: [float(r[k]) for k in ("east_m", "north_m", "height_m")] for c, r in rows.items()}
    sheet = openpyxl.load_workbook(io.BytesIO(content(office, network, "xlsx"))).active
    cells = list(sheet.rows)[-5:]
    assert {row[0].value: [cell.value for cell in row[1:4]] for row in cells} == places
    assert (cells[2][0].data_type, cells[2][3].number_format) == ("s", "0.000")

    cad = drawing(office, network)
    assert (cad.units, cad.audit().errors) == (6, [])
    marks = cad.modelspace().query("POINT")
    assert [list(mark.dxf.location) for mark in marks] == list(places.values())
    assert [mark.dxf.layer for mark in marks] == ["CONTROL_POINTS"] * 2 + ["NEW_POINTS"] * 3
    names = [text.dxf.text for text in cad.modelspace().query("TEXT[layer=='NEW_NAMES']")]
    assert names == ["=S<1>&%%%%%%d^ ", "P2", "P10"]
    assert cad.modelspace().query("TEXT[layer=='CONTROL_HEIGHTS']")[0].dxf.text == "450.000"

    root = ElementTree.fromstring(content(office, network, "xml"))
    assert root.attrib.keys() >= {"date", "time", "version"}
    assert root.find("Units/Metric", LANDXML).get("linearUnit") == "meter"
    assert root.find("CoordinateSystem", LANDXML).get("epsgCode") == "25832"
    found = {p.get("name"): p.text.split() for p in root.iterfind("CgPoints/CgPoint", LANDXML)}
    assert {name: [float(e), float(n), float(h)] for name, (n, e, h) in found.items()} == places


def test_an_approved_list_stays_as_it_was(office):
    network = measured(office, approved=True)
    before = {ending: content(office, network, ending) for ending in ("pdf", "csv", "xml")}
    for text in texts(office, network):
        assert re.search(r"Approved by reviewer on \d{4}-\d\d-\d\d \d\d:\d\d UTC", text)
        assert "provisional" not in text.lower()
    changes = {"name": "Hills", "office": "Other", "height_datum": "NN"}
    campaign = office.manager.edit("campaigns", office.campaign, **changes)
    assert {ending: content(office, network, ending) for ending in before} == before
    assert "reopen the network" in texts(office, network)[0]

    said, rows = table(office, network)
    changes = {"coordinate_system": "", "geoid_height_m": 0, "time_zone": "Asia/Tokyo"}
    office.manager.edit("campaigns", campaign, **changes)
    later, later_rows = table(office, network)
    assert later.pop("Status").startswith("Provisional: outdated. These figures were approved by")
    assert later | {"Status": said["Status"]} == said
    assert later_rows["P2"] == rows["P2"] | {"status": "provisional"}


def test_suspects_and_a_failed_test_keep_an_approved_list_provisional(office):
    status = table(office, measured(office, "2d", approved=True, blunder=0.1))[0]["Status"]
    assert status.startswith("Provisional: 1 suspect observation; the global test failed. These")


def test_positions_alone_and_heights_alone(office):
    plane = measured(office, "2d", datum=[])
    said, rows = table(office, plane)
    assert said["Datum"] == "Free network, fitted to the starting coordinates of A, B."
    assert "Height datum" not in said
    assert "height_m" not in rows["A"]
    cad = drawing(office, plane)
    assert {mark.dxf.layer for mark in cad.modelspace().query("POINT")} == {"NEW_POINTS"}

    levelled = adjusted(office, dimension="1d", datum=fixed(office.a, height="fixed"))
    said, rows = table(office, levelled)
    assert (said["Datum"], said["Height datum"]) == ("Fixed: A.", "DHHN2016")
    assert not said.keys() & {"Scale factor", "Coordinate system"}
    # Student's t for f = 2.
    sigma = points(levelled)["B"]["sigma_height_mm"]
    assert rows["B"]["vertical_95_mm"] == f"{4.3027 * sigma:.1f}"
    assert "Plan" not in pages_of(content(office, levelled, "pdf"))[0]
    assert "only heights" in download(office, levelled, "dxf", 400).text
    assert (
        "DXF" not in office.viewer.page(f"{office.url}networks/{levelled['id']}/coordinates/").text
    )


def test_what_was_assumed_set_aside_or_does_not_fit_is_said(office):
    network = measured(office)
    store(
        network,
        coordinate_system="",
        assumed=["No height is known."],
        assumes_height=True,
        set_aside=[{"station": c, "reason": "One direction only."} for c in ("X10", "X9")],
        control=[{"station": "B", "part": "position", "shift_east_mm": 31, "shift_north_mm": -4}],
        at_least_stated=True,
        mean_height_m=500,
        plane_height_m=500,
        geoid_height_m=48,
    )
    said, _ = table(office, network)
    assert (said["Coordinate system"], said["Assumed"]) == ("Local system", "No height is known.")
    assert said["Height datum"].startswith("Local")
    assert "control points do not fit" in said["Status"]
    assert said["Not determined"] == "X9, X10: One direction only."
    assert "B (east +31.0 mm, north -4.0 mm)" in said["Control that does not fit"]
    assert said["Scale factor"].startswith("Combined 1.0000000 (0.0 ppm) = local plane at 500 m")
    assert "(2.45 σ)" in said["Accuracy"]


def test_coordinates_are_written_in_the_systems_own_axes(office, monkeypatch):
    network = measured(office)
    axes = Axes(("Westing", "Southing", "Height"), ("usft", "usft", "m"), (-1, -1, 1))
    monkeypatch.setattr(Campaign, "axes", axes)
    row = table(office, network)[1]["A"]
    written = [f"{-metres / US_FOOT:.3f}" for metres in (EAST, NORTH)]
    assert [row["westing_usft"], row["southing_usft"], row["height_m"]] == [*written, "450.000"]
    cad = drawing(office, network)
    place = [*map(float, written), round(450 / US_FOOT, 4)]
    assert (cad.units, list(cad.modelspace().query("POINT")[0].dxf.location)) == (21, place)
    assert b'linearUnit="USSurveyFoot"' in content(office, network, "xml")
    assert re.search(r"Westing \(US ft\) .* −2 263 775\.0000 ", report(office))


def test_hundreds_of_points_have_their_heads_on_every_page_and_their_own_decimals(office):
    network = measured(office, "2d", a_priori=True)
    rows = copy.deepcopy(values(network)["points"])
    sizes = [0.3] * 200 + [2, 20, 200]
    more = [rows[-1] | {"station": f"N{n}", "major_mm": size} for n, size in enumerate(sizes)]
    store(network, points=rows + more)
    listed = table(office, network)[1]
    decimals = [-Decimal(listed[f"N{n}"]["east_m"]).as_tuple().exponent for n in range(199, 203)]
    assert decimals == [4, 3, 2, 1]
    pages = pages_of(content(office, network, "pdf"))
    assert all("Point East (m)" in page for page in pages if re.search(r"N\d+ 68", page))
    assert len(re.findall(r"N\d+ 68", " ".join(pages))) == len(sizes)


def test_the_csv_can_be_imported_as_stations(office):
    network = measured(office)
    text, wanted = content(office, network, "csv"), points(network)["P2"]
    office.id = office.observer.create("campaigns", name="Next", latitude_deg=48)["id"]
    office.upload("stations", text)
    station = Station.objects.get(campaign=office.id, code="P2")
    assert (
        math.dist((station.east_m, station.height_m), (wanted["east_m"], wanted["height_m"])) < 1e-3
    )


def test_a_network_without_a_result_has_no_list(office):
    network = adjusted(office)
    download(office, network, "pdf", 404)
    url = f"{office.url}networks/{network['id']}/coordinates/"
    assert "no coordinate list" in office.viewer.browser.get(url, follow=True).text


def test_natural_order():
    codes = ["2", "10", "a1", "B", "P2", "p10", "P10a", "P" + "9" * 5000]
    assert sorted(codes[::2] + codes[1::2], key=natural) == codes
