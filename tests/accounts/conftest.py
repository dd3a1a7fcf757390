import pytest

from apps.accounts.models import User
from tests.factories import PASSWORD


@pytest.fixture
def ada(db):
    return User.objects.create_user("ada", "ada@example.com", PASSWORD)


@pytest.fixture
def ada_client(client, ada):
    client.force_login(ada)
    return client


@pytest.fixture
def visitor(db):
    return User.objects.create_user("guest-1", is_guest=True)
