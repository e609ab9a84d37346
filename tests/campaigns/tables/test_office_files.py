"""Tables as offices have them: others' titles, no header, blanks, units, and totals.

The loggers' files are made up, in the layouts of their makers' exports.
"""

import datetime as dt
import io

import pytest

from campaigns.formats.dialogue import Dialogue, Unanswered
from campaigns.models import Campaign, Station
from campaigns.tables import reading
from campaigns.tables.choices import Choices
from campaigns.tables.rows import Names
from campaigns.tables.shared import all_tables
from tests.campaigns.tables.test_spellings import edited, xlsx

STATIONS = [Station(code=code) for code in ("6", "7", "Mean")]
SIX, SEVEN, MEAN = (station.pk for station in STATIONS)
CAMPAIGN, TABLES = Campaign(time_zone="Europe/Berlin"), all_tables()


def read(data, answers=None, campaign=CAMPAIGN):
    file = io.BytesIO(data if isinstance(data, bytes) else data.encode())
    dialogue = Dialogue(answers or {})
    table = TABLES[reading.detect(file, TABLES, dialogue)]
    found = reading.read_table(table, file, campaign, Names(STATIONS, []), dialogue)
    return [row for batch in found.batches for row in batch], dialogue


def records(data, answers=None, **more):
    rows, _ = read(data, answers, **more)
    assert [error for row in rows for error in row.errors] == []
    return [row.record for row in rows]


def open_questions(data, answers=None):
    with pytest.raises(Unanswered) as raised:
        read(data, answers)
    return {question.key: question for question in raised.value.questions}


def points(data, answers=None):
    return [(s.code, s.east_m, s.north_m, s.height_m, s.note) for s in records(data, answers)]


POINTS = [("01", 100.5, 200.25, 30.125, "CTRL"), ("K2", 1100.5, 90.25, -2.5, "old oak")]
BODY = "01,100.5,200.25,30.125,CTRL\nK2,1100.5,90.25,-2.5,old oak\n"
LIST = "Point,Easting,Northing,Elevation,Code\n" + BODY
GERMAN = BODY.replace(",", ";").replace(".", ",")
LISTS = {
    "blanks": LIST.replace(",", " "),
    "titles with blanks": "Point ID East [m] North [m] Elev Desc\n" + BODY.replace(",", " "),
    "aligned": "# Punkt  Rechtswert  Hochwert    Höhe  Code\n-------  ----------\n"
    "01          100,500   200,250  30,125  CTRL\nK2         1100,500    90,250  -2,500  old oak\n",
    "aligned by tabs": "Point\tEast\t\tNorth\tElev\tCode\n01\t100.5\t\t200.25\t30.125\tCTRL\n"
    "K2\t1100.50000\t90.25\t-2.5\told oak\n",
    "title of labels": "Name:;Müller;Datum:;3.4.2025;Nr:;7;Höhe:;NHN;Art:;x;Code:;y\n"
    "Punktnummer;Rechtswert;Hochwert;Höhe;Punktart\n" + GERMAN,
    "row of units": edited(
        LIST, "Code\n", "Code\n,[m],[m],[mm],\n", "30.125", "30125", "-2.5", "-2500"
    ),
    "letters and datum": "Pkt;Rechtswert (Y);Hochwert UTM32 [m];Höhe ü. NHN [m];Art\n" + GERMAN,
    "orthometric": "Point Id,Easting [m],Northing [m],Ortho. Height [m],Code\n" + BODY,
    "row of dashes": edited(LIST, "Code\n", "Code\n,-,-,-,\n"),
    "units in cells": edited(LIST, "30.125", "3012.5 cm", "200.25", "200.25m"),
    "total": LIST + "Total,1201,290.5,27.625,\n",
    "Summe and a remark": LIST + "Summe:,1201,290.5\nErstellt am: 3.4.2025",
    "count": LIST + "\n2 points\n",
    "header again": edited(LIST, "CTRL\n", "CTRL\nPoint,Easting,Northing,Elevation,Code\n"),
    "fenced": f"```csv\n{LIST}```\n",
}
HEADLESS = {
    "commas": BODY,
    "semicolons": GERMAN,
    "blanks": GERMAN.replace(";", " "),
    "title": "Name:;Müller;Datum:;3.4.2025\nBridge\n" + GERMAN,
    "code first": "01,CTRL,100.5,200.25,30.125\nK2,old oak,1100.5,90.25,-2.5\n",
    "xlsx": xlsx([[None, *point] for point in POINTS]),
}


@pytest.mark.parametrize("form", LISTS)
def test_a_point_list_needs_no_answer(form):
    assert points(LISTS[form]) == POINTS


@pytest.mark.parametrize("form", HEADLESS)
def test_a_list_without_a_header_asks_its_order_and_loses_no_row(form):
    (question,) = open_questions(HEADLESS[form]).values()
    assert "PNEZD" in question.options["north"]
    assert points(HEADLESS[form], {"coordinate_order": "east"}) == POINTS


def test_a_list_without_a_header_keeps_a_short_first_row_and_a_late_description():
    text = "A;690'000.5;5'265'000.5\n" + "K;1.5;2.5;3.5\n" * 300 + "Z;1.5;2.5;3.5;oak\n"
    first, *_, last = points(text, {"coordinate_order": "east"})
    assert (first, last[-1]) == (("A", 690000.5, 5265000.5, None, ""), "oak")


def test_aligned_columns_keep_names_with_blanks_and_empty_cells():
    text = (
        "Point      East    North   Elev   Code\n"
        "Pillar 1   100.50  200.25  30.12  CTRL\n"
        "K2         101.50  201.25         10\n"
    )
    assert points(text) == [
        ("Pillar 1", 100.5, 200.25, 30.12, "CTRL"),
        ("K2", 101.5, 201.25, None, "10"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Point E N H Code\nK1 1.5 2.5 3.5 A\nPillar 1 1.5 2.5 3.5\nK3 1.5 2.5 3.5 A\n",
        "From To SD HI HT\n6 7 99.5 1.5 1.6\n6 7 99.5 1.6\n6 7 99.5 1.5 1.6\n",
        "Station Time Temp RH\n6 10:00 12.5 55\n6 10:10 55\n6 10:20 12.5 55\n",
    ],
)
def test_cells_that_blanks_may_have_shifted_are_refused(text):
    rows, _ = read(text)
    assert [row.line for row in rows if "does not fit" in " ".join(row.errors)] == [3]


def test_a_total_is_recorded_and_can_be_read_after_all():
    _, dialogue = read(LISTS["total"])
    assert dialogue.omissions() == {4: "It looks like a total or a summary."}
    assert points(LISTS["total"], {"summary_lines": "read"})[2][0] == "Total"
    rows, dialogue = read(LIST + "Max,1,2,3,\nMean,1,2,3,\n")
    assert [row.name for row in rows[2:]] == ["Max", "Mean"]
    assert "“Max”, may be a summary" in dialogue.notices[-1]


def test_a_total_is_no_levelling_and_a_protocol_may_be_called_mean():
    text = "id,from_station,to_station,forward_m,back_m\nmean,6,7,2.5,-2.5\nTotal,,,2.5,-2.5\n"
    assert [levelling.label for levelling in records(text)] == ["mean"]


def test_the_header_line_can_be_chosen():
    text = "Point,Code,Level\nMarke,Links,Vorn\nK1,1.5,2.5\n"
    answers = {"table": "stations", "header_line": "2", "column:marke": "station"}
    answers |= {"column:links": "east_m", "column:vorn": "north_m"}
    assert points(text, answers) == [("K1", 1.5, 2.5, None, "")]
    assert list(open_questions(text, {"header_line": "9"})) == ["header_line"]


LOGS = {
    "plain": "Date Time,Temp (°C),RH (%),Pressure (hPa)\n2025-04-13 14:05,12.5,55,960.2\n",
    "German": "Datum;Uhrzeit;Temperatur;rel. Feuchte;Luftdruck NN [hPa];Luftdruck [hPa];Taupunkt\n"
    "13. April 2025;14:05 Uhr;12,5;55;1013,1;960,2;3,6\nMittelwert;;12,5;55;1013,1;960,2;3,6\n",
    "HOBO": '"Plot Title: 1"\n"#","Date Time, GMT+02:00","Temp, °C (LGR S/N: 1, SEN S/N: 2)",'
    '"RH, % (LGR S/N: 1)","Abs Pres, mbar (LGR S/N: 1)","DewPt, °C","Stopped (LGR S/N: 1)"\n'
    "1,04/13/25 02:05:00 PM,12.5,55,960.2,3.6,\n2,04/13/25 02:06:11 PM,,,,,Logged\n",
    "HOBO MX": "#,Date-Time (CEST),Ch: 1 - Temperature   (°C),Ch: 2 - RH   (%),Pressure (hPa)\n"
    "1,04/13/2025 14:05:00,12.5,55,960.2\n",
    "Kestrel": "Device Name,WX\nSerial Number,24\nFORMATTED DATE_TIME,Temperature,Wet Bulb Temp,"
    "Relative Humidity,Barometric Pressure,Station Pressure,Dew Point,Crosswind\n"
    "yyyy-MM-dd hh:mm:ss a,°C,°C,%,mb,mb,°C,km/h,Data Type\n"
    "2025-04-13 02:05:00 PM,12.5,8.1,55,1013.1,960.2,3.6,--,point\n",
    "TOA5": '"TOA5","S","CR1000X"\n"TIMESTAMP","RECORD","PTemp_C","AirTC_Max","AirTC_Avg","RH",'
    '"Press_hPa"\n"TS","RN","Deg C","Deg C","Deg C","%","hPa"\n'
    '"","","Smp","Max","Avg","Smp","Smp"\n'
    '"2025-04-13 14:05:00",1,25.1,13,12.5,55,960.2\n',
    "channels": "id;Datum/Uhrzeit;Kanal 1 [°C];Kanal 2 [%rF];hPa;td [°C]\n"
    "1;13.04.25 14:05:00;12,5;55;960,2;3,6\n",
    "symbols": "Timestamp\tT (°C)\tRH (%RH)\tTd (°C)\tQNH (hPa)\tP (hPa)\n"
    "2025-04-13T14:05\t12.5\t55\t3.6\t1013.1\t960.2\n",
    "xlsx": xlsx(
        [
            ["Zeit", "Temperatur", "Feuchte", "Luftdruck"],
            [None, "°C", "%", "hPa"],
            [dt.datetime(2025, 4, 13, 14, 5), 12.5, 55, 960.2],
        ]
    ),
}
AT_SIX = {"all:station": "6"}


@pytest.mark.parametrize("form", LOGS)
def test_a_loggers_file_needs_only_its_station(form):
    assert list(open_questions(LOGS[form])) == ["all:station"]
    (log,) = records(LOGS[form], AT_SIX)
    assert (log.station_id, log.date, log.time) == (SIX, dt.date(2025, 4, 13), "14:05")
    assert (log.dry, log.wet, log.humidity_percent, log.pressure) == (12.5, None, 55, 960.2)
    assert (log.temperature_unit, log.pressure_unit in ("hpa", "mbar")) == ("c", True)


@pytest.mark.parametrize(
    ("title", "cause"),
    [
        ("Luftdruck", "needs a unit"),
        ("Druck (psi)", "needs a unit"),
        ("Barometric Pressure (hPa)", "sea level"),
        ("Temp [°F]", "same quantity"),
    ],
)
def test_a_doubtful_column_of_a_log_is_asked(title, cause):
    (question,) = open_questions(edited(LOGS["plain"], "Pressure (hPa)", title), AT_SIX).values()
    assert cause in question.text


def test_a_loggers_zone_is_asked_unless_it_is_the_campaigns():
    text = edited(LOGS["plain"], "Date Time", "Time (UTC)", "14:05", "23:30")
    assert list(open_questions(text, AT_SIX)) == ["time_zone"]
    for answer, day, time in (("convert", 14, "01:30"), ("written", 13, "23:30")):
        (log,) = records(text, AT_SIX | {"time_zone": answer})
        assert (log.date.day, log.time) == (day, time)


def test_a_short_date_is_asked_about_and_a_failed_sensor_is_empty():
    text = edited(LOGS["plain"], "2025-04-13", "13/04/25", ",55", ",NAN")
    assert list(open_questions(text, AT_SIX)["date_order"].options) == ["day", "year"]
    (log,) = records(text, AT_SIX | {"date_order": "day", "century": "1900"})
    assert (log.date, log.humidity_percent) == (dt.date(1925, 4, 13), None)


SHEET = "From,To,Slope Distance,HI,HT,Temp,Pressure\n6,7,1000.25,1.5,1.6,20,720.8\n"
IN_MMHG = {"column:pressure": "pressure_from_mmhg"}


@pytest.mark.parametrize(
    ("data", "answers"),
    [
        (SHEET, IN_MMHG),
        (edited(SHEET, "720.8", "720.8 mmHg", "6,7,", "6.0,7.00,"), {}),
        (edited(SHEET, "Distance", "Distance (m)", "Pressure", "Pressure (Torr)"), {}),
        (
            "Standpunkt;Zielpunkt;Horizontalstrecke;Schrägstrecke;Instrumentenhöhe;Zielhöhe;"
            "Temperatur;Luftdruck\n;;m;m;m;m;°C;mmHg\n6;7;1000,05;1000,25;1,5;1,6;20°;720,8\n",
            {},
        ),
    ],
)
def test_a_distance_sheet_is_what_feldbuchs_own_table_is(data, answers):
    (own,) = records(
        "from,to,displayed_distance_m,instrument_height_m,target_height_m,dry_from_c,"
        "pressure_from_mmhg\n6,7,1000.25,1.5,1.6,20,720.8\n"
    )
    (found,) = records(data, answers)
    assert (found.pk, found.content()) == (own.pk, own.content())
    assert (found.displayed_distance, found.weather["weather_from"].pressure) == (1000.25, 720.8)


@pytest.mark.parametrize(
    ("old", "new", "keys"),
    [
        ("Slope Distance", "Distance", ["column:distance"]),
        ("Slope Distance", "Horizontal Distance", ["column:horizontal_distance"]),
        ("Slope Distance", "Distance (horiz.)", ["column:distance_horiz"]),
        ("Distance", "Distance (ft)", ["column:hi", "column:ht", "column:temp"]),
        ("From,", "Nr,", ["all:from_station"]),
    ],
)
def test_what_a_distance_sheet_leaves_in_doubt_is_asked(old, new, keys):
    assert list(open_questions(edited(SHEET, old, new), IN_MMHG)) == keys


def test_a_bare_distance_is_asked_about_and_makes_no_other_protocol():
    assert list(open_questions("From,To,Distance (m)\n6,7,1000.25\n")) == ["column:distance_m"]


def test_a_sheet_without_units_has_the_campaigns_and_says_so():
    rows, dialogue = read(SHEET, IN_MMHG, Campaign(length_unit="ft", temperature_unit="f"))
    line = rows[0].record
    assert (line.distance_unit, line.weather["weather_from"].temperature_unit) == ("ft", "f")
    assert "“Slope Distance” in ft" in dialogue.notices[0]


def test_a_cell_keeps_its_own_unit_and_a_contradiction_is_never_passed():
    head = "station,pressure_hpa,dry_c\n"
    (row,), _ = read(head + "6,562.8 mmHg,68 °F\n")
    log = row.record
    assert (log.pressure, log.pressure_unit, log.dry, log.temperature_unit) == (
        562.8,
        "mmhg",
        68,
        "f",
    )
    assert len(row.warnings) == 2
    assert "not a number" in read(head + "6,14.1 psi,20\n")[0][0].errors[0]
    assert (
        "two units"
        in open_questions(head + ",mmHg,°C\n6,562.8,20\n")["column:pressure_hpa_mmhg"].text
    )
    sets = "station,target,face_one_gon\n6,7,"
    assert records(sets + "63.9 gon\n")[0].sets[0]["pointings"][0]["face_one"] == 63.9
    assert "not an angle" in read(sets + "63.9°\n")[0][0].errors[0]


def test_cells_that_all_have_units_need_none_in_the_header():
    text = "Standpunkt,Luftdruck\n6,720 mmHg\n7,960 hPa\n"
    found = [(log.pressure, log.pressure_unit) for log in records(text)]
    assert found == [(720, "mmhg"), (960, "hpa")]
    assert list(open_questions(text + "7,950\n")) == ["column:luftdruck"]


def test_a_station_number_with_a_point_is_offered_as_the_stored_one():
    text = "station,height_m\n6.0,450\n8.0,451\n"
    assert [(s.code, s.pk == SIX) for s in records(text)] == [("6", True), ("8.0", False)]
    assert records(text, {"whole_numbers": "no"})[0].code == "6.0"


def test_what_all_rows_lack_is_asked_and_gives_the_ids_that_a_column_would():
    answers = IN_MMHG | {"all:date": "13.4.2025", "all:ppm_applied": "yes"}
    (asked,) = records(SHEET, answers)
    with_columns = edited(SHEET, "From", "date,ppm_applied,From", "6,7", "2025-04-13,yes,6,7")
    assert (asked.date, asked.ppm_applied) == (dt.date(2025, 4, 13), True)
    assert asked.pk == records(with_columns, IN_MMHG)[0].pk


def test_a_table_under_own_names_is_not_held_up_or_changed_by_foreign_columns():
    own = "from,to,displayed_distance_m\n6,7,1000.25\n"
    more = edited(own, "_m", "_m,Remarks,Luftdruck,Gerät,Datum", "25", "25,fog,960,x,3/4/2025")
    assert records(more)[0].pk == records(own)[0].pk


def test_foreign_titles_do_not_make_another_table_of_one_under_own_names():
    (station,) = records("station,east_m,north_m,Datum,Zeit,Temp\nK1,1,2,3.4.2025,10:00,20\n")
    assert (station.code, station.east_m) == ("K1", 1)


def test_every_column_can_be_mapped_or_ignored_from_a_short_list():
    text = "from,to,displayed_distance_m,dry_from_c,Wert\n6,7,1000.25,20,720\n"
    rows, dialogue = read(
        text, {"column:from": "to", "column:to": "from", "column:dry_from_c": "none"}
    )
    assert (rows[0].record.from_station_id, rows[0].record.weather) == (SEVEN, {})
    question = dialogue.asked["column:wert"]
    assert (question.samples, len(question.options) < 25) == (("720",), True)
    unit = open_questions(text, {"column:wert": "pressure_to"})["column:wert"]
    assert unit.options["pressure_to_mmhg"] == "Pressure at To (mmHg)"
    assert "eccentricity_m" in open_questions(text, {"column:wert": "more"})["column:wert"].options
    assert records(text, {"column:wert": "eccentricity_mm"})[0].eccentricity_m == 0.72


def test_every_column_has_words_of_its_own():
    for route, table in TABLES.items():
        choices = Choices(table, CAMPAIGN)
        options = choices.options("", None, None, "none", every=True)
        assert len(options) == len(choices.every) + 1, route
        assert [name for name in table.headers if "_" in choices.words(name)] == []
