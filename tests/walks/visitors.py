"""Making the table's calls as somebody, without leaving a trace."""

from contextlib import contextmanager
from copy import deepcopy
from itertools import groupby

from django.core.cache import cache
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.test import Client

from tests.backoffice.tools import controls
from tests.walks.calls import filled


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def in_their_states(calls, things):
    """Each call with the things to make it with, while the project is in the state it needs."""
    ordered = sorted(calls, key=lambda call: call.when.__name__)
    for state, group in groupby(ordered, key=lambda call: call.when):
        with undone():
            ready = state(things)
            for call in group:
                yield call, ready


class Visitors:
    """One browser for each of the world's people, and one for a stranger."""

    def __init__(self, people):
        self.client, self.cookies = Client(raise_request_exception=False), {}
        for name, user in {"stranger": None, **people}.items():
            self.sign_in(name, user)

    def sign_in(self, name, user):
        client = Client()
        if user:
            client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        self.cookies[name] = client.cookies

    def body(self, call, things):
        if call.json is not None:
            return filled(call.json, things)
        body = filled(call.form or {}, things)
        if call.fills_page:
            shown = controls(self.send(call.caller, "GET", call.address(things)), "<main")
            return {name: value for name, value in shown.items() if name} | body
        return body

    def call(self, who, call, things, *, body=None, address=None, **options):
        body = self.body(call, things) if body is None else body
        address = address or call.address(things)
        return self.send(who, call.method, address, body, is_json=call.json is not None, **options)

    def send(self, who, method, address, body=None, *, is_json=False, keep=False, **options):
        """The reply. Its `wrote` says whether the database was changed; `keep` lets that stand."""
        self.client.cookies = deepcopy(self.cookies[who])
        cache.clear()  # rate limits
        if is_json:
            options["content_type"] = "application/json"
        elif body:
            body = {name: _as_field(value) for name, value in body.items()}
        with transaction.atomic(), connection.execute_wrapper(writes := _Writes()):
            response = getattr(self.client, method.lower())(address, body or None, **options)
            transaction.set_rollback(not keep)
        response.wrote = writes.tables
        return response


def _as_field(value):
    return SimpleUploadedFile("file", value) if isinstance(value, bytes) else value


class _Writes:
    """The tables that were written to, but for writes that were rolled back."""

    def __init__(self):
        self.log = []

    def __call__(self, execute, sql, params, many, context):
        result = execute(sql, params, many, context)
        if sql.startswith("SAVEPOINT"):
            self.log.append(sql)
        elif sql.startswith("ROLLBACK TO"):
            del self.log[self.log.index(sql.removeprefix("ROLLBACK TO ")) :]
        elif sql.startswith("INSERT") or (
            sql.startswith(("UPDATE", "DELETE")) and context["cursor"].rowcount
        ):
            self.log.append(sql)
        return result

    @property
    def tables(self):
        return {sql.split('"')[1] for sql in self.log if not sql.startswith("SAVEPOINT")}


def problem(response):
    """For a failing test's message."""
    if response.exc_info:
        return repr(response.exc_info[1])[:200]
    return f"{response.status_code} {response.get('Location', '')}".strip()
