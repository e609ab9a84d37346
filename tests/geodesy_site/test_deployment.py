"""The settings of a production installation."""

import os
import runpy
import tomllib
from unittest import mock

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.test import Client
from packaging.requirements import Requirement

from tests.support import ROOT, environment, run


def setting(name, **variables):
    with mock.patch.dict(os.environ, variables):
        return runpy.run_path(str(ROOT / "geodesy_site" / "settings.py"))[name]


def test_the_deployment_checks_find_nothing_behind_https(tmp_path):
    """The checks connect to neither service."""
    env = environment(
        tmp_path,
        FELDBUCH_URL="https://feldbuch.example.org",
        DATABASE_URL="postgres://feldbuch@localhost/feldbuch",
        REDIS_URL="redis://localhost:6379/0",
    )
    done = run("check", "--deploy", "--fail-level", "DEBUG", env=env)
    assert (done.returncode, done.stderr) == (0, "")
    assert "no issues (0 silenced)" in done.stdout


@pytest.mark.parametrize("url", ["/offline/", "/static/icon-192.png", "/nowhere/", "/admin/"])
def test_the_policy_lets_scripts_come_only_from_the_sites_own_files(url):
    parts = Client().get(url)["Content-Security-Policy"].split("; ")
    policy = dict(part.split(" ", 1) for part in parts)
    assert policy.get("script-src", policy["default-src"]) == "'self'"
    assert {policy[name] for name in ("object-src", "base-uri", "frame-ancestors")} == {"'none'"}


def test_the_number_of_proxies_must_be_a_number():
    with pytest.raises(ImproperlyConfigured, match="FELDBUCH_PROXIES"):
        setting("WAITRESS", FELDBUCH_PROXIES="nginx")


def test_the_requirements_exclude_releases_that_are_known_to_fail():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    required = {requirement.name: requirement for requirement in map(Requirement, listed)}
    # It reads JSON of any size.
    assert "3.17.1" not in required["djangorestframework"].specifier
    # It cannot draw the figures of a PDF.
    assert "3.9.4" not in required["matplotlib"].specifier
    # Each kombu works with other clients for Redis, and names them in this extra.
    assert (required["celery"].extras, "redis" in required) == ({"redis"}, False)
