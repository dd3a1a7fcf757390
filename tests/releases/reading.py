"""Reading an installation from outside, as a user's script would."""

import requests


def api(installation, token):
    def get(path):
        headers = {"Authorization": f"Token {token}"}
        return requests.get(f"{installation.url}/api/v1/{path}", headers=headers, timeout=60)

    return get


def routes_of(schema):
    return {f"{method} {path}" for path, methods in schema["paths"].items() for method in methods}
