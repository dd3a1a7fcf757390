"""Steps that take the world's project, which is in discussion, to where a route can be used.

Each takes the project's things and returns those to go on with.
"""

from django.contrib.auth.tokens import default_token_generator
from django.utils.http import urlsafe_base64_encode

from apps.accounts.models import User
from apps.accounts.services import issue_setup_link
from apps.actions.services import cover
from apps.approvals import services as approvals
from apps.approvals.selectors import standing_of
from apps.exchange.services import copy_project
from apps.library import knowledge
from apps.library.models import Attempt, Question
from apps.projects.models import Member, Project
from apps.projects.services import (
    comparisons,
    invitations,
    joining,
    projects,
    room_codes,
    worksheet,
)
from apps.rating import services as rating
from apps.rating.discussion import services as discussion
from apps.rating.services.agreeing import agree
from apps.reports.orders import Order
from apps.reports.services import start_report
from apps.results.models import Result
from apps.sensitivity.services import start_analysis
from apps.structure import services as structure
from tests.walks.things import Things
from tests.walks.world import ANSWER, AWKWARD


def discussing(things):
    return things


def empty(things):
    project = projects.create_project(things.people["facilitator"], name=AWKWARD)
    return Things(project.pk, things.people)


def setting_up(things):
    """A copy, in which nobody has rated."""
    copy = copy_project(things.people["facilitator"], things.project, AWKWARD)
    return Things(copy.pk, things.people)


def not_started(things):
    Project.objects.filter(pk=things.project).update(stage="setup")
    return things


def alone(things):
    things = empty(things)
    rows = [{"ref": "P-1", "name": AWKWARD}]
    worksheet.add_failure_modes(things.people["facilitator"], things.project, rows)
    return things


def blind(things):
    rating.open_round(things.people["facilitator"], things.project)
    return things


def rating_actions(things):
    rating.open_round(things.people["facilitator"], things.project, "actions")
    return things


def settled(things):
    levels = {key: level for key, level in ANSWER.items() if key != "note"}
    agree(things.people["facilitator"], things.project, things.hazard, levels, AWKWARD)
    return things


def rated_again(things):
    rating.save_after_rating(things.people["teammate"], things.project, things.done_action, ANSWER)
    return things


def shared(things):
    cover(
        things.people["facilitator"],
        things.project,
        things.open_action,
        [things.hazard, things.second_hazard],
    )
    return things


def closed(things):
    approvals.approve(things.people["employer"], things.project)
    return things


def awaiting_approval(things):
    """The viewer approves too, so that no role alone gives that right."""
    seats = Member.objects.filter(project=things.project)
    seats.filter(user=things.people["viewer"]).update(approver=True)
    return things.but(version=standing_of(seats.first().project).version)


def signed(things):
    things = awaiting_approval(things)
    approvals.approve(things.people["viewer"], things.project)
    return things


def compared(things):
    answers = [["S", "O", "3"], ["S", "D", "5"], ["O", "D", "2"]]
    comparisons.save_comparisons(things.people["facilitator"], things.project, "factors", answers)
    return things


def with_notice(things):
    results = Result.objects.filter(pk=things.project)
    moves = [(things.hazard, "rpn1", True)]
    results.update(notice={"version": 1, "moves": moves, "reasons": [], "stretched_by": []})
    return things


def jobs_waiting(things):
    facilitator = things.people["facilitator"]
    return things.but(
        sweeps_analysis=start_analysis(facilitator, things.project, "sweeps").pk,
        report=start_report(facilitator, things.project, Order("pdf")).pk,
    )


def untested(things):
    Attempt.objects.all().delete()
    return things


def sitting_the_test(things):
    Question.objects.exclude(pk=untested(things).question).update(in_use=False)
    return things.but(attempt=knowledge.start(things.people["facilitator"]).pk)


def invited(things):
    link = invitations.invite(things.people["facilitator"], things.project, things.empty_seat)
    return things.but(link=link.token)


def someone_waits(things):
    code = room_codes.open_room_code(things.people["facilitator"], things.project)
    asked = joining.ask_to_join(code.token, "ticket", name=f"{AWKWARD} newcomer")
    return things.but(link=code.token, join_request=asked.pk)


def structured(things):
    """The first hazard becomes a chain."""
    at = things.people["facilitator"], things.project
    whole = structure.add(*at, "element", None, name=AWKWARD)
    step = structure.add(*at, "element", whole.pk, number="<x-y>", name=AWKWARD)
    structure.add(*at, "element", step.pk, name=AWKWARD, kind="machine")
    structure.add(*at, "element", None, name=AWKWARD)
    function = structure.add(*at, "function", step.pk, text=AWKWARD, characteristic=AWKWARD)
    failure = structure.add(*at, "failure", function.pk, with_chain=False, name=AWKWARD)
    structure.add(*at, "control_line", function.pk, method=AWKWARD)
    structure.add_symbol(*at, "<x-y>", AWKWARD)
    move = structure.move(*at, "chain", things.hazard, failure.pk)
    return Things(things.project, things.people).but(move=move.token)


def structure_deleted(things):
    things = structured(things)
    structure.delete(things.people["facilitator"], things.project, "element", things.whole)
    return things


def put_forward(things):
    discussion.put_forward(things.people["facilitator"], things.project, things.hazard)
    return things


def password_forgotten(things):
    user = User.objects.get(pk=things.account)
    return things.but(
        uid=urlsafe_base64_encode(str(user.pk).encode()),
        secret=default_token_generator.make_token(user),
    )


def first_start(things):
    User.objects.update(is_superuser=False)
    return things.but(secret=issue_setup_link().split("/")[-2])
