from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, QueryDict
from django.views.decorators.http import require_http_methods

from apps.core.errors import Conflict, Invalid

form_page = require_http_methods(["GET", "HEAD", "POST"])


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def whole_number(text: Any) -> int | None:
    """From a query string or a form; None for anything that no id or page could be."""
    return int(text) if isinstance(text, str) and text.isdecimal() and len(text) < 19 else None


@contextmanager
def refusals_as_messages(request: HttpRequest) -> Iterator[None]:
    """For a button that has no form to show the refusal in."""
    try:
        yield
    except (Invalid, Conflict) as refusal:
        messages.error(request, refusal.message)
