from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse

from apps.core.repeats import View, once
from apps.projects.access import Access, Right, access_to
from apps.projects.preparing import prepare_then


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


def prepared_form(work: Callable[[Access], object]) -> Callable[[View], View]:
    """A `project_form` whose slow `work` is done before the lock, and passed as `prepared`."""

    def decorate(view: View) -> View:
        locked = project_form(view)

        @wraps(locked)
        def preparing(request: HttpRequest, project_id: int) -> HttpResponse:
            return prepare_then(
                request.user,
                project_id,
                Right.VIEW,
                work,
                lambda prepared: locked(request, project_id, prepared=prepared),
            )

        return preparing

    return decorate
