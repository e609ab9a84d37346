"""`feldbuch adjust`."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from tests.campaigns.formats.test_gama import SMALL
from tests.support import ROOT, environment, run


def test_five_blunders_among_1000_stations_are_the_outliers(tmp_path):
    network, truth, data = tmp_path / "network.gkf", tmp_path / "truth.json", tmp_path / "data"
    maker = [sys.executable, ROOT / "benchmarks/make_network.py", "1000", "--blunders", "5"]
    subprocess.run([*maker, "--truth", truth, "-o", network], check=True)
    done = run("adjust", network, "--format", "json", env=environment(data))
    assert done.returncode == 0, done.stderr
    found, planted = (
        sorted((each["kind"], each["from"], each["to"]) for each in listed)
        for listed in (
            json.loads(done.stdout)["outliers"],
            json.loads(truth.read_text())["blunders"],
        )
    )
    assert found == planted
    assert not data.exists()


def test_sights_that_cannot_be_adjusted_still_settle_a_mirror_image(capsys):
    call_command("adjust", Path(__file__).with_name("free_station_one_height.gkf"))
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    found = [float(value) for row in rows if row[:1] in (["S"], ["N"]) for value in row[1:4]]
    assert found == pytest.approx([-14, 27, 12, -20, 35, 11], abs=1e-4)


def test_the_table_shows_points_and_blunders(tmp_path, capsys):
    (path := tmp_path / "small.gkf").write_text(SMALL.replace("499.998", "499.898"), "utf-8")
    call_command("adjust", path)
    table = capsys.readouterr().out
    assert "FAILED" in table
    assert "ellipse_major_mm" in table
    assert table.splitlines()[-1].split()[:3] == ["distance", "B", "C"]


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        (None, 2, "cannot be read"),
        (SMALL[:300], 1, "Line 8: The XML is damaged"),
        (SMALL.replace("<obs ", '<point id="Q" adj="xy"/><obs '), 1, "point Q"),
    ],
    ids=["absent", "cut", "singular"],
)
def test_exit_statuses(tmp_path, capsys, text, status, message):
    if text:
        (tmp_path / "file").write_text(text, "utf-8")
    with pytest.raises(CommandError, match=message) as caught:
        call_command("adjust", tmp_path / "file")
    assert (caught.value.returncode, capsys.readouterr().out) == (status, "")
