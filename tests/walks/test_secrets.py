"""Nobody learns another's blind rating, nor whose an anonymous rating is, from any route."""

from dataclasses import replace

import pytest
from django.contrib.auth.models import AnonymousUser

from apps.actions import services as actions
from apps.approvals.history import selectors as history
from apps.core.models import Change
from apps.projects.models import Member
from apps.projects.services import comparisons, invitations, members, projects
from apps.rating import services as rating
from apps.worksheets.services import keep_upload
from tests.walks import states
from tests.walks.calls import FACILITATOR, SIGNED_IN, post
from tests.walks.depth import IS_FULL, one_in
from tests.walks.table import CALLS, READS
from tests.walks.twins import Clock, differences
from tests.walks.world import AWKWARD, analyse_and_approve

pytestmark = pytest.mark.once

CALM = {
    "answer": {"O": "low", "S": "low", "D": "low", "note": "Never seen it"},
    "scores": {"cost": 0, "noise": 0.25},
    "comparison": ["P-1", "P-2", "3"],
}
ALARMED = {
    "answer": {"O": "high", "S": "high", "D": "high", "note": "The guard is wedged open at night"},
    "scores": {"cost": 1, "noise": 0.75},
    "comparison": ["P-2", "P-1", "9"],
}
OPINIONS = [CALM, ALARMED]
MIDDLING = {"O": "mid", "S": "mid", "D": "mid"}


def questions(turn):
    """All that the facilitator can read, and a specialist on projects. The rest goes by turns."""
    asked = [
        (who, call)
        for call in CALLS
        for who in (["specialist"] if call.is_admin else ["facilitator", "member", "viewer"])
        if who in call.allowed and (call.method == "GET" or "reveal" not in call.route)
    ]
    always = [(who, call) for who, call in asked if _is_foremost(who, call)]
    rest = [(who, call) for who, call in asked if not _is_foremost(who, call)]
    return always + one_in(7, rest, turn)


def _is_foremost(who, call):
    if call.method != "GET":
        return who == "specialist" and "export" in (call.form or {}).values()
    if call.is_admin:
        on_projects = call.route.startswith(("admin:projects", "admin:actions", "admin:core"))
        return call.route == "admin:index" or (on_projects and "_change" in call.route)
    return who == "facilitator" and (call.in_project or call.allowed == SIGNED_IN)


def assert_nothing_differs(story, secrets, world, visitors, asked):
    found = differences(story, secrets, world.here, visitors, asked)
    assert not found, "\n".join(f"{question}: {what}" for question, what in found.items())


def rate(things, opinion, who="teammate"):
    user, answer = things.people[who], opinion["answer"]
    rating.save_ratings(user, things.project, {things.hazard: answer, things.second_hazard: answer})
    comparisons.save_comparisons(user, things.project, "failure_modes", [opinion["comparison"]])


def first_round(things, opinion):
    things = states.setting_up(things)
    rating.start_rating(things.people["facilitator"], things.project)
    rate(things, opinion)
    return things


def later_round(things, opinion):
    """With every kind of answer that such a round takes."""
    user = things.people["teammate"]
    rate(states.blind(things), opinion)
    rating.save_action_ratings(user, things.project, {things.open_action: opinion["scores"]})
    rating.save_after_rating(user, things.project, things.done_action, opinion["answer"])
    return things


def round_of_actions(things, opinion):
    states.rating_actions(things)
    scores = dict.fromkeys([things.rated_action, things.open_action], opinion["scores"])
    rating.save_action_ratings(things.people["teammate"], things.project, scores)
    return things


def rating_again(things, opinion):
    """The project is not blind meanwhile, so it is even analysed and approved."""
    people = things.people
    rating.save_after_rating(
        people["teammate"], things.project, things.done_action, opinion["answer"]
    )
    return analyse_and_approve(things)


@pytest.mark.parametrize(("turn", "story"), [(1, later_round), (2, rating_again)])
def test_no_reply_depends_on_a_blind_rating(world, visitors, turn, story):
    assert_nothing_differs(story, OPINIONS, world, visitors, questions(turn))


@pytest.mark.parametrize("story", [first_round, round_of_actions])
def test_the_other_kinds_of_round_are_as_blind(world, visitors, story):
    asked = questions(0) if IS_FULL else about_ratings("facilitator")
    assert_nothing_differs(story, OPINIONS, world, visitors, asked)


def about_ratings(who):
    words = ("rating", "results", "working", "discussion", "history", "compar", "export", "preview")
    return [
        (who, call)
        for call in CALLS
        if who in call.allowed
        and (call.in_project or call.route == "worksheets:preview")
        and (call.method == "GET" or call.route == "api:preview_merge")
        and (IS_FULL or any(word in call.route for word in (*words, "actions:action")))
    ]


def test_the_comparison_notices_a_leak(world, visitors, monkeypatch):
    """Here history forgets that the ratings are blind."""
    monkeypatch.setattr(history, "readable_changes", lambda user: Change.objects.all())
    asked = [("viewer", call) for call in READS if call.route.startswith("approvals:")]
    found = differences(later_round, OPINIONS, world.here, visitors, asked)
    assert list(found) == [
        "viewer: GET approvals:history",
        "viewer: GET approvals:failure_mode_history hazard",
    ]


def test_each_kind_of_reply_shows_the_ratings_once_they_are_revealed(world, visitors):
    def revealed(things, opinion):
        rating.reveal(things.people["facilitator"], later_round(things, opinion).project)
        return things

    names = ("results:ranking", "reports:now", "exchange:export", "api:results")
    asked = [
        ("facilitator", call)
        for call in READS
        if call.route in names and call.query in ({}, {"kind": "pdf"})
    ]
    assert len(differences(revealed, OPINIONS, world.here, visitors, asked)) == len(names)


# Anonymous projects. Two members, alike in all else, trade their answers.

TRADED = [{"teammate": CALM, "colleague": ALARMED}, {"teammate": ALARMED, "colleague": CALM}]


def anonymous_session(things, opinions):
    facilitator = things.people["facilitator"]
    things = states.setting_up(things)
    projects.update_project(facilitator, things.project, anonymous=True)
    action = actions.add_action(facilitator, things.project, things.hazard, text="A", status="done")
    actions.add_action(facilitator, things.project, things.second_hazard, text="B")
    things = things.but(open_action=action.pk)
    Clock.tick()
    rating.start_rating(facilitator, things.project)
    for who, opinion in opinions.items():
        user = things.people[who]
        rate(things, opinion, who)
        rating.save_action_ratings(user, things.project, {action.pk: opinion["scores"]})
        rating.save_after_rating(user, things.project, action.pk, opinion["answer"])
    rating.reveal(facilitator, things.project)
    actions.reveal_rerating(facilitator, things.project, action.pk)
    Clock.tick()
    return things


def test_an_anonymous_project_never_says_whose_a_rating_is(world, visitors):
    def story(things, opinions):
        # Not the simulation, whose random draws go to the members in their order.
        kinds = ["scenarios", "sweeps", "members"]
        return analyse_and_approve(anonymous_session(things, opinions), kinds)

    assert_nothing_differs(story, TRADED, world, visitors, questions(0))


# Roundabout ways. The facilitator has a second browser, or a second account: "outsider".


def take_seat(things):
    """Give the teammate's seat to the second account, and let that facilitate."""
    facilitator, seat = things.people["facilitator"], things.teammate_seat
    Clock.tick()
    members.link_account(facilitator, things.project, seat, "outsider")
    members.update_member(facilitator, things.project, seat, role="facilitator")
    Clock.tick()
    return things.people["outsider"]


def with_a_worksheet_to_import(things):
    name = Member.objects.get(pk=things.teammate_seat).key
    cells = f"No\tFailure mode\t{name} O\t{name} S\t{name} D\nP-1\t{AWKWARD}\tmid\tmid\tmid\n"
    upload = keep_upload(things.people["outsider"], cells.encode(), "", things.project)
    return things.but(upload=upload.pk)


def seat_taken_while_blind(things, opinion):
    """Then changing the answers, in the hope that history says what they were."""
    taker = take_seat(later_round(things, opinion))
    rating.save_ratings(taker, things.project, {things.hazard: {"O": "mid", "note": ""}})
    rating.save_action_ratings(taker, things.project, {things.open_action: {"cost": 0.5}})
    rating.save_after_rating(taker, things.project, things.done_action, {"S": "mid"})
    return with_a_worksheet_to_import(things)


def seat_taken_once_anonymous(things, opinions):
    things = anonymous_session(things, opinions)
    take_seat(things)
    return with_a_worksheet_to_import(things)


def seat_taken_for_another_round(things, opinions):
    """A new round starts from the seat's last answer."""
    things = anonymous_session(things, opinions)
    taker = take_seat(things)
    rating.save_ratings(taker, states.blind(things).project, {things.hazard: {"note": "?"}})
    return things


@pytest.mark.parametrize(
    ("story", "secrets"),
    [
        (seat_taken_while_blind, OPINIONS),
        (seat_taken_once_anonymous, TRADED),
        (seat_taken_for_another_round, TRADED),
    ],
    ids=lambda each: getattr(each, "__name__", ""),
)
def test_taking_a_seat_shows_nothing_that_was_answered_from_it(world, visitors, story, secrets):
    asked = [("outsider", call) for _who, call in about_ratings("facilitator")]
    assert_nothing_differs(story, secrets, world, visitors, asked)


def test_a_new_link_for_a_seat_shows_nothing_that_was_answered_from_it(world, visitors):
    def story(things, opinion):
        facilitator, seat = things.people["facilitator"], things.teammate_seat
        later_round(things, opinion)
        Clock.tick()
        members.end_access(facilitator, things.project, seat)
        link = invitations.invite(facilitator, things.project, seat)
        guest = invitations.accept_invitation(AnonymousUser(), link.token).user
        visitors.sign_in("second browser", guest)
        rating.save_ratings(guest, things.project, {things.hazard: MIDDLING})
        return things

    asked = [("second browser", call) for _who, call in about_ratings("guest")]
    assert_nothing_differs(story, OPINIONS, world, visitors, asked)


def test_a_facilitator_cannot_clear_the_way_to_a_blind_rating(world, visitors):
    things = first_round(world.here, ALARMED)
    seat, own = things.teammate_seat, {"name": "B", "role": "member"}
    paper = {"kind": "failure_modes", "id": things.hazard, "values": MIDDLING, "paperOf": seat}
    settings = post("projects:settings", FACILITATOR, fills_page=True)
    attempts = {
        "a paper form over it": post("rating:save", FACILITATOR, json=paper),
        "rating alone": post("projects:member", FACILITATOR, seat, form=own),
        "making them a viewer": post(
            "projects:member", FACILITATOR, seat, form=own | {"role": "viewer"}
        ),
        "removing them": post("projects:remove_member", FACILITATOR, seat),
        "a copy": post("exchange:copy", FACILITATOR, form={"name": "C", "with_ratings": "on"}),
        "another scale": replace(settings, form={"rating_scale": "ten_point"}),
    }
    replies = {way: visitors.call("facilitator", call, things) for way, call in attempts.items()}
    assert [way for way, reply in replies.items() if reply.wrote or reply.exc_info] == []
    assert visitors.call("facilitator", replace(settings, form={"site": "B"}), things).wrote
