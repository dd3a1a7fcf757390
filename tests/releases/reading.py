"""Reading an installation from outside, as a user's script would."""

import csv
from io import StringIO

import requests


def api(installation, token):
    def get(path):
        headers = {"Authorization": f"Token {token}"}
        return requests.get(f"{installation.url}/api/v1/{path}", headers=headers, timeout=60)

    return get


def table_of(get, project_id):
    reply = get(f"projects/{project_id}/worksheet/export/?format=csv&content=table")
    reply.raise_for_status()
    return list(csv.reader(StringIO(reply.content.decode("utf-8-sig"), newline="")))


def routes_of(schema):
    return {f"{method} {path}" for path, methods in schema["paths"].items() for method in methods}
