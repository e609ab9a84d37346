"""A line that cannot be read: shown with its neighbours, left out on request, and recorded."""

import pytest

from campaigns.angles.models import DirectionSet
from campaigns.formats import FormatError, lines
from campaigns.formats.dialogue import Dialogue
from campaigns.jobs import invalidation
from campaigns.models import Station
from tests.campaigns.tables.test_spellings import rows

POINTS = 'station,height_m\nK1,1\nK2,<i>\nK3,3,5\nK4,"4\nK5,5\nK6,99999\n'
SETS = """id,station,date,set,target,face_one_gon
S1,007,2025-06-01,1,1E5,1
,,,,Süd,2
,,,2,1E5,3
,,,,Süd,4
S2,1E5,2025-06-02,1,007,5
,,,,Süd,6
"""


def test_line_numbers_read_back():
    assert lines.parsed("9 3;7 - 9, 3") == {3, 7, 8, 9}
    assert lines.spelled([9, 3, 7, 8]) == "3, 7-9"
    for text in ("x", "0", "5-3", "1-9999999"):
        with pytest.raises(FormatError, match="like 3, 7-9"):
            lines.parsed(text)


def test_refused_lines_are_ticked_taken_back_and_recorded(office):
    found = office.upload("stations", POINTS, stored=False)
    assert found["refused_lines"] == "3-5, 7"
    assert [shown["text"] for shown in found["rows"][0]["excerpt"]] == ["K1,1", "K2,<i>", "K3,3,5"]
    url = f"{office.url}imports/{office.imported['id']}/"

    def after(**ticks):
        office.observer.fill(url, ticks)
        invalidation.wait_until_idle(60)
        return office.observer.get(f"imports/{office.imported['id']}/")["report"]

    assert after(leave_out=["3", "4"])["refused_lines"] == "5, 7"
    assert after(take_back="3")["refused_lines"] == "3, 5, 7"
    assert after(leave_out_refused="on", store="")["new"] == {"stations": 2}
    assert Station.objects.count() == 2
    left_out = after(store="")["left_out"]
    assert {station.code for station in Station.objects.all()} == {"A", "B", "K1", "K5"}
    causes = ("not a number", "more cells", "quotes", "9000")
    assert all(cause in entry["why"] for cause, entry in zip(causes, left_out, strict=True))
    assert "K2,&lt;i&gt;" in office.viewer.page(url).text


def test_the_reason_is_recorded_without_a_preview(office):
    text = "station,height_m\nK1,1\nK2,x\nK3,3\n"
    second, third = office.upload("stations", text, leave_out="3-4, 90")["left_out"]
    assert (second["text"], second["why"]) == ("K2,x", "height_m: “x” is not a number.")
    assert third["why"] == "Left out on request."


def readings(text, leave_out):
    dialogue = Dialogue({"leave_out": leave_out})
    found = rows(text, dialogue)
    assert all(isinstance(row.record, DirectionSet) and not row.errors for row in found)
    sets = {
        row.name: [[p["face_one"] for p in each["pointings"]] for each in row.record.sets]
        for row in found
    }
    return sets, dialogue


@pytest.mark.parametrize(
    ("old", "new", "line", "first", "lost"),
    [
        ("Süd,2", "Süd,x", 3, [[1], [3, 4]], []),
        ("1E5,1\n", "1E5,x\n", 2, [[2], [3, 4]], []),
        ("1E5,3", "1E5,x", 4, [[1, 2], [4]], []),
        (",2,1E5", ",x,1E5", 4, [[1, 2]], [5]),
        ("06-01", "06-41", 2, None, [3, 4, 5]),
        ("1E5,1\n", "1E5,1,5\n", 2, None, [3, 4, 5]),
    ],
)
def test_the_other_lines_of_a_protocol_keep_their_place_or_are_named(old, new, line, first, lost):
    text, before = SETS.replace(old, new), Dialogue()
    assert rows(text, before)[0].at_fault == [line]
    sets, dialogue = readings(text, str(line))
    assert (sets.get("S1"), sets["S2"]) == (first, [[5, 6]])
    assert list(dialogue.omissions()) == [line, *lost]
    assert before.dependents == dialogue.dependents
