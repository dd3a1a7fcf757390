"""Log lines carry the request's id, and never a link that signs someone in."""

import logging
import re
from contextvars import ContextVar

request_id: ContextVar[str] = ContextVar("request_id", default="")

_SECRET_IN_PATH = re.compile(r"(/(?:join/room|join|setup|tell|reset/[^/\s]+)/)[^/\s]+")
_PROVIDER_CODE = re.compile(r"(/sso/callback/\?)\S+")


class LineFormatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s [%(request_id)s] %(name)s: %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        # Django logs a 4xx after the middleware has returned, so the id is on the request then.
        request = getattr(record, "request", None)
        record.request_id = request_id.get() or getattr(request, "id", "-")
        line = _SECRET_IN_PATH.sub(r"\1[hidden]", super().format(record))
        return _PROVIDER_CODE.sub(r"\1[hidden]", line)
