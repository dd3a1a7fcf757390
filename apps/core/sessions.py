from django.contrib.sessions import middleware
from django.contrib.sessions.exceptions import SessionInterrupted
from django.http import HttpRequest, HttpResponse

from apps.core import disk
from apps.core.views import disk_full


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
