from datetime import datetime
from typing import Any

from django.contrib.sessions import middleware
from django.contrib.sessions.backends import db
from django.contrib.sessions.exceptions import SessionInterrupted
from django.contrib.sessions.models import Session
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from apps.core import disk
from apps.core.compiled import compiled
from apps.core.views import disk_full


class SessionStore(db.SessionStore):
    """Django's own, read by a compiled query. Its name salts what is stored, so it must stay."""

    def load(self) -> dict[str, Any]:
        for (stored,) in _unexpired(self.session_key, timezone.now()):
            return self.decode(stored)
        self._session_key = None
        return {}


@compiled
def _unexpired(key: str, now: datetime) -> QuerySet[Session, tuple[str]]:
    return Session.objects.filter(session_key=key, expire_date__gt=now).values_list("session_data")


class SessionMiddleware(middleware.SessionMiddleware):
    """Django takes any failure to store a session for a sign-out in another tab."""

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        try:
            return super().process_response(request, response)
        except SessionInterrupted as error:
            if not disk.is_cause_of(error):
                raise
        # A page that only wanted to remember a choice is still worth showing.
        is_page = request.method in ("GET", "HEAD") and response.status_code == 200
        return response if is_page else disk_full(request)
