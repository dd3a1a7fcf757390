"""A refusal as an HTTP reply: a page for a person, JSON for a program."""

from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

from apps.core.errors import Refusal


def wants_json(request: HttpRequest) -> bool:
    preferred = request.get_preferred_type(["text/html", "application/json"])
    return request.path.startswith("/api/") or preferred == "application/json"


def error_body(code: str, message: str, place: str = "") -> dict[str, Any]:
    """The one error format of the API and of the pages' own scripts."""
    detail = f"{place}: {message}" if place else message
    return {
        "code": code,
        "detail": detail,
        "errors": [{"field": place or None, "message": message}],
    }


def refusal_response(request: HttpRequest, refusal: Refusal) -> HttpResponse:
    if wants_json(request):
        body = error_body(refusal.code, refusal.message, refusal.place)
        return JsonResponse(body, status=refusal.status)
    context = {"status": refusal.status, "title": refusal.title, "message": str(refusal)}
    return render(request, "error.html", context, status=refusal.status)
