import pytest

from tests.campaigns.access.world import World
from tests.campaigns.conftest import empty_database


@pytest.fixture(scope="package")
def world(workers):
    """One for all tests here, so each takes back what it changes or adds records of its own."""
    yield World()
    empty_database()
