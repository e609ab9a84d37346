"""The ways in which people save a table, the questions that they leave, and damaged files."""

import datetime as dt
import io
import zipfile
from contextlib import suppress

import openpyxl
import pytest
from django.core.management import CommandError, call_command
from hypothesis import given
from hypothesis import strategies as st

from campaigns.formats import FormatError, delimited, limits, workbook
from campaigns.formats.dialogue import Dialogue, Unanswered
from campaigns.models import Campaign, Station
from campaigns.tables import reading
from campaigns.tables.rows import Names
from campaigns.tables.shared import all_tables

CAMPAIGN = Campaign()
STATIONS = [Station(code=code) for code in ("007", "1E5", "Süd")]
CLEAN = (
    "from_station,to_station,date,time,displayed_distance_m,azimuth_deg,dry_from_c,"
    "humidity_from_percent\n"
    "007,1E5,2025-04-03,14:05,12345.678,20.5,-3.5,55\n"
    "Süd,007,2025-04-13,09:30:15,999.5,300.25,0,7\n"
)
HEADER = CLEAN.partition("\n")[0].split(",")
CELLS = [
    ["007", "1E5", dt.date(2025, 4, 3), dt.time(14, 5), 12345.678, 20.5, -3.5, 55],
    ["Süd", "007", dt.date(2025, 4, 13), dt.time(9, 30, 15), 999.5, 300.25, 0, 7],
]
COMMAS = CLEAN.replace(",", ";").replace(".", ",")
SHEET = "xl/worksheets/sheet1.xml"


def edited(text, *pairs):
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def xlsx(rows=(HEADER, *CELLS), other=None, **cells):
    """A workbook; `cells` gives single ones a value, or a value and a number format."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for place, cell in cells.items():
        value, code = cell if isinstance(cell, tuple) else (cell, None)
        book.active[place] = value
        book.active[place].number_format = code or book.active[place].number_format
    book.create_sheet("Other")["A1"] = other
    book.save(file)
    return file.getvalue()


def repacked(data, change, part=SHEET):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w", 8) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return file.getvalue()


def batches(data, dialogue):
    file, tables = io.BytesIO(data if isinstance(data, bytes) else data.encode()), all_tables()
    table = tables[reading.detect(file, tables, dialogue)]
    return reading.read_table(table, file, CAMPAIGN, Names(STATIONS, []), dialogue).batches


def rows(data, dialogue=None):
    return [row for batch in batches(data, dialogue or Dialogue()) for row in batch]


def contents(data, dialogue=None):
    return [(row.errors, row.record.content(), row.record.pk) for row in rows(data, dialogue)]


FORMS = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "semicolons": COMMAS,
    "tabs": CLEAN.replace(",", "\t"),
    "tabs and commas": COMMAS.replace(";", "\t"),
    "thousands by comma": edited(CLEAN, "12345.678", '"12,345.678"'),
    "thousands by point": edited(COMMAS, "12345", "12.345"),
    "thousands by space": edited(COMMAS, "12345", "12\u202f345"),
    "thousands by apostrophe": edited(CLEAN, "12345", "12'345"),
    "CR": CLEAN.replace("\n", "\r"),
    "CRLF and empty rows": CLEAN.replace("\n", "\r\n,,\r\n\r\n"),
    "headers": edited(CLEAN, "from_station", " FROM Station", "dry_from_c", "Dry from [°C]"),
    "signs for units": edited(CLEAN, "_deg", " (°)", "_percent", " (%)", ",55", ",55 %"),
    "title": "sep=;\nDate;3 April\n\n" + COMMAS,
    "minus": edited(CLEAN, "-3.5", "−3.5"),
    "text formula": edited(CLEAN, "007", '="007"'),
    "day first": edited(CLEAN, "2025-04-03", "03/04/2025", "2025-04-13", "13/04/2025"),
    "month first": edited(CLEAN, "2025-04-03", "4/3/2025", "2025-04-13", "4/13/2025"),
    "dots and names": edited(CLEAN, "2025-04-03", "3.4.2025", "2025-04-13", "13 Apr 2025"),
    "times": edited(CLEAN, "14:05", "2:05 PM", "09:30", "9:30"),
    "date with time": edited(CLEAN, "date,time", "Date", "03,14", "03T14", "13,09", "13 09"),
    "slashes with time": edited(
        CLEAN, "date,time", "Timestamp", "2025-04-03,", "3/4/2025 ", "2025-04-13,", "13/4/2025 "
    ),
    "sexagesimal": edited(CLEAN, "20.5", "20°30′00″", "300.25", "300 15 0"),
    "packed": edited(CLEAN, "_deg", "_dms", "20.5", "20.3", "300.25", "300.1500"),
    "kilometres": edited(CLEAN, "ce_m", "ce_km", "12345.678", "12.345678", "999.5", "0.9995"),
    "xlsx": xlsx(),
    "xlsx of text": xlsx([line.split(";") for line in COMMAS.splitlines()], E2=12345.678),
    "xlsx off the corner": xlsx([[], [None, "Day 1"], [], *([None, *r] for r in (HEADER, *CELLS))]),
    "xlsx formats": xlsx(A2=(7, "000"), H2=(0.55, "0%"), H3=(0.07, "0.0%")),
    "xlsx moments": xlsx(
        C2=dt.datetime(2025, 4, 3, 14, 5), D2=None, D3=dt.timedelta(hours=9, seconds=1815)
    ),
    "xlsx formula": repacked(
        xlsx(H2="=50+5"), lambda xml: edited(xml.replace(b" />", b"/>"), b"<v/>", b"<v>55</v>")
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_what_the_clean_file_gives(form):
    clean = contents(CLEAN)
    assert [(errors, found["displayed_distance"]) for errors, found, _ in clean] == [
        ([], 12345.678),
        ([], 999.5),
    ]
    assert contents(FORMS[form]) == clean


def test_gon_are_converted_and_never_taken_for_degrees():
    first, second = rows(edited(CLEAN, "_deg", "_gon", "20.5", "100g", "300.25", "57-32-28"))
    assert (first.record.azimuth_deg, len(second.errors)) == (90, 1)


WHOLE = edited(CLEAN, "20.5", "20", "-3.5", "-3", "999.5", "999", "300.25", "300")


@pytest.mark.parametrize(
    ("data", "key", "answer", "clean"),
    [
        (edited(CLEAN, "dry_from_c", "Dry from"), "column:dry_from", "dry_from_c", CLEAN),
        (
            edited(CLEAN, "ce_m", "ce (ells)"),
            "column:displayed_distance_ells",
            "displayed_distance_m",
            CLEAN,
        ),
        (edited(CLEAN, "to_station", "Visée"), "missing:to_station", "visée", CLEAN),
        (edited(CLEAN, "2025-04-03", "03/04/2025"), "date_order", "day", CLEAN),
        (edited(CLEAN, "2025-04-03", "04/03/2025"), "date_order", "month", CLEAN),
        (edited(WHOLE, "12345.678", '"12,345"'), "decimal_mark", ".", WHOLE.replace(".678", "")),
        (
            edited(WHOLE, ",", ";", "12345.678", "12.345"),
            "decimal_mark",
            ",",
            WHOLE.replace(".678", ""),
        ),
        (xlsx(other="notes"), "sheet", "Sheet", CLEAN),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_what_is_ambiguous_is_asked(data, key, answer, clean):
    with pytest.raises(Unanswered) as raised:
        rows(data)
    assert [question.key for question in raised.value.questions] == [key]
    assert contents(data, Dialogue({key: answer})) == contents(clean)


def test_an_unknown_column_is_named_and_can_be_given_a_meaning():
    data, dialogue = edited(CLEAN, "displayed_distance_m", "Strecke"), Dialogue()
    assert rows(data, dialogue)[0].record.displayed_distance is None
    assert dialogue.notices == ["Columns not used: Strecke."]
    assert dialogue.asked["column:strecke"].remembered
    assert contents(data, Dialogue({"column:strecke": "displayed_distance_m"})) == contents(CLEAN)


def test_a_header_of_foreign_words_and_a_code_page_can_be_explained():
    data = "Σημείο;Ύψος\nΑθήνα;12,5\n".encode("cp1253")
    answers = {"code_page": "cp1253", "table": "stations", "missing:station": "σημείο"}
    (row,) = rows(data, Dialogue(answers | {"column:ύψοσ": "height_m"}))
    assert (row.record.code, row.record.height_m) == ("Αθήνα", 12.5)


def test_a_header_that_fits_several_tables_leaves_the_question_open():
    with pytest.raises(Unanswered, match="What does the table hold"):
        rows("from_station,to_station,date\n007,1E5,2025-01-01\n")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (xlsx(E2="#DIV/0!"), "shows an error"),
        (xlsx(E2="=1+1"), "has no value"),
        (xlsx(E2=(0.5, "0%")), "not a number"),
        (xlsx(C2=(45000, "General")), "not a date"),
        (edited(CLEAN, "04-03", "04-03 15:00"), "gives the time too"),
        (edited(CLEAN, "04-03", "04-03T14:05+02:00"), "time zone"),
    ],
    ids=range(6),
)
def test_a_cell_without_a_sure_value_is_an_error(data, cause):
    first, second = rows(data)
    assert cause in first.errors[0]
    assert not second.errors


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: xlsx(XFD1048576=1), "more than 1,000 columns"),
        (lambda: xlsx(Z900000=1), "nearly empty"),
        (lambda: repacked(xlsx(), lambda xml: xml + b" " * 2**26), "unpacks to more"),
        (
            lambda: repacked(xlsx(), lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml),
            "document type",
        ),
        (lambda: xlsx()[:-30], "damaged"),
        (lambda: xlsx([]), "empty"),
        (lambda: "station" + ",x" * 1000 + "\n", "more than 1,000 columns"),
        (lambda: "station\n" + "\n" * limits.MOST_ROWS, "more than 5,000,000 rows"),
        (lambda: "station\n" + "x" * 2**21, "characters in a line"),
        (lambda: b"\xd0\xcf\x11\xe0", "old xls"),
    ],
)
def test_what_is_beyond_the_limits_is_refused(make, cause):
    with pytest.raises(FormatError, match=cause):
        rows(make())


def test_rows_come_in_batches_with_centres_before_their_marks(monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK", 101)
    lines = ["station,centre,note", "mark,ü599,", *(f'ü{n},,"a\r\nb"' for n in range(600))]
    first, second = batches("\r\n".join(lines), Dialogue())
    assert (len(first), second[-1].record.centre_id) == (500, second[-2].record.pk)
    assert [(row.line, row.record.note) for row in first] == [
        (3 + 2 * n, "a\r\nb") for n in range(500)
    ]


def test_a_written_workbook_has_no_formula_and_every_digit(monkeypatch):
    monkeypatch.setattr(workbook, "ROWS_A_SHEET", 2)
    row = ["=1+1", "+A", "-B", "@C", "#N/A", "007", -1.5, 0.1 + 0.2]
    book = openpyxl.load_workbook(io.BytesIO(b"".join(workbook.write([["a"], row, row]))))
    assert [(c.value, c.data_type) for sheet in book for c in sheet[2]] == 2 * list(
        zip(row, "ssssssnn", strict=True)
    )


def test_the_command_line_names_the_answer_that_settles_a_workbook(tmp_path):
    path, out = tmp_path / "test.xlsx", io.StringIO()
    pairs = [(a, b, 20.0 * (b - a) + a * b / 1e4) for b in range(5) for a in range(b)]
    path.write_bytes(xlsx([["From", "To", "Strecke"], *pairs]))
    with pytest.raises(CommandError, match=r"--answer missing:distance_m=VALUE.*“Strecke”"):
        call_command("calibrate", path)
    call_command("calibrate", path, "--answer", "missing:distance_m=Strecke", stdout=out)
    assert "zero_point_mm" in out.getvalue()
    path.write_bytes(xlsx([["From", "To", "Strecke"], [None, None, "ft"], *pairs]))
    with pytest.raises(CommandError, match="not in metres"):
        call_command("calibrate", path, "--answer", "missing:distance_m=Strecke (ft)")


def spoiled(data, place, length, damage):
    place %= len(data)
    return data[:place] + damage + data[place + length :]


DAMAGE = (
    st.integers(0, 10**4),
    st.sampled_from([0, 1, 5, 10**6]),
    st.binary(max_size=6) | st.text('0123456789,;."\n-:eE/ A', max_size=12).map(str.encode),
)
LONG = b"id,station,set,target,face_one_dms\nS,007,1,1E5,1.3\n,,1,007,2-3-4\n,,2,1E5,0\n"


@given(st.sampled_from([CLEAN.encode(), CLEAN.encode("utf-16"), LONG, FORMS["xlsx"]]), *DAMAGE)
def test_a_damaged_file_gives_rows_or_a_reason(data, place, length, damage):
    with suppress(FormatError):
        assert all(row.line > 1 for row in rows(spoiled(data, place, length, damage)))


@given(st.sampled_from([SHEET, SHEET, "xl/styles.xml", "xl/workbook.xml"]), *DAMAGE)
def test_a_workbook_with_a_damaged_part_gives_rows_or_a_reason(part, place, length, damage):
    data = repacked(FORMS["xlsx formats"], lambda xml: spoiled(xml, place, length, damage), part)
    with suppress(FormatError):
        assert all(row.line > 1 for row in rows(data))
