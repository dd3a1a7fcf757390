"""Where a form leads back to, and the undo that is offered there."""

import secrets
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.http import urlencode

_OFFER = "structure_undo"


def way_back(request: HttpRequest, project_id: int, kind: str, node: Any, **more: str) -> str:
    """The page that the form was opened from, at `node`."""
    query, anchor = {}, ""
    back = request.GET.get("back")
    if back == "gaps":
        route = "structure:gaps"
    elif kind == "control_line" or (back == "plan" and kind == "function"):
        # `node` is a line, or the function of one that is not there.
        route, function_id = "structure:control_plan", getattr(node, "function_id", node.pk)
        query, anchor = {"function": function_id}, f"#function-{function_id}"
    else:
        route = "structure:outline"
        query = {"open": request.GET.get("open", ""), "at": f"{kind}-{node.pk}" if node else ""}
    text = urlencode({name: value for name, value in (query | more).items() if value})
    return reverse(route, args=[project_id]) + (f"?{text}" if text else "") + anchor


def offer_undo(request: HttpRequest, text: str, action: str, **fields: str) -> str:
    """Gives the `undo` parameter. A move's token can be too long for an address."""
    mark = secrets.token_hex(4)
    request.session[_OFFER] = {"mark": mark, "text": text, "action": action, "fields": fields}
    return mark


def offered_undo(request: HttpRequest) -> dict[str, Any] | None:
    offer: dict[str, Any] | None = request.session.get(_OFFER)
    return offer if offer and offer["mark"] == request.GET.get("undo") else None
