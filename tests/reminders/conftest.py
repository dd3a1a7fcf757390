from datetime import timedelta

import pytest
from django.utils import timezone


@pytest.fixture
def days_pass(monkeypatch):
    def days_pass(days):
        later = timezone.now() + timedelta(days=days)
        monkeypatch.setattr(timezone, "now", lambda: later)

    return days_pass
