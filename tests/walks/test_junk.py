"""Junk in an address, a form or a JSON body never brings a server error."""

import re
from contextlib import contextmanager
from dataclasses import replace
from itertools import count
from unittest.mock import patch

from django.http import QueryDict
from django.urls import NoReverseMatch

from tests.walks.depth import IS_FULL, in_turn, one_in
from tests.walks.table import CALLS, READS, WRITES
from tests.walks.visitors import in_their_states, problem

HUGE = 10**30
TEXT = [str(HUGE), "²", "NaN", "a\x00b", "9" * 5000, "9999-12-31", "-1", ""]
JSON = [HUGE, float("nan"), [[]], {"a": {}}, None, "\ud800", True, 10**400, -1, "²", "a\x00b"]

FIELDS_OF_A_KIND = 2


@contextmanager
def names_asked_for():
    """What the view looks up in its query string or form, which saves listing it here."""
    names = {}

    def noting(method):
        def note(self, name, *args, **options):
            names.setdefault(id(self), set()).add(name)
            return method(self, name, *args, **options)

        return note

    lookups = ("__getitem__", "__contains__", "getlist")
    with patch.multiple(QueryDict, **{name: noting(getattr(QueryDict, name)) for name in lookups}):
        yield lambda given: sorted(names.get(id(given), ()))


def assert_no_server_error(attempts, visitors):
    faults, tried = {}, 0
    for call, things, junk, body in attempts:
        response = visitors.call(call.caller, call, things, body=body)
        tried += 1
        if response.status_code >= 500:
            faults[call.route, problem(response)] = f"{call.method} {ascii(junk)[:120]}"
    assert not faults, "\n".join(f"{place}: {junk}" for place, junk in faults.items())
    assert tried > 30


def test_junk_in_a_path(world, visitors):
    def attempts():
        turns = count()
        for call, things in in_their_states(one_in(3, CALLS), world.here):
            body = visitors.body(call, things)
            if call.in_project and (IS_FULL or not call.args):
                call.address(things)  # looks up its ids while the project is a real one
                yield call, things.but(project=HUGE), "project", body
            for index in range(len(call.args)):
                for junk in [HUGE, *in_turn(TEXT[1:], next(turns))]:
                    changed = replace(
                        call, args=(*call.args[:index], junk, *call.args[index + 1 :])
                    )
                    if _is_an_address(changed, things):
                        yield changed, things, changed.args, body

    assert_no_server_error(attempts(), visitors)


def _is_an_address(call, things):
    try:
        return call.address(things)
    except NoReverseMatch:
        return False


def test_junk_in_a_query_string(world, visitors):
    def attempts():
        turns = count()
        reads = [call for call in READS if call.allowed]
        for call, things in in_their_states(one_in(3, reads), world.here):
            with names_asked_for() as asked:
                response = visitors.call(call.caller, call, things)
            names = {*asked(response.wsgi_request.GET), *call.query, *_filters(response)}
            for junk in _spoilt(sorted(names), TEXT, turns):
                yield replace(call, query=call.query | junk), things, junk, {}

    assert_no_server_error(attempts(), visitors)


def _filters(response):
    """The API and the admin's lists go through the whole query string, not name by name."""
    if operations := getattr(getattr(response.resolver_match.func, "cls", None), "operations", 0):
        return list(operations["get"].query().fields) if operations["get"].query else []
    if listing := (getattr(response, "context_data", None) or {}).get("cl"):
        filters = listing.model_admin.list_filter
        return ["o", *(getattr(each, "parameter_name", f"{each}__exact") for each in filters)]
    return []


def test_junk_in_a_form(world, visitors):
    def attempts():
        turns = count()
        forms = [call for call in WRITES if call.allowed and call.json is None]
        for call, things in in_their_states(one_in(3, forms), world.here):
            body = visitors.body(call, things)
            with names_asked_for() as asked:
                response = visitors.call(call.caller, call, things, body=body)
            names = {*asked(response.wsgi_request.POST), *body} - {"csrfmiddlewaretoken"}
            for junk in _spoilt(sorted(names), TEXT, turns):
                yield call, things, junk, body | junk

    assert_no_server_error(attempts(), visitors)


def _spoilt(names, junk, turns):
    """One field at a time, since the first refusal would hide the others."""
    names = list({re.sub(r"\d+|initial-.*", "", name): name for name in names}.values())
    if not IS_FULL and len(names) > FIELDS_OF_A_KIND:
        start = next(turns)
        names = [names[(start + step) % len(names)] for step in range(FIELDS_OF_A_KIND)]
    return [{name: each} for name in names for each in in_turn(junk, next(turns))]


def test_junk_in_json(world, visitors):
    def attempts():
        turns = count()
        for call, things in in_their_states([c for c in WRITES if c.json is not None], world.here):
            body = visitors.body(call, things)
            for path in one_in(2, _places(body), next(turns)):
                for junk in in_turn(JSON, next(turns)):
                    yield call, things, (path, junk), _with(body, path, junk)

    assert_no_server_error(attempts(), visitors)


def _places(value, path=()):
    if path:
        yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from _places(value[key], (*path, key))


def _with(value, path, junk):
    if not path:
        return junk
    changed = value.copy()
    changed[path[0]] = _with(value[path[0]], path[1:], junk)
    return changed
