"""Reading environment variables. A fault gets one line that names the variable, never its value."""

import os
import re
from collections.abc import Callable, Collection
from importlib import import_module
from typing import Any, TypeVar
from urllib.parse import parse_qs, quote, urlsplit
from zoneinfo import ZoneInfo

import environ
from django.core.exceptions import ImproperlyConfigured

T = TypeVar("T")

_WITH_PASSWORD = re.compile(r"([\w+]+://[^:/]*:)(.*?)(@[^@]*?)(\?\w+=.*)?")
_IMPLICIT_TLS_PORT = 465
_STARTTLS_PORTS = (25, 587)


def read(name: str, parse: Callable[[str], T], expected: str, default: str = "") -> T:
    """An empty variable counts as not set. A leading `$` is part of the value."""
    try:
        return parse(os.environ.get(name) or default)
    except (ValueError, LookupError, OSError, ImproperlyConfigured):
        # The error's own text may hold a part of a password.
        raise ImproperlyConfigured(f"{name} must be {expected}.") from None


def one_of(name: str, choices: Collection[str], default: str) -> str:
    known = {choice.lower(): choice for choice in choices}
    return read(name, lambda text: known[text.lower()], f"one of {', '.join(choices)}", default)


def _require(condition: object) -> None:
    if not condition:
        raise ValueError


def with_password_quoted(url: str) -> str:
    """So that `#`, `/` and `?` can be typed as they are. What is percent-encoded stays so."""
    if parts := _WITH_PASSWORD.fullmatch(url):
        is_port_and_query = re.match(r"\d*(/[^?]*)?\?\w+=", parts[2])
        if not is_port_and_query:
            return parts[1] + quote(parts[2], safe="%") + url[parts.end(2) :]
    return url


def base_url(text: str) -> str:
    url = text.rstrip("/")
    if url:
        parts = urlsplit(url)
        _require(parts.scheme in ("http", "https") and parts.hostname and parts.port != 0)
        _require(not (parts.path or parts.query or parts.fragment))
    return url


def database(url: str) -> dict[str, Any]:
    if not url:
        return {}
    _require(url.partition(":")[0] in environ.Env.DB_SCHEMES)
    return dict(environ.Env.db_url_config(with_password_quoted(url)))


def require_postgresql_driver() -> None:
    try:
        import_module("psycopg")
    except ImportError:
        raise ImproperlyConfigured(
            "DATABASE_URL names PostgreSQL, whose library libpq was not found. On Windows on ARM"
            " it does not come with this package: install it, or leave the variable out."
        ) from None


def broker_url(text: str) -> str:
    url = with_password_quoted(text)
    if url.startswith("redis"):
        parts = urlsplit(url)
        _require(parts.port != 0)
        # Unless it is told to, kombu checks no certificate.
        if parts.scheme == "rediss" and "ssl_cert_reqs" not in parse_qs(parts.query):
            return f"{url}{'&' if parts.query else '?'}ssl_cert_reqs=required"
    return url


def mail(url: str) -> dict[str, Any]:
    found = dict(environ.Env.email_url_config(with_password_quoted(url)))
    implicit = {"EMAIL_USE_TLS": False, "EMAIL_USE_SSL": True}
    if found["EMAIL_PORT"] == _IMPLICIT_TLS_PORT:
        # There the server waits for TLS at once, while STARTTLS would wait for its greeting.
        found |= implicit
    elif url.startswith("smtps:") and found["EMAIL_PORT"] not in _STARTTLS_PORTS:
        found |= implicit | {"EMAIL_BACKEND": "apps.core.mail.EitherTLSBackend"}
    return found


def rate(text: str) -> str:
    _require(re.fullmatch(r"off|[1-9][0-9]*/(second|minute|hour|day)", text))
    return text


def seconds(text: str) -> float:
    _require(0 < float(text) < float("inf"))
    return float(text)


def time_zone(name: str) -> str:
    return ZoneInfo(name).key
