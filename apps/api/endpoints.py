"""Turning operations into views: guarding against stale writes, running them, replying."""

import hashlib
from collections.abc import Callable
from typing import Any

from django.db import transaction
from django.http import HttpResponse
from django.urls import URLPattern, path
from django.utils.cache import get_conditional_response
from django.utils.http import parse_etags
from pydantic_core import to_json
from rest_framework.parsers import BaseParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.serializers import Serializer
from rest_framework.views import APIView

from apps.api.errors import Stale
from apps.api.formats import JsonParser, StudyFileParser
from apps.api.inputs import gather_chunks, inputs_of, refuse_what_is_not_asked
from apps.api.operations import Body, Operation
from apps.api.paging import Page
from apps.api.schema import described
from apps.api.serializers import Upload
from apps.core.errors import NotFound
from apps.core.lookups import LARGEST_ID
from apps.core.uploads import takes_study_files
from apps.projects.access import access_to
from apps.workplaces.access import access_to_workplace

PROJECT = "projects/<int:project_id>/"
WORKPLACE = "workplaces/<int:workplace_id>/"
ANSWERED_BY_GET = ("put", "patch")


class Endpoint(APIView):
    operations: dict[str, Operation]
    metadata_class = None

    @property
    def stores_nothing(self) -> bool:
        return all(operation.stores_nothing for operation in self.operations.values())

    @property
    def _context(self) -> dict[str, Any]:
        return {"request": self.request, **self.kwargs}

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if any(isinstance(value, int) and value > LARGEST_ID for value in kwargs.values()):
            raise NotFound

    def read(self, request: Request) -> HttpResponse:
        if self.operations["get"].query:
            self._require_access()
        response = self._present()
        answer = get_conditional_response(request, response["ETag"], response=response) or response
        if answer.status_code == Stale.status:
            raise Stale
        return answer

    def write(self, method: str, request: Request) -> HttpResponse:
        self._require_access()
        operation = self.operations[method]
        gather_chunks(request._request)
        refuse_what_is_not_asked(request, operation)
        inputs = self.kwargs | inputs_of(request, operation, self._context)
        if expected := request.headers.get("If-Match"):
            with transaction.atomic():
                self._require_access(lock=True)
                self._require_unchanged(expected)
                return self._write(method, inputs)
        return self._write(method, inputs)

    def _write(self, method: str, inputs: dict[str, Any]) -> HttpResponse:
        operation = self.operations[method]
        outcome = operation.run(self.request.user, **inputs)
        if method in ANSWERED_BY_GET:
            return self._present()
        response = self._reply(operation, outcome)
        if operation.status == 202:
            response["Location"] = f"{self.request.path}{outcome.pk}/"
        return response

    def _present(self) -> HttpResponse:
        """The ETag is a digest of what this caller is shown, so it can tell them nothing more."""
        operation = self.operations["get"]
        outcome = operation.run(
            self.request.user, **self.kwargs, **inputs_of(self.request, operation, self._context)
        )
        response = self._reply(operation, outcome)
        response["ETag"] = f'"{hashlib.sha256(response.content).hexdigest()[:32]}"'
        return response

    def _require_access(self, *, lock: bool = False) -> None:
        """Before the input is judged: an outsider gets 404 whatever they send."""
        if "workplace_id" in self.kwargs:
            access_to_workplace(self.request.user, self.kwargs["workplace_id"], lock=lock)
        if "project_id" in self.kwargs:
            access_to(self.request.user, self.kwargs["project_id"], lock=lock)

    def _require_unchanged(self, expected: str) -> None:
        etags = set(parse_etags(expected))
        if "get" not in self.operations or not etags & {"*", self._present()["ETag"]}:
            raise Stale

    def _reply(self, operation: Operation, outcome: Any) -> HttpResponse:
        if isinstance(outcome, HttpResponse):
            return outcome
        if operation.reply is None:
            return HttpResponse(status=204)
        if isinstance(outcome, Page):
            rows = operation.reply(outcome.rows, many=True, context=self._context).data
            data = outcome.with_links(self.request, rows)
        else:
            data = operation.reply(outcome, context=self._context).data
        # A large result takes the json module several times as long.
        return HttpResponse(to_json(data), "application/json", status=operation.status)


def route(pattern: str, name: str, **operations: Operation) -> URLPattern:
    """One address, with an operation for each HTTP method that it takes."""
    handlers = {method: _handler(method, operations) for method in operations}
    methods = [*operations, "head"] if "get" in operations else [*operations]
    parsers = {_parser(operation.body) for operation in operations.values() if operation.body}
    attributes = {"operations": operations, "http_method_names": methods, "parser_classes": parsers}
    view: type[Endpoint] = type(name, (Endpoint,), attributes | handlers)
    serve = view.as_view()
    return path(
        pattern, takes_study_files(serve) if StudyFileParser in parsers else serve, name=name
    )


def _handler(method: str, operations: dict[str, Operation]) -> Callable[..., HttpResponse]:
    def handle(view: Endpoint, request: Request, **_path: Any) -> HttpResponse:
        return view.read(request) if method == "get" else view.write(method, request)

    answering = operations["get" if method in ANSWERED_BY_GET else method]
    return described(handle, operations[method], answering)


def _parser(body: type[Serializer[Any]] | Body) -> type[BaseParser]:
    if body is Body.STUDY_FILE:
        return StudyFileParser
    return MultiPartParser if issubclass(body, Upload) else JsonParser
