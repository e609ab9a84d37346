"""A damaged or edited archive gets a clear error, and stores nothing."""

import io
import uuid

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from campaigns.archive import container, unpacking
from campaigns.errors import Conflict
from campaigns.formats import FormatError
from campaigns.jobs import invalidation
from campaigns.models import Campaign
from campaigns.records.permissions import Actor
from tests.campaigns.archive.archiving import (
    STATIONS,
    census,
    contents,
    download,
    entries,
    forged,
    fresh_installation,
    send,
    zipped,
)


@pytest.fixture
def archive(office):
    office.calibrate(office.meter, "2020-01-01", scale_ppm=2)
    office.approve(office.measure())
    office.upload("stations", STATIONS)
    archive = download(office.viewer, office.id)
    office.chief = fresh_installation()
    return archive


def refusal(office, archive):
    before = census()
    (message,) = send(office.chief, archive, 400)["file"]
    assert census() == before
    return message


def test_cut_and_damaged_archives(archive):
    valid = entries(archive)

    @settings(max_examples=300)
    @given(st.integers(0, len(archive) - 1), st.integers(0, 255), st.booleans())
    def damage(place, bits, from_the_end):
        place = len(archive) - 1 - place % 2000 if from_the_end else place
        rest = bytes([archive[place] ^ bits]) + archive[place + 1 :] if bits else b""
        try:
            reader = container.Reader(io.BytesIO(archive[:place] + rest))
        except FormatError:
            return
        # It was a byte that means nothing, such as an entry's date.
        assert {name: b"".join(reader.content(name)) for name in valid} == valid

    damage()


@pytest.mark.slow
def test_any_value_in_any_field_is_stored_or_refused(archive, monkeypatch):
    tables, store = contents(archive), unpacking.Unpacker.store
    cells = [(n, key) for n, rows in tables.items() if isinstance(rows, list) for key in rows[0]]
    odd = [None, True, -1, 10**400, 1e308, "", "x" * 300, "\0", "\ud800", [], [[]], {}, {"a": []}]
    odd += [str(uuid.UUID(int=1)), "0001-01-01T00:00:00+10:00", float("nan")]
    before = census()

    def undone(unpacker):
        store(unpacker)
        raise Conflict("Only tried.")

    monkeypatch.setattr(unpacking.Unpacker, "store", undone)

    @settings(max_examples=100)
    @given(st.sampled_from(sorted(cells)), st.sampled_from(odd))
    def edit(cell, value):
        edited = forged(archive, lambda t: t[cell[0]][0].update({cell[1]: value}))
        with pytest.raises((FormatError, Conflict)):
            unpacking.unpack(Actor(None), io.BytesIO(edited))

    edit()
    assert census() == before


def setting(table, place=0, **values):
    return lambda tables: tables[f"tables/{table}.json"][place].update(values)


def test_edits_are_named(office, archive):
    files, line = entries(archive), "tables/edm-observations.json"
    (kept,) = (name for name in files if name.startswith("files/"))
    deep = b'[\n{"id": ' + b"[" * 100_000 + b"\n]"
    for edited, words in [
        (b"no archive", "no ZIP"),
        (zipped({"a.txt": b""}), "no campaign archive"),
        (zipped(files | {line: files[line].replace(b"1000.25", b"1000.35")}), "its checksum"),
        (zipped(files | {"manifest.json": files["manifest.json"] + b" "}), "its checksum"),
        (zipped({k: v for k, v in files.items() if k != line}), "is missing"),
        (zipped(files | {"../x": b""}), "not in the manifest"),
        (forged(archive, len, version=2), "version 2"),
        (forged(archive, lambda t: t.update({"tables/gnss.json": []})), "does not know"),
        (forged(archive, lambda t: t.update({line: deep})), "nested"),
        (forged(archive, lambda t: t.update({line: files[line][:-3]})), "one row a line"),
        (forged(archive, lambda t: t.update({kept: b"other"})), "not the one that was kept"),
        (forged(archive, lambda t: t.pop(line)), "do not match"),
        (forged(archive, lambda t: t.pop("tables/instruments.json")), "lacks the instrument"),
        (forged(archive, setting("stations", colour="red")), "no field “colour”"),
        (forged(archive, setting("stations", height_m="450")), "height_m: this is the wrong"),
        (forged(archive, setting("campaigns", time_zone="Moon")), "no time zone"),
        (forged(archive, setting("campaigns", convention="ours")), "lacks its convention"),
        (forged(archive, setting("results", approved=None)), "review state"),
        (forged(archive, setting("recipes", steps=[])), "its digest"),
        (forged(archive, setting("reductions", step_values=[])), "its recipe"),
    ]:
        assert words in refusal(office, edited)


def test_rows_cannot_point_into_another_campaign(office, archive):
    chief = office.chief
    other = chief.create("campaigns", name="Other", latitude_deg=1)["id"]
    a, b = (chief.create("stations", campaign=other, code=code)["id"] for code in "XY")
    ends = {"campaign": other, "from_station": a, "to_station": b}
    result = chief.create("edm-observations", **ends)["id"]
    invalidation.wait_until_idle(60)
    for change in [
        setting("stations", campaign=other),
        setting("edm-observations", to_station=a),
        setting("met-readings", protocol=result),
        setting("dependencies", result=result),
        setting("instruments", keeper=other),
        setting("calibrations", result=result),
        lambda t: t["history/stations.json"][0].update(id=a),
        lambda t: t["history/campaigns.json"][0].update(id=other),
        lambda t: t.update({"pending.json": [{"reduce": result}]}),
    ]:
        assert "campaign" in refusal(office, forged(archive, change))
    assert Campaign.objects.count() == 1


def test_limits(office, archive, monkeypatch):
    for limit, words in [
        ("LARGEST_ARCHIVE", "archive is larger"),
        ("LARGEST_UNPACKED", "Unpacked"),
        ("LARGEST_INDEX", "directory"),
        ("MOST_ENTRIES", "entries"),
        ("LARGEST_ROW", "A row"),
    ]:
        with monkeypatch.context() as patch:
            patch.setattr(container, limit, 10)
            assert words in refusal(office, archive)
