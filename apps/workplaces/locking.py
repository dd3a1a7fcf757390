from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse

from apps.core.repeats import View, once
from apps.workplaces.access import access_to_workplace


def workplace_form(view: View) -> View:
    """As `project_form`: a POST acts once, and under the workplace's lock."""

    @wraps(view)
    def locked(request: HttpRequest, workplace_id: int, **kwargs: Any) -> HttpResponse:
        if request.method == "POST":
            access_to_workplace(request.user, workplace_id, lock=True)
        return view(request, workplace_id, **kwargs)

    return once(locked)
