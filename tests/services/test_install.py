"""Installed outside the checkout, from a wheel and from a git URL."""

import os
import subprocess
import sys

import pytest

from tests.support import (
    ONE_DISTANCE,
    ROOT,
    administrator_token,
    environment,
    fetch,
    reduce_one_distance,
    started,
)

pytestmark = [
    pytest.mark.install,
    pytest.mark.skipif(
        not os.environ.get("FELDBUCH_TEST_INSTALL"),
        reason="installing needs the package index; set FELDBUCH_TEST_INSTALL=1",
    ),
]


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("venv")
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    return folder / "bin"


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_feldbuch_serve(scripts, source, tmp_path):
    env, target = environment(tmp_path / "data"), f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run([sys.executable, "-m", "build", "--outdir", tmp_path, ROOT], check=True)
        (target,) = tmp_path.glob("*.whl")
    subprocess.run([scripts / "pip", "uninstall", "-qy", "feldbuch"], env=env, check=True)
    subprocess.run([scripts / "pip", "install", "-q", target], env=env, check=True)
    # A user's own folder of this name must not hide the package.
    (tmp_path / "campaigns").mkdir()
    (tmp_path / "campaigns" / "__init__.py").write_text("raise SystemExit('the wrong package')")
    feldbuch = [scripts / "feldbuch"]
    with started("serve", "--port", "0", env=env, command=feldbuch, cwd=tmp_path) as server:
        assert "first administrator" in fetch(server.setup_link)
        assert "--paper" in fetch(f"{server.url}/static/feldbuch.css")
        token = administrator_token(env, feldbuch)
        assert "Heerbrugg" in str(fetch(f"{server.url}/api/v1/campaigns/", token))
        assert reduce_one_distance(server.url, token) == pytest.approx(ONE_DISTANCE, abs=1e-6)
        assert server.stop() == 0
