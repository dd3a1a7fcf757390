"""Every refusal, a service's or the framework's, in the format of `error_body`."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from typing import Any

from django.http import JsonResponse
from django.utils.translation import gettext_lazy as _
from rest_framework import exceptions, views
from rest_framework.settings import api_settings

from apps.core.errors import Invalid, NotFound, Refusal
from apps.core.replies import error_body
from apps.exchange.studyfile.places import Path, place_of

MOST_ERRORS = 100


class Stale(Refusal):
    status = 412
    code = "stale"
    default_message = _("This has changed since you read it. Read it again, then retry.")


@contextmanager
def from_body(field: str = "", renamed: Mapping[str, str] | None = None) -> Iterator[None]:
    """Word a service's refusal in terms of the request's body.

    An id that is not found there is a fault of `field`: 404 is for the address.
    `renamed` maps the first step of the service's places to the body's.
    """
    try:
        yield
    except Refusal as refusal:
        first, *rest = re.split(r"(?=[.\[])", refusal.place)
        place = (renamed or {}).get(first, first) + "".join(rest)
        if isinstance(refusal, NotFound) and field:
            raise Invalid(refusal.message, place=f"{place}.{field}".lstrip(".")) from refusal
        refusal.place = place
        raise


def exception_handler(error: Exception, context: dict[str, Any]) -> JsonResponse | None:
    if isinstance(error, Refusal):
        body = error_body(error.code, error.message, error.place)
        return JsonResponse(body, status=error.status)
    standard = views.exception_handler(error, context)
    if standard is None:
        return None
    if isinstance(error, exceptions.ValidationError):
        faults = islice(_faults(error.detail, ()), MOST_ERRORS)
        body, *others = (error_body(Invalid.code, message, place) for place, message in faults)
        body["errors"] += [other["errors"][0] for other in others]
    else:
        body = error_body(standard.data["detail"].code, standard.data["detail"])
    headers = {name: value for name, value in standard.items() if name != "Content-Type"}
    return JsonResponse(body, status=standard.status_code, headers=headers)


def _faults(detail: Any, at: Path) -> Iterator[tuple[str, str]]:
    """A serializer's nested errors as places such as `ratings[3].note`, with their messages."""
    if isinstance(detail, dict):
        for step, below in detail.items():
            whole = step == api_settings.NON_FIELD_ERRORS_KEY
            yield from _faults(below, at if whole else (*at, step))
    elif isinstance(detail, list):
        for index, below in enumerate(detail):
            yield from _faults(below, at if isinstance(below, str) else (*at, index))
    else:
        yield place_of(at), str(detail)
