"""How large a request may be. A study file holds a whole project, so its routes take more."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from django.urls import Resolver404, resolve
from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import TooLarge

V = TypeVar("V", bound=Callable[..., Any])


def takes_study_files(view: V) -> V:
    """Where the view is not within a project."""
    view.takes_study_files = True  # type: ignore[attr-defined]
    return view


def takes_at_most(upload_bytes: int) -> Callable[[V], V]:
    """Less than usual, for a view that is open to anyone."""

    def mark(view: V) -> V:
        view.largest_upload = upload_bytes  # type: ignore[attr-defined]
        return view

    return mark


def largest_request(path: str) -> int:
    with suppress(Resolver404):
        match = resolve(path)
        if getattr(match.func, "takes_study_files", False) and not match.kwargs:
            return limits.STUDY_REQUEST_BYTES
        if upload := getattr(match.func, "largest_upload", 0):
            return upload + limits.MEGABYTE
    return limits.REQUEST_BYTES


def fits_every_route(length: int) -> bool:
    """Spares most requests the look-up of theirs."""
    return length <= min(limits.INCIDENT_PHOTO_BYTES, limits.REQUEST_BYTES)


def require_fitting_request(path: str, length: int) -> None:
    if not fits_every_route(length) and length > (largest := largest_request(path)):
        limit = {
            limits.STUDY_REQUEST_BYTES: limits.STUDY_BYTES,
            limits.REQUEST_BYTES: limits.UPLOAD_BYTES,
        }.get(largest, largest - limits.MEGABYTE)
        message = _("An upload can be at most %(size)d MB.")
        raise TooLarge(message % {"size": limit // limits.MEGABYTE})
