"""Calling the API by operation id. Every reply is held to the published schema."""

import json
from functools import cache
from urllib.parse import urlencode

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from jsonschema import Draft202012Validator

from apps.accounts.services import create_token


@cache
def schema():
    return Client().get("/api/v1/schema/").json()


@cache
def operations():
    """Operation id -> (method, path, description)."""
    return {
        operation["operationId"]: (method, path, operation)
        for path, methods in schema()["paths"].items()
        for method, operation in methods.items()
    }


class Caller:
    """`caller.add_member({"name": "A"})` gives the reply's JSON, and must succeed.

    Keywords that name a part of the path go there, and the others in the query.
    """

    succeeded = set()

    def __init__(self, user, *, read_only=False, **ids):
        secret = create_token(user, "script", read_only=read_only)[1]
        self.client = Client(headers={"Authorization": f"Token {secret}"}, enforce_csrf_checks=True)
        self.ids = ids

    def __getattr__(self, name):
        def call(*body, **values):
            reply = self.send(name, *body, **values)
            assert reply.status_code < 300, reply.content
            Caller.succeeded.add(name)
            return reply.json() if reply["Content-Type"] == "application/json" else reply.content

        return call

    def refused(self, name, *body, **values):
        """The status, the code and the field."""
        reply = self.send(name, *body, **values)
        assert reply.status_code >= 400, reply.content
        return reply.status_code, reply.json()["code"], reply.json()["errors"][0]["field"]

    def send(self, name, body=None, *, headers=None, **values):
        method, path, operation = operations()[name]
        query = {key: value for key, value in values.items() if f"{{{key}}}" not in path}
        url = f"{path.format(**self.ids | values)}?{urlencode(query)}"
        if "multipart/form-data" in operation.get("requestBody", {}).get("content", ()):
            reply = self.client.post(url, body or {}, headers=headers)
        else:
            data = body if isinstance(body, bytes) else "" if body is None else json.dumps(body)
            reply = self.client.generic(
                method.upper(), url, data, "application/json", headers=headers
            )
        check_reply(operation, reply)
        return reply


def check_reply(operation, reply):
    described = operation["responses"][str(reply.status_code)]
    if "$ref" in described:
        described = schema()["components"]["responses"][described["$ref"].rpartition("/")[2]]
    if not reply.content:
        assert "content" not in described
        return
    shape = described["content"][reply["Content-Type"].partition(";")[0]]["schema"]
    if reply["Content-Type"] == "application/json":
        Draft202012Validator(shape | {"components": schema()["components"]}).validate(reply.json())


def upload(content, name="upload", **fields):
    return {"file": SimpleUploadedFile(name, content), **fields}


def column(page, name):
    return [row[name] for row in page["results"]]


def levels(occurrence, severity, detection, **more):
    return {"O": occurrence, "S": severity, "D": detection, **more}
