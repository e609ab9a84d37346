"""The manual's API examples, run as they are printed."""

import json
import re
import shutil
import subprocess

import pytest

from tests.support import ROOT, administrator_token, environment, started

pytestmark = pytest.mark.skipif(
    not (shutil.which("bash") and shutil.which("curl")), reason="the examples need bash and curl"
)


@pytest.fixture(scope="module")
def follow(tmp_path_factory):
    """Run the shell blocks of some pages, and give the last JSON that they print."""
    env = environment(tmp_path_factory.mktemp("data"), no_proxy="*")
    with started("serve", "--port", "0", env=env) as server:
        url = server.url
        env["TOKEN"] = administrator_token(env)

        def run(page):
            blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)
            script = "\n".join(blocks).replace("http://127.0.0.1:8000", url)
            done = subprocess.run(
                ["bash", "-ec", script], env=env, capture_output=True, timeout=120
            )
            assert done.returncode == 0, done.stderr
            return json.loads(done.stdout)

        yield run


def test_the_edm_example(follow):
    distance = follow("api.md")["result"]["values"]["ellipsoidal_distance_m"]
    assert f"is {distance:.4f} m" in (ROOT / "docs" / "api.md").read_text("utf-8")
