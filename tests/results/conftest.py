import pytest

from tests.results.projects import store_case


@pytest.fixture
def mill(team):
    """The team's project holds the yarn mill. The member sits as DM1, the teammate as DM2."""
    return store_case(team, "yarn-mill")
