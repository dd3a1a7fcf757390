"""Every refusal, a service's or the framework's, in the format of `error_body`."""

from collections.abc import Iterator
from typing import Any

from rest_framework import exceptions, views
from rest_framework.response import Response
from rest_framework.settings import api_settings

from apps.core.errors import Refusal
from apps.core.middleware import error_body
from apps.exchange.studyfile.places import Path, place_of

MOST_ERRORS = 100


def exception_handler(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Refusal):
        return Response(error_body(error.code, error.message, error.place), status=error.status)
    response = views.exception_handler(error, context)
    if response is None:
        return None
    if isinstance(error, exceptions.ValidationError):
        faults = list(_faults(error.detail, ()))[:MOST_ERRORS]
        first, *others = (error_body("invalid", message, place) for place, message in faults)
        first["errors"] += [each["errors"][0] for each in others]
        response.data = first
    else:
        detail = response.data["detail"]
        response.data = error_body(detail.code, str(detail))
    return response


def _faults(detail: Any, at: Path) -> Iterator[tuple[str, str]]:
    """A serializer's nested errors as places such as `ratings[3].severity`, with their messages."""
    if isinstance(detail, dict):
        for step, below in detail.items():
            whole = step == api_settings.NON_FIELD_ERRORS_KEY
            yield from _faults(below, at if whole else (*at, step))
    elif isinstance(detail, list):
        for index, below in enumerate(detail):
            yield from _faults(below, at if isinstance(below, str) else (*at, index))
    else:
        yield place_of(at), str(detail)
