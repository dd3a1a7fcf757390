"""An OpenID Connect provider on loopback, and a phone's authenticator app."""

import base64
import hmac
import os
import socket
import time
from contextlib import contextmanager
from unittest.mock import patch

import requests

from apps.accounts.second_factor import services as second_factor
from fmea_site import environment

SECRET = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ"


def configured(issuer, **more):
    """The setting that these variables give."""
    given = {"ISSUER": issuer, "CLIENT_ID": "fmea", "CLIENT_SECRET": "s3cret", "NAME": "Mill ID"}
    with patch.dict(os.environ, {f"FMEA_OIDC_{k}": v for k, v in (given | more).items()}):
        return environment.single_sign_on()


@contextmanager
def running(**options):
    from oidc_provider_mock import run_server_in_thread  # slow to import

    with (
        patch.dict(os.environ, AUTHLIB_INSECURE_TRANSPORT="1"),
        run_server_in_thread(**options) as server,
    ):
        yield f"http://localhost:{server.server_port}"


@contextmanager
def down(*, hanging=False):
    """An address of our own that refuses connections, or takes them and says nothing."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        if hanging:
            held.listen()
        yield f"http://127.0.0.1:{held.getsockname()[1]}"


def tell(issuer, subject, **claims):
    requests.put(f"{issuer}/users/{subject}", json=claims, timeout=30).raise_for_status()


def code_of(secret=SECRET, ahead=0):
    """RFC 6238, worked out apart from the library that the product uses."""
    step = (int(time.time()) // 30 + ahead).to_bytes(8)
    digest = hmac.digest(base64.b32decode(secret), step, "sha1")
    return f"{int.from_bytes(digest[digest[-1] & 15 :][:4]) % 2**31 % 10**6:06}"


def enrol(user):
    """Returns the recovery codes. The app's next code is `code_of(ahead=1)`."""
    return second_factor.set_up(user, SECRET, code_of())
