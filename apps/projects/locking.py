from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse

from apps.core.repeats import View, once
from apps.projects.access import access_to


def project_form(view: View) -> View:
    """A POST acts once, and under the project's lock from its first read to its last write.

    What the view compares with the page's basis therefore cannot change before it is saved.
    """

    @wraps(view)
    def locked(request: HttpRequest, project_id: int, **kwargs: Any) -> HttpResponse:
        if request.method == "POST":
            access_to(request.user, project_id, lock=True)
        return view(request, project_id, **kwargs)

    return once(locked)
