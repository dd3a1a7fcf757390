"""Every route, with every method, as everybody."""

import re

import pytest
from django.urls import reverse

from apps.accounts.services import authenticate_token, create_token
from apps.exchange.writing import write_study
from apps.projects.models import Project
from tests.walks import states
from tests.walks.calls import ANYONE, OUTSIDERS, PANEL, filled, routes
from tests.walks.depth import IS_FULL, in_turn
from tests.walks.table import CALLS, WRITES
from tests.walks.things import PARTS
from tests.walks.visitors import in_their_states, problem, undone

# Django's admin sends these on to the row's page.
ADMIN_SHORTCUT = re.compile(r"/admin/\w+/\w+/<path:object_id>/")


def test_the_table_knows_every_route():
    named = {name for name in routes() if not ADMIN_SHORTCUT.fullmatch(name)}
    assert {call.route for call in CALLS} == named


def test_no_route_takes_a_method_that_the_table_does_not_know(world, visitors):
    faults = []
    for route, call in {call.route: call for call in CALLS}.items():
        known = {each.method for each in CALLS if each.route == route}
        if call.is_admin:
            known.add("POST")  # with nothing in it, this only shows the page
        response = visitors.send("superuser", "TRACE", call.address(world.here))
        taken = set(response.get("Allow", "any").split(", ")) - {"HEAD", "OPTIONS"}
        if response.status_code != 405 or not taken <= known:
            faults.append(f"{route} takes {taken}: {problem(response)}")
    assert not faults, "\n".join(faults)


def refusal_for(who, call):
    if who == "stranger":
        return 401 if call.is_api else 302
    if call.in_project and who in OUTSIDERS:
        return 404  # not even that it exists
    if who in PANEL and call.is_admin and "action" in (call.form or {}):
        return 200  # the list again, which says that no such action is on offer
    return call.refusal


def fault_in(response, who, call):
    if who in call.allowed:
        if response.status_code >= 400 or _asks_to_sign_in(response):
            return "was refused"
        if call.method != "GET" and call.writes and not response.wrote:
            return "changed nothing"
    elif response.wrote:
        return f"changed {response.wrote}"
    elif response.status_code != refusal_for(who, call):
        return f"did not get {refusal_for(who, call)}"
    elif who == "stranger" and not (call.is_api or _asks_to_sign_in(response)):
        return "was not asked to sign in"
    return None


def _asks_to_sign_in(response):
    return response.get("Location", "").startswith(f"{reverse('accounts:login')}?next=")


def _callers(call, turn):
    """A stranger, an outsider, a viewer, a member and the facilitator, of each kind in turn."""
    if IS_FULL:
        return sorted(ANYONE)
    if call.is_admin:  # which knows no roles in a project
        shut_out = in_turn(["stranger", "facilitator"], turn)
        return [*shut_out, "specialist", *["superuser"] * (call.allowed != PANEL)]
    if not call.in_project:
        return sorted(ANYONE - {"specialist"})
    outsiders = in_turn(["outsider", "superuser"], turn)
    return ["stranger", *outsiders, "viewer", *in_turn(["member", "guest"], turn), "facilitator"]


@pytest.mark.once
def test_everyone_gets_just_what_their_role_allows(world, visitors):
    faults = []
    for turn, (call, things) in enumerate(in_their_states(CALLS, world.here)):
        body = visitors.body(call, things)
        for who in _callers(call, turn):
            response = visitors.call(who, call, things, body=body)
            if fault := fault_in(response, who, call):
                faults.append(f"{call}: {who} {fault} ({problem(response)})")
    assert not faults, "\n".join(faults)


def test_a_read_only_token_changes_nothing(world, visitors):
    _token, secret = create_token(world.people["facilitator"], "Dashboard", read_only=True)
    authenticate_token(secret)  # which notes when it was last used
    calls = [call for call in WRITES if call.is_api and call.writes]
    headers = {"Authorization": f"Token {secret}"}
    replies = [visitors.call("stranger", call, world.here, headers=headers) for call in calls]
    assert {(reply.status_code, *reply.wrote) for reply in replies} == {(403,)}


def test_a_closed_assessment_cannot_be_changed(world, visitors):
    """Its actions are still followed up, and who may read it can change."""
    things = states.closed(world.here)
    approved = _assessment(things)
    for call in WRITES:
        is_on_project = call.in_project or call.route.startswith("admin:projects")
        if is_on_project and call.allowed and call.when is states.discussing:
            with undone():
                reply = visitors.call(call.caller, call, things, keep=True)
                assert not reply.exc_info, call
                assert not reply.wrote or _assessment(things) == approved, call


def _assessment(things):
    study = write_study(Project.objects.get(pk=things.project))
    for failure_mode in study["failure_modes"]:
        failure_mode.update(actions=[], acceptances=[])
    return study | {"participants": []}


class _Named:
    """Notes which things a call names."""

    def __getattr__(self, name):
        setattr(self, name, name)
        return name


def parts_named(*places):
    filled(places, named := _Named())
    return sorted(vars(named).keys() & PARTS.keys())


def test_ids_of_another_project_are_refused(world, visitors):
    """Even to someone who facilitates both."""
    faults, tried = [], 0
    for call, things in in_their_states([c for c in CALLS if c.in_project], world.here):
        in_path = parts_named(call.args)
        for name in parts_named(call.args, call.query, call.form, call.json):
            mixed = things.but(**{name: getattr(world.elsewhere, name)})
            response = visitors.call(call.caller, call, mixed)
            # A form comes back with the reason beside the field.
            refusals = {404} if name in in_path else {400, 404, *[200] * bool(call.form)}
            tried += 1
            if response.wrote or response.status_code not in refusals:
                faults.append(f"{call} with another's {name}: {problem(response)}")
    assert not faults, "\n".join(faults)
    assert tried > 60


def test_a_photo_is_served_only_through_its_own_project(world, visitors):
    things = states.empty(world.here).but(image=world.here.image)
    photos = [call for call in CALLS if "image" in [getattr(x, "name", x) for x in call.args]]
    assert {visitors.call("facilitator", call, things).status_code for call in photos} == {404}
