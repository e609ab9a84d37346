import json

import pytest
from django.core.management import CommandError, call_command

from tests.support import DATA, EXAMPLES, rows

HEERBRUGG = EXAMPLES / "heerbrugg"
OPTIONS = [
    *("--stations", HEERBRUGG / "stations.csv", "--instruments", HEERBRUGG / "instruments.csv"),
    *("--convention", "heerbrugg", "--ellipsoid", "hayford", "--latitude", "47.3333"),
]


@pytest.fixture
def reduce(capsys, django_db_blocker):
    """No database is open to the command, so these tests also show that it stores nothing."""

    def run(*arguments):
        with django_db_blocker.block():
            call_command("reduce", *map(str, arguments), "--format", "json")
        out, err = capsys.readouterr()
        return {row["id"]: row for row in json.loads(out)}, err

    return run


def test_the_heerbrugg_tables(reduce):
    results, messages = reduce(HEERBRUGG / "edm-observations.csv", *OPTIONS)
    valid = [
        r
        for r in rows(HEERBRUGG / "published.csv")
        if r["suspect_fields"] in (None, "date", "time")
    ]
    assert (len(results), len(valid)) == (110, 108)
    for printed in valid:
        result = results[printed["id"]]
        assert result["ellipsoidal_distance_m"] == pytest.approx(printed["sr_m"], abs=0.002)
        assert result["slope_distance_m"] == pytest.approx(printed["ss_m"], abs=0.002)
        assert result["refractivity_ppm"] == pytest.approx(printed["nm_ppm"], abs=0.01)
    assert messages.count("Columns not used: series, period.") == 1


def test_series_known_by_time_and_refractivity_give_the_printed_ray(reduce):
    results, _ = reduce(DATA / "heerbrugg/results_only.csv", "--convention", "heerbrugg")
    valid = [row for row in rows("heerbrugg/results_only.csv") if not row["suspect_fields"]]
    assert len(valid) > 100
    for row in valid:
        bend = 0.25**2 * row["ssex_m"] ** 3 / (24 * 6.38e6**2)
        ray = results[row["id"]]["slope_distance_m"] - row["eccentricity_m"] + bend
        assert ray == pytest.approx(row["ssex_m"], abs=0.0025)


def test_the_dropped_digit_and_the_unlisted_station_are_named(reduce):
    results, _ = reduce(DATA / "heerbrugg/results_only.csv", *OPTIONS)
    assert "between the coordinates" in " ".join(results["dgfi2_mra1_1960-50"]["warnings"])
    assert "than the median" in " ".join(results["dgfi2_mra1_1960-50"]["warnings"])
    assert "Station “6R” is not in the file of stations." in results["thk_mra2_1964-12"]["warnings"]
    assert results["thk_mra2_1964-12"]["ellipsoidal_distance_m"] is None


def test_a_bad_row_fails_the_command_but_not_the_other_rows(reduce, tmp_path, capsys):
    table = tmp_path / "lines.csv"
    table.write_text("id,from,to,transit_time_ns,nm_ppm\ngood,A,B,10000,300\nbad,A,B,NaN,300\n")
    with pytest.raises(CommandError, match="1 of 2 rows") as failure:
        reduce(table)
    out, err = capsys.readouterr()
    good, bad = json.loads(out)
    assert (failure.value.returncode, bad["slope_distance_m"]) == (1, None)
    assert good["slope_distance_m"] == pytest.approx(1498.5127, abs=1e-4)
    assert "line 3 (bad): transit_time_ns: “NaN” is not a number." in err
