"""The campaign report, and how documents are set."""

import hashlib
import html
import re
import shutil
import subprocess

import pytest
from django.db import transaction
from django.test import Client

from campaigns import registry
from campaigns.documents import Document, Table, Text, pdf
from campaigns.jobs import invalidation
from campaigns.models import Calibration, Change
from campaigns.report import results
from campaigns.report.standing import STAMP
from tests.campaigns.angles import samples as angles
from tests.campaigns.bases import crew
from tests.campaigns.calibration import samples as calibration
from tests.campaigns.networks import samples as networks
from tests.campaigns.office import distance


def words_of(response):
    """The text of a page, with a bar after each cell."""
    text = re.sub(r"<[^>]*>", " ", re.sub(r"</t[dh]>", " | ", response.text))
    return " ".join(html.unescape(text).split())


def pages_of(content):
    if not shutil.which("pdftotext"):
        pytest.skip("Reading a PDF back takes pdftotext.")
    run = subprocess.run(["pdftotext", "-raw", "-", "-"], input=content, capture_output=True)
    return [" ".join(page.split()) for page in run.stdout.decode().split("\f")[:-1]]


def report(office):
    invalidation.wait_until_idle(60)
    return words_of(office.viewer.page(f"{office.url}report/"))


def test_it_is_for_members_and_an_empty_one_cannot_be_signed(office):
    api = f"/api/v1{office.url}report/"
    for url in (f"{office.url}report.pdf", api):
        response = office.viewer.page(url)
        assert response.content.startswith(b"%PDF")
        assert "valley-report-draft.pdf" in response["Content-Disposition"]
    assert "There are no results" in office.viewer.page(f"{api}?as=html").text
    office.viewer.page(f"{api}?as=doc", 400)
    for url in (f"{office.url}report/", f"{office.url}report.pdf", api):
        office.stranger.page(url, 404)
        assert Client().get(url).status_code in (302, 401)


def test_only_approved_and_current_results_lose_the_stamp(office):
    used = office.calibrate(office.meter, "2020-01-01", zero_point_mm=1.25)
    office.calibrate(office.meter, "2030-01-01", zero_point_mm=7.75)
    protocol = office.measure(label="L1")
    text = report(office)
    assert STAMP in text
    assert "NOT APPROVED" in text
    assert "NOT READY (1)" in text

    office.approve(protocol)
    text = report(office)
    assert not re.search("NOT |Not ready", text)
    assert f"{distance(protocol):.4f} ± " in text
    assert "| reviewer | EDM: observations | 1 | L1 |" in text
    assert "1.25 mm" in text
    assert "7.75 mm" not in text

    office.manager.edit("calibrations", used, values={"zero_point_mm": 3.5})
    text = report(office)
    assert STAMP in text
    assert "| OUTDATED |" in text
    # The approved result still stands on the calibration as it was.
    assert "1.25 mm" in text
    assert "3.5 mm" not in text

    office.manager.post(f"edm-observations/{protocol['id']}/adopt/")
    text = report(office)
    assert STAMP not in text
    assert "3.5 mm" in text
    assert "| manager | EDM" in text
    assert "| reviewer | EDM" not in text

    Calibration.history.all().delete()
    assert "not in the history: Calibration of ts1 from 2020-01-01, version 2" in report(office)


def test_a_change_that_has_not_reached_its_results_keeps_the_stamp(office):
    office.approve(office.measure())
    invalidation.wait_until_idle(60)
    # Until the commit, no sweep can settle it.
    with transaction.atomic():
        Change.objects.create(keys=[f"station:{office.b['id']}"])
        text = words_of(office.viewer.page(f"{office.url}report/"))
    assert "Not ready to sign. Outdated: 1." in text


def test_a_pending_result_shows_no_stale_number(office, request):
    protocol = office.measure()
    request.getfixturevalue("held")
    office.observer.edit("edm-observations", protocol, displayed_distance=1000.5)
    text = words_of(office.viewer.page(f"{office.url}report/"))
    assert "NOT APPROVED, BEING REDUCED" in text
    assert f"{distance(protocol):.4f} ± " not in text


def test_gaps_warnings_exclusions_and_files_are_named_in_both_forms(office):
    table = "code,name,east_m,north_m\nŁódź,Пулково <b>&amp; 山,5,5\n"
    office.upload("stations", table, name="new.csv")
    office.measure(displayed_distance=None)
    office.measure(time="24:00")
    spoilt = office.measure(time="11:00")
    office.observer.post(f"edm-observations/{spoilt['id']}/exclude/", {"comment": "<i>Fog</i>"})
    page = report(office)
    pages = pages_of(office.viewer.page(f"{office.url}report.pdf").content)
    for text in (page, " ".join(pages)):
        for wanted in ("Łódź", "Пулково <b>&amp;", "<i>Fog</i>", "INCOMPLETE", "24:00 is taken"):
            assert wanted in text
        assert hashlib.sha256(table.encode()).hexdigest() in text
    assert "&amp; [U+5C71]" in " ".join(pages)
    for number, text in enumerate(pages, 1):
        assert STAMP in text
        assert re.search(rf"Page {number} of ?{len(pages)}\b", text)


def test_a_shortened_report_says_so_and_still_counts_all(office, monkeypatch):
    office.approve(office.measure(label="early"))
    office.measure(label="late", time="12:00")
    first_of = results.first_of
    monkeypatch.setattr(results, "first_of", lambda method, rows, most=1: first_of(method, rows, 1))
    text = report(office)
    assert "only the first 1 of 2 are printed" in text
    assert "Not approved: 1." in text
    assert "| late |" not in text


def test_methods_bring_their_own_tables(office):
    office.observer.create("networks", **networks.network(office))
    invalidation.wait_until_idle(60)
    text = report(office)
    for wanted in ("Coordinates", "Datum defect", "The network: Net", "| 1000.0020 m |"):
        assert wanted in text
    samples = {slug: sample[0] for slug, sample in (angles.SAMPLES | calibration.SAMPLES).items()}
    for slug, make in (samples | {"bases": crew.measured_base}).items():
        protocol = office.reduced(office.observer.create(slug, **make(office)), slug)
        assert list(registry.methods[slug].listings(protocol["result"]["values"]))
    text = report(office)
    for wanted in ("| 70.00010 gon |", "| 20.00080 |", "Wires against legs", "Triangles"):
        assert wanted in text


def test_no_text_is_lost_however_long_or_wide():
    wide = Table([f"c{n}" for n in range(30)], [[f"{n}.12345678" for n in range(30)]])
    wide = Table(wide.head, wide.rows, frozenset(range(30)))
    long = Table(["Name", "Reason"], [["Z" * 500, "word " * 3000], ["אב\x07", "end"]])
    pages = pages_of(pdf.written(Document("T", "F", [long, wide, Text("Q" * 4000)])))
    text = " ".join(pages)
    assert (text.count("Z"), text.count("word"), text.count("Q")) == (500, 3000, 4000)
    assert set(wide.rows[0]) <= set(text.split())
    assert "[U+05D0][U+05D1][U+0007]" in text.replace(" ", "")
    assert all("Name Reason" in page for page in pages if "word" in page)


@pytest.mark.slow
def test_results_come_first_and_single_observations_last(office):
    for minute in range(3):
        office.measure(time=f"10:0{minute}", date=None, label=f"L{minute}")
    networks.adjusted(office)
    text = report(office)
    parts = ("Coordinates", "Statistics", "Signatures", "Appendix", "A residual", "Results · EDM")
    assert sorted(parts, key=text.index) == list(parts)
    assert "| L0; L1; L2 | Date: none is given" in text
    short = words_of(office.viewer.page(f"/api/v1{office.url}report/?as=html&appendix=false"))
    assert [part for part in parts if part in short] == list(parts[:3])
    assert "The appendix is left out" in short


def test_only_what_the_results_used_is_printed(office):
    office.measure()
    text = report(office)
    assert text.index("Side means") < text.index("Settings")
    assert "| Refractivity for light | IAG 1999" in text
    unused = "wire|Interferometer|Refractivity for microwaves|Speed of light|Exclusions|Imported"
    assert not re.findall(unused, text)


@pytest.mark.slow
def test_a_long_section_moves_behind_the_signatures(office, monkeypatch):
    monkeypatch.setattr("campaigns.report.campaign.MOST_IN_FRONT", 0)
    office.measure(time="24:00")
    text = report(office)
    assert text.index("See the appendix") < text.index("Signatures") < text.index("24:00 is taken")


def test_every_part_of_a_convention_is_claimed_by_a_method():
    claimed = {name for method in registry.methods.values() for name in method.parts or ()}
    assert claimed == set(registry.parts)
