"""What a request sent, as an operation's arguments."""

import re
from io import BytesIO
from typing import Any

from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext as _
from rest_framework.request import Request
from rest_framework.serializers import Serializer

from apps.api.operations import Body, Operation
from apps.core.errors import Invalid
from apps.core.uploads import largest_request, require_fitting_request

# What clients send when they have nothing to say. The last is a multipart form with no part.
_NOTHING = re.compile(rb"|\{\s*\}|null|--\S+--")


def inputs_of(request: Request, operation: Operation, context: dict[str, Any]) -> dict[str, Any]:
    """`query` and `body`, where the operation declares them."""
    inputs: dict[str, Any] = {}
    if operation.query:
        inputs["query"] = _validated(operation.query, request.query_params)
    if operation.body is Body.STUDY_FILE:
        inputs["body"] = request.data or b""
    elif operation.body:
        inputs["body"] = _validated(
            operation.body, request.data, partial=request.method == "PATCH", context=context
        )
    return inputs


def refuse_what_is_not_asked(request: Request, operation: Operation) -> None:
    """Or a write would report success for something other than what was meant."""
    if request.query_params and not operation.query:
        raise Invalid(
            _("This request takes no parameters."), place=next(iter(request.query_params))
        )
    # Every key of a PATCH is optional, so a body lost on the way would pass for "no change".
    if request.method == "PATCH" and request.stream is None:
        raise Invalid(_("This request needs a body."))
    is_bare_command = request.method == "POST" and not operation.body
    if is_bare_command and request.stream and not _NOTHING.fullmatch(request.body.strip()):
        raise Invalid(_("This request takes no body."))


def gather_chunks(request: HttpRequest) -> None:
    """gunicorn hands on a chunked body with no length, which Django takes for an empty one."""
    environ = request.META
    is_chunked = "HTTP_TRANSFER_ENCODING" in environ and not environ.get("CONTENT_LENGTH")
    if not (is_chunked and environ.get("wsgi.input_terminated")):
        return
    try:
        body = environ["wsgi.input"].read(largest_request(request.path_info) + 1)
    except OSError as error:
        raise Invalid from error
    require_fitting_request(request.path_info, len(body))
    environ["CONTENT_LENGTH"] = str(len(body))
    request._stream = BytesIO(body)


def _validated(shape: type[Serializer[Any]], data: Any, **options: Any) -> dict[str, Any]:
    if isinstance(data, QueryDict):
        for name, values in data.lists():
            if len(values) > 1:
                message = _("This key appears twice, so one of its values would be lost.")
                raise Invalid(message, place=name)
        # Given a QueryDict, a serializer would read a missing flag as false, as in an HTML form.
        data = data.dict()
    serializer = shape(data=data, **options)
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)
