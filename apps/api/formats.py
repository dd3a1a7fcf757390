"""Reading a request's body, and choosing the format of the reply."""

from collections.abc import Iterable
from typing import IO, Any

from django.utils.translation import gettext as _
from rest_framework.exceptions import UnsupportedMediaType
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import BaseParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from apps.exchange.studyfile.decoding import decode
from apps.exchange.studyfile.sizes import read_capped


class StudyFileParser(BaseParser):
    """Hands on the bytes, whatever they are labelled: the study file's reader judges them."""

    media_type = "*/*"

    def parse(self, stream: IO[Any], *_args: Any, **_options: Any) -> Any:
        return read_capped(stream)


class JsonParser(BaseParser):
    """Names the line and column of a slip, and refuses a key that is given twice."""

    media_type = "application/json"

    def parse(self, stream: IO[Any], *_args: Any, **_options: Any) -> Any:
        return decode(stream.read())


class OneFormat(DefaultContentNegotiation):
    """Each route has one format, so `Accept` has nothing to choose and errors are always JSON."""

    def select_parser(self, request: Request, parsers: Iterable[BaseParser]) -> BaseParser | None:
        parser = super().select_parser(request, parsers)
        wanted = ", ".join(each.media_type for each in parsers)
        if parser is None and wanted:
            message = _("Send the body with “Content-Type: %(type)s”.") % {"type": wanted}
            raise UnsupportedMediaType(request.content_type, message)
        return parser

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type
