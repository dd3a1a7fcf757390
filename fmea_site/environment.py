"""Reading environment variables. A fault gets one line that names the variable, never its value."""

import csv
import os
import re
from collections.abc import Callable, Collection
from email.utils import getaddresses
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import parse_qs, quote, unquote, urlsplit
from zoneinfo import ZoneInfo

import environ
from django.core.exceptions import ImproperlyConfigured

T = TypeVar("T")

_OPTION = r"\?(?:[a-z_]{4,}|[A-Z_]{4,})="  # a word, since `?a=` is likelier part of a password
_WITH_PASSWORD = re.compile(rf"([\w+]+://[^:/]*:)(.*?)(@[^@]*?)({_OPTION}.*)?")
_IMPLICIT_TLS_PORT = 465
_STARTTLS_PORTS = (25, 587)


def read(name: str, parse: Callable[[str], T], expected: str, default: str = "") -> T:
    """An empty variable counts as not set. A leading `$` is part of the value."""
    try:
        return parse(os.environ.get(name, "").strip() or default)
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
        is_port_and_query = re.match(rf"\d*(/[^?]*)?{_OPTION}", parts[2])
        if not is_port_and_query:
            encoded = "" if "\N{REPLACEMENT CHARACTER}" in unquote(parts[2]) else "%"
            return parts[1] + quote(parts[2], safe=encoded) + url[parts.end(2) :]
    return url


def base_url(text: str) -> str:
    """As a browser would write it, since it is compared with what browsers send."""
    if not text:
        return ""
    parts = urlsplit(text.rstrip("/"))
    _require(parts.scheme in ("http", "https") and parts.port != 0)
    _require(not (parts.path or parts.query or parts.fragment or parts.username))
    return f"{parts.scheme}://{host_name(text)}{f':{parts.port}' if parts.port else ''}"


def host_name(url: str) -> str:
    """As Django reads it from a request. It answers to no name with other characters."""
    name = (urlsplit(url).hostname or "").encode("idna").decode()
    _require(re.fullmatch(r"[a-z0-9.:*-]+", name))
    return f"[{name}]" if ":" in name else name


def host_names(text: str) -> list[str]:
    """A leading dot takes in every subdomain."""
    return [
        "." * name.startswith(".") + host_name(name if "://" in name else f"//{name.lstrip('.')}")
        for name in text.replace(",", " ").split()
        if "_" not in name  # no request can have it, but the others in the list still work
    ]


def database(url: str) -> dict[str, Any]:
    if not url:
        return {}
    engine = environ.Env.DB_SCHEMES[url.partition(":")[0]]
    found = dict(environ.Env.db_url_config(with_password_quoted(url)))
    if engine.endswith(".sqlite3"):
        _require(os.access(Path(found["NAME"]).parent, os.W_OK) or found["NAME"] == ":memory:")
    else:
        _require("postg" in engine and (found["NAME"] or "service" in found.get("OPTIONS", {})))
    return found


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
    if url.startswith(("redis://", "rediss://")):
        parts = urlsplit(url)
        _require(parts.port != 0 and re.fullmatch(r"/?\d*", parts.path))
        # Unless it is told to, kombu checks no certificate.
        if parts.scheme == "rediss" and "ssl_cert_reqs" not in parse_qs(parts.query):
            return f"{url}{'&' if parts.query else '?'}ssl_cert_reqs=required"
    elif url:
        from kombu.transport import TRANSPORT_ALIASES  # slow to import

        _require(re.split(r"\+|://", url)[0] in TRANSPORT_ALIASES and "://" in url)
    return url


def mail(url: str) -> dict[str, Any]:
    found = dict(environ.Env.email_url_config(with_password_quoted(url)))
    _require(found["EMAIL_HOST"] or not url.startswith("smtp"))
    implicit = {"EMAIL_USE_TLS": False, "EMAIL_USE_SSL": True}
    if found["EMAIL_PORT"] == _IMPLICIT_TLS_PORT:
        # There the server waits for TLS at once, while STARTTLS would wait for its greeting.
        found |= implicit
    elif url.startswith("smtps:") and found["EMAIL_PORT"] not in _STARTTLS_PORTS:
        found |= implicit | {"EMAIL_BACKEND": "apps.core.mail.EitherTLSBackend"}
    return found


def sender(text: str) -> str:
    ((_name, address),) = getaddresses([text])
    _require(text.isprintable() and re.fullmatch(r"[^@\s]+(@[^@\s]+)?", address))
    return text


def language(text: str) -> str:
    code = text.lower().replace("_", "-")
    _require(re.fullmatch(r"(en|tr)(-[a-z]{2})?", code))
    return code


def rate(text: str) -> str:
    _require(re.fullmatch(r"off|[1-9][0-9]*/(second|minute|hour|day)", text))
    return text


def seconds(text: str) -> float:
    _require(0 < float(text) < float("inf"))
    return float(text)


def time_zone(name: str) -> str:
    return ZoneInfo(name).key


def single_sign_on() -> dict[str, Any]:
    """Empty if no variable of the provider is set."""
    if not any(value for name, value in os.environ.items() if name.startswith("FMEA_OIDC_")):
        return {}
    issuer = read("FMEA_OIDC_ISSUER", _issuer, "an https address, such as https://id.example.com")
    listed = "names separated by commas, in double quotes if they hold one"
    return {
        "issuer": issuer,
        "name": os.environ.get("FMEA_OIDC_NAME") or urlsplit(issuer).hostname,
        "client_id": read("FMEA_OIDC_CLIENT_ID", _some_text, "the id that the provider gave"),
        "client_secret": os.environ.get("FMEA_OIDC_CLIENT_SECRET", ""),
        "scopes": read("FMEA_OIDC_SCOPES", _scopes, "a list with openid", "openid profile email"),
        "groups_claim": read("FMEA_OIDC_GROUPS_CLAIM", _some_text, "a claim's name", "groups"),
        "groups": {
            role: read(f"FMEA_OIDC_{role.upper()}_GROUPS", _names, listed)
            for role in ("ordinary", "specialist", "administrator")
        },
    }


def passwords_enabled(provider: dict[str, Any]) -> bool:
    is_on = one_of("FMEA_PASSWORDS", ["on", "off"], "on") == "on"
    if not (is_on or provider):
        raise ImproperlyConfigured("FMEA_PASSWORDS must be on unless FMEA_OIDC_ISSUER is set.")
    return is_on


def _issuer(text: str) -> str:
    """Only TLS vouches for the provider's tokens, so plain HTTP must not leave this computer."""
    url = text.strip().removesuffix("/.well-known/openid-configuration").rstrip("/")
    parts = urlsplit(url)
    is_local = parts.scheme == "http" and parts.hostname in ("localhost", "127.0.0.1", "::1")
    _require((parts.scheme == "https" or is_local) and parts.hostname and parts.port != 0)
    _require(
        not (parts.query or parts.fragment or parts.username) and re.fullmatch(r"\S{,200}", url)
    )
    return url


def _some_text(text: str) -> str:
    _require(text.strip())
    return text.strip()


def _scopes(text: str) -> list[str]:
    scopes = text.replace(",", " ").split()
    _require("openid" in scopes)
    return scopes


def _names(text: str) -> list[str]:
    _require(text.count('"') % 2 == 0 and text.isprintable())
    names = [name.strip() for name in next(csv.reader([text], skipinitialspace=True), [])]
    _require(any(names) or not text)  # or a slip would name no group, and let everyone in
    return list(filter(None, names))
