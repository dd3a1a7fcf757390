"""The frame that the comparison of methods shares with the sensitivity pages."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.core.errors import Blind
from apps.projects.access import Access


def page(
    request: HttpRequest, access: Access, template: str, context: dict[str, Any], status: int = 200
) -> HttpResponse:
    context = access.context | context
    return render(request, template, context, status=status)


def blind_page(request: HttpRequest, access: Access) -> HttpResponse:
    context = {"title": Blind.title, "message": Blind.default_message}
    return page(request, access, "sensitivity/blind.html", context, status=Blind.status)
