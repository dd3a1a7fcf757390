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


def refusal_response(
    request: HttpRequest, refusal: Refusal, *, by_view: bool = False
) -> HttpResponse:
    if wants_json(request):
        body = error_body(refusal.code, refusal.message, refusal.place)
        return JsonResponse(body, status=refusal.status)
    context: dict[str, Any] = {
        "status": refusal.status,
        "title": refusal.title,
        "message": str(refusal),
    }
    context["typed"] = _typed(request) if by_view else []  # else the body may be unreadable
    return render(request, "error.html", context, status=refusal.status)


def _typed(request: HttpRequest) -> list[str]:
    """The sentences in a refused form, to be copied: its own page may be gone for good."""
    sent = {name: str(text) for name, text in request.POST.items()}
    return [
        text
        for name, text in sent.items()
        if len(text.split()) > 1
        and text != sent.get(f"initial-{name}")
        and not name.startswith("initial-")
        and "password" not in name
    ]
