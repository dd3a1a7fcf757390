"""The OpenAPI description, made from what the operations declare."""

from collections.abc import Callable
from inspect import cleandoc
from typing import Any, TypeVar

from drf_spectacular import openapi
from drf_spectacular.extensions import OpenApiAuthenticationExtension, OpenApiSerializerExtension
from drf_spectacular.plumbing import ResolvedComponent
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from pydantic import TypeAdapter
from rest_framework.pagination import LimitOffsetPagination

from apps.api.authentication import HashedTokenAuthentication
from apps.api.documents import StudyFileSerializer
from apps.api.operations import Body, Operation
from apps.api.paging import ListQuery
from apps.api.serializers import Level, Strict, TypedJson

F = TypeVar("F", bound=Callable[..., Any])
Json = dict[str, Any]

ERRORS = {
    400: ("Invalid", "The input is not valid. `errors` names each field at fault."),
    401: ("NotAuthenticated", "The token is missing, unknown, revoked or expired."),
    403: ("Forbidden", "Your role does not allow this, or the token is read-only."),
    404: ("NotFound", "This does not exist, or belongs to another team."),
    409: ("Conflict", "Not in the project's present state. `code` says why, such as `blind`."),
    412: ("Stale", "`If-Match` is not the present ETag. Nothing was changed."),
    413: ("TooLarge", "The request is past a limit."),
    415: ("UnsupportedMediaType", "The body has the wrong `Content-Type`."),
    429: ("Throttled", "Too many requests. Wait for as many seconds as `Retry-After` says."),
    503: ("Unavailable", "The database is busy or out of reach, or the disk is full. Try again."),
}
_ONLY_WITH_A_BODY = (413, 415)
_TEXT = {"type": "string"}
_FAULT = {
    "type": "object",
    "required": ["field", "message"],
    "properties": {
        "field": {"type": ["string", "null"], "examples": ["ratings[3].note"]},
        "message": _TEXT | {"examples": ["This must be text, in quotes."]},
    },
}
_ERROR = {
    "type": "object",
    "required": ["code", "detail", "errors"],
    "properties": {
        "code": _TEXT | {"description": "For programs. It is the same in every language."},
        "detail": _TEXT | {"description": "The first fault, with its place, for people."},
        "errors": {"type": "array", "items": _FAULT, "minItems": 1},
    },
}
_CONDITIONS = {
    "If-Match": "The ETag of an earlier GET of this address. If it is stale, nothing changes.",
    "If-None-Match": "The ETag of an earlier reply. If it still holds, the answer is 304.",
}


def described(handler: F, operation: Operation, answering: Operation) -> F:
    """`answering` is the operation whose reply is sent."""
    summary, _blank, description = cleandoc(operation.run.__doc__ or "").partition("\n\n")
    request: Any = operation.body
    if operation.body is Body.STUDY_FILE:
        request = {"application/json": StudyFileSerializer}
    is_list = answering.query is not None and issubclass(answering.query, ListQuery)
    responses: dict[Any, Any] = {(200, kind): OpenApiTypes.BINARY for kind in answering.files}
    if not answering.files:
        responses[answering.status] = answering.reply and answering.reply(many=is_list)
    group = operation.run.__module__.rpartition(".")[2]
    return extend_schema(
        operation_id=operation.run.__name__,
        summary=summary.removesuffix("."),
        description=description,
        tags=[group.replace("_", " ").capitalize()],
        parameters=[operation.query] if operation.query else [],
        request=request,
        responses=responses,
    )(handler)


class _Pagination(LimitOffsetPagination):
    def get_paginated_response_schema(self, schema: Json) -> Json:
        """The framework's own is written for OpenAPI 3.0."""
        link = {"type": ["string", "null"], "format": "uri"}
        parts = {"count": {"type": "integer"}, "next": link, "previous": link, "results": schema}
        return {"type": "object", "required": list(parts), "properties": parts}


class Schema(openapi.AutoSchema):
    def _get_paginator(self) -> LimitOffsetPagination:
        return _Pagination()

    def _get_pagination_parameters(self) -> list[Json]:
        return []  # ListQuery describes them, with their bounds

    def _map_basic_serializer(self, serializer: Any, direction: Any) -> Json:
        schema: Json = super()._map_basic_serializer(serializer, direction)
        if not type(serializer).__doc__:
            schema.pop("description", None)  # a base class's, which is not meant for callers
        for part in schema["properties"].values():
            part.pop("title", None)  # the pages' label
        if direction == "response":
            fields = serializer.fields.items()
            absent = [name for name, each in fields if type(each) is Level and not each.required]
            schema["required"] = [name for name in schema["properties"] if name not in absent]
        elif isinstance(serializer, Strict):
            schema["additionalProperties"] = False
        return schema


class DocumentSchema(OpenApiSerializerExtension):
    target_class = TypedJson
    match_subclasses = True

    def map_serializer(self, auto_schema: openapi.AutoSchema, direction: Any) -> Json:
        adapter = TypeAdapter(self.target.shape)
        schema = adapter.json_schema(ref_template="#/components/schemas/{model}")
        for name, part in schema.pop("$defs", {}).items():
            component = ResolvedComponent(name, ResolvedComponent.SCHEMA, part, name)
            auto_schema.registry.register_on_missing(component)
        del schema["title"]
        return schema


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = HashedTokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: openapi.AutoSchema) -> Json:
        description = "`Token fmea_…`: the word Token, a space, and a token from your profile page."
        return {
            "type": "apiKey",
            "in": "header",
            "name": "Authorization",
            "description": description,
        }


def add_shared_parts(result: Json, **_context: Any) -> Json:
    """Describe the errors and the conditional headers once, and point every operation to them."""
    components = result["components"]
    components["schemas"]["Error"] = _ERROR
    error = {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}}
    components["responses"] = {
        name: {"description": text, "content": error} for name, text in ERRORS.values()
    }
    components["parameters"] = {
        name: {"name": name, "in": "header", "description": text, "schema": _TEXT}
        for name, text in _CONDITIONS.items()
    }
    for methods in result["paths"].values():
        for method, operation in methods.items():
            _describe_success(method, operation)
            _describe_condition(method, operation, can_be_read="get" in methods)
            for status, (name, _text) in ERRORS.items():
                if "requestBody" in operation or status not in _ONLY_WITH_A_BODY:
                    operation["responses"][str(status)] = {"$ref": f"#/components/responses/{name}"}
    return result


def _describe_success(method: str, operation: Json) -> None:
    for status, response in operation["responses"].items():
        response["description"] = "Started. Poll `Location`." if status == "202" else "Done."
        if status == "202":
            response["headers"] = {"Location": {"schema": _TEXT}}
        elif method in ("get", "put", "patch"):
            response["headers"] = {"ETag": {"schema": _TEXT}}


def _describe_condition(method: str, operation: Json, *, can_be_read: bool) -> None:
    if method == "get":
        operation["responses"]["304"] = {"description": "Unchanged."}
    if can_be_read and method != "post":
        header = "If-None-Match" if method == "get" else "If-Match"
        operation.setdefault("parameters", []).append({"$ref": f"#/components/parameters/{header}"})
