from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse

from apps.core.vocabulary import words_of


class ProjectWordsMiddleware:
    """A project's pages use the words of its kind. The API's messages are the same for all."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponse:
        with words_of() as request.vocabulary:
            return self.get_response(request)

    def process_view(self, request: Any, view: Any, args: Any, kwargs: dict[str, Any]) -> None:
        is_api = "api" in request.resolver_match.namespaces
        request.vocabulary.follows_project = "project_id" in kwargs and not is_api
