"""The manual's API examples, run as they are printed."""

import json
import re
import shutil
import subprocess

import pytest

from tests.support import ROOT, administrator_token, environment, started

pytestmark = [
    pytest.mark.slow,
    pytest.mark.xdist_group("manual"),
    pytest.mark.skipif(
        not (shutil.which("bash") and shutil.which("curl")),
        reason="the examples need bash and curl",
    ),
]


def text(page):
    return (ROOT / "docs" / page).read_text("utf-8")


def blocks(page):
    return re.findall(r"```sh\n(.*?)```", text(page), re.S)


@pytest.fixture(scope="module")
def follow(tmp_path_factory):
    """Run a page's example after the API page's helpers, and return the values that it prints."""
    env = environment(tmp_path_factory.mktemp("data"), no_proxy="*")
    with started("serve", "--port", "0", env=env) as server:
        helpers = blocks("api.md")[0].replace("http://127.0.0.1:8000", server.url)
        env["TOKEN"] = administrator_token(env)

        def run(page):
            command = ["bash", "-ec", helpers + blocks(page)[-1]]
            done = subprocess.run(command, env=env, capture_output=True, timeout=120)
            assert done.returncode == 0, done.stderr
            result = json.loads(done.stdout)["result"]
            assert (result["status"], result["warnings"]) == ("current", [])
            return result["values"]

        yield run


def test_the_edm_example(follow):
    assert f"is {follow('api.md')['ellipsoidal_distance_m']:.4f} m" in text("api.md")


def test_the_interferometer_example(follow):
    assert f"is {follow('interferometer.md')['length_m']:.8f} m" in text("interferometer.md")


def test_the_wire_example(follow):
    assert f"is {follow('bases.md')['length_m']:.6f} m" in text("bases.md")


def test_the_angle_example(follow):
    direction = follow("angles.md")["directions"][1]["direction_gon"]
    assert f"is {direction:.5f} gon" in text("angles.md")


def test_the_network_example(follow):
    assert f"is {follow('networks.md')['points'][2]['north_m']:.4f} m" in text("networks.md")


def test_the_long_range_example(follow):
    assert f"is {follow('long-range.md')['ellipsoidal_distance_m']:.3f} m" in text("long-range.md")


def test_the_calibration_example(follow):
    assert f"is {follow('calibration.md')['zero_point_mm']:.2f} mm" in text("calibration.md")


def test_the_planning_example(follow):
    assert f"is {follow('planning.md')['sides'][0]['sigma_ppm']:.2f} ppm" in text("planning.md")
