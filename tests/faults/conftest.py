import pytest


@pytest.fixture(params=["laptop", "company"])
def either_set_up(request, install):
    """SQLite with embedded threads, then PostgreSQL with Celery."""
    return request.getfixturevalue(request.param)
