import pytest

from tests.backoffice.tools import make_specialist
from tests.factories import make_user


@pytest.fixture
def specialist(db):
    return make_specialist(name="The specialist")


@pytest.fixture
def panel(client_of, specialist):
    return client_of(specialist)


@pytest.fixture
def administrator(db):
    return make_user("root", email="root@example.com", is_staff=True, is_superuser=True)
