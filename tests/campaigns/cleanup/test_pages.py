"""The pages ask first, do what they have shown, and do it once."""

import copy
import re
from concurrent.futures import ThreadPoolExecutor

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from tests.campaigns.access.api_calls import GAMA
from tests.campaigns.cleanup.acts import listed, logged, other_campaign
from tests.campaigns.office import FormReader

LINES = "edm-observations"


def confirming(preview):
    """Return what the button below a preview sends."""
    shown = re.search(r'name="confirm" value="(\w+)"', preview.text)
    assert shown, preview.text
    return FormReader(preview).values | {"confirm": shown[1]}


def test_a_removal_asks_first_and_a_double_click_does_it_once(office):
    line, send = office.measure(), office.observer.browser.post
    url = f"{office.url}{LINES}/remove/?seen={line['id']}"
    form = confirming(office.observer.page(url))
    assert len(listed(office, LINES)) == 1
    assert "Put in the bin: 1 EDM observation" in send(url, form, follow=True).text
    assert "That is done" in send(url, form, follow=True).text
    assert (listed(office, LINES), len(listed(office, "bin"))) == ([], 1)


def test_all_rows_of_a_filtered_list_are_those_that_were_shown(office):
    logged(office, "09:00", date="2025-05-01")
    logged(office, "09:00")
    url, send = (
        f"{office.url}met-readings/remove/?date_from=2025-06-01",
        office.observer.browser.post,
    )
    form = confirming(send(url, {"scope": "all"}))
    logged(office, "09:10")
    again = send(url, form)
    assert "not what the last preview showed" in again.text
    assert len(listed(office, "met-readings")) == 3
    send(url, confirming(again))
    assert [reading["date"] for reading in listed(office, "met-readings")] == ["2025-05-01"]


def test_a_change_asks_for_the_field_and_then_for_its_value(office):
    line, send = office.measure(), office.observer.browser.post
    url = f"{office.url}{LINES}/change/"
    asked = send(url, FormReader(send(url, {"seen": line["id"]})).values | {"field": "date"})
    assert "Now: 2025-06-01 (1)" in asked.text
    assert "confirm" not in asked.text
    assert send(url, FormReader(asked).values | {"value": "31.2.2025"}).status_code == 400
    form = confirming(send(url, FormReader(asked).values | {"value": "13.6.2025"}))
    assert 'name="confirm"' not in send(url, form | {"field": "label"}).text
    assert send(url, form | {"value": "14.6.2025"}).status_code == 200
    assert office.reduced(line) == line
    send(url, form)
    assert office.reduced(line)["date"] == "2025-06-13"


def test_editing_a_submitted_protocol_says_that_it_leaves_the_queue(office):
    url = f"{office.url}{LINES}/{(pk := office.measure()['id'])}/edit/"
    assert "queue" not in office.observer.page(url).text
    office.observer.post(f"{LINES}/{pk}/submit/")
    assert "leaves the reviewer’s queue" in office.observer.page(url).text
    assert "has left the reviewer" in office.observer.fill(url, {"note": "x"}).text


def test_a_double_click_makes_one_gama_campaign_and_one_comparison(office):
    url, send = "/campaigns/import-gama/", office.observer.browser.post
    form = office.observer.form(url) | {"latitude_deg": "48"}
    files = (GAMA, GAMA, GAMA.replace(b"141.42", b"141.43"))
    first, second, other = (send(url, form | {"file": SimpleUploadedFile("n", f)}) for f in files)
    assert first["Location"] == second["Location"] != other["Location"]
    assert office.observer.get("campaigns/")["count"] == 3
    form = office.observer.form(url := f"{office.url}anew/")
    assert send(url, form)["Location"] == send(url, form)["Location"]


def test_so_do_two_clicks_at_the_same_moment(office):
    def twice(url, form):
        def click(person):
            try:
                return person.browser.post(url, form()).status_code
            finally:
                connection.close()

        with ThreadPoolExecutor(2) as pool:
            return list(pool.map(click, [copy.deepcopy(office.observer) for _ in range(2)]))

    gama = office.observer.form("/campaigns/import-gama/") | {"latitude_deg": "48"}
    sent = twice("/campaigns/import-gama/", lambda: gama | {"file": SimpleUploadedFile("n", GAMA)})
    assert (sent, office.observer.get("campaigns/")["count"]) == ([302, 302], 2)
    there = other_campaign(office)
    url = f"{office.url}{LINES}/move/?seen={office.measure()['id']}&to={there}"
    assert twice(url, confirming(office.observer.page(url)).copy) == [302, 302]
    assert len(listed(office, LINES, there)) == 1
