from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from campaigns.formats import FormatError, delimited

CLEAN = "station,name\n007,Säntis\n1E5,Basis Süd\n"


def read(data):
    return delimited.read(data, lambda name: name in ("station", "name"))


@pytest.mark.parametrize(
    "data",
    [
        *(CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        *(CLEAN.replace(",", delimiter).encode() for delimiter in (";", "\t", " , ")),
        *(CLEAN.replace("\n", end).encode() for end in ("\r\n", "\r", "\n,\n\n", ",,\n")),
        ("Stations of 1960\n\n" + CLEAN).encode(),
    ],
)
def test_the_ways_in_which_a_table_is_saved(data):
    assert [cells for _, cells in read(data).rows] == [["007", "Säntis"], ["1E5", "Basis Süd"]]


def test_a_guessed_code_page_is_named():
    sheet = read("station,name\n1,Пулково\n2,Москва\n".encode("cp1251"))
    assert sheet.rows[0][1] == ["1", "Пулково"]
    assert "cp1251" in sheet.notices[0]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"a,b\n1,2\n", "No row"),
        (b"PK\x03\x04", "workbook"),
        (b"station,name\n1,a,b\n", "Line 2 has more cells"),
        (b'station,name\n1,"a\n2,b\n', "Line 2 cannot be read"),
        (b"station,name\n1,a\n2", "Line 3 breaks off"),
    ],
)
def test_refusals_name_the_cause(data, cause):
    with pytest.raises(FormatError, match=cause):
        read(data)


def test_text_is_no_formula_and_reads_back():
    texts = ["=1+1", "-A", "@x", "'=quoted", "plain, with comma"]
    data = b"".join(delimited.write([["station", "name"], *([-1.5, text] for text in texts)]))
    assert b"-1.5,'=1+1" in data
    assert [cells for _, cells in read(data).rows] == [["-1.5", text] for text in texts]


@given(st.integers(0, 40), st.binary(max_size=12))
def test_a_damaged_file_gives_a_table_or_a_reason(place, damage):
    with suppress(FormatError):
        sheet = read(CLEAN.encode()[:place] + damage + CLEAN.encode()[place:])
        assert all(len(cells) == len(sheet.header) for _, cells in sheet.rows)
