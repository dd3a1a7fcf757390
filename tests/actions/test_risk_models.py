"""From the first rating to a revision, under each model that is not the default."""

import pytest
from django.urls import reverse

from apps.actions.services import reveal_rerating, update_action
from apps.approvals.selectors import compare
from apps.projects.services.projects import update_project
from apps.rating import services
from apps.rating.discussion.tables import factor_table
from apps.rating.questions import factor_questions
from apps.rating.selectors import own_ratings, revealed_ratings
from tests.actions.tools import add
from tests.yarn_mill import make_mill

# The worst answer and a mild one, each with its score as shown.
CASES = {
    "classic": ({"O": 9, "S": 10, "D": 5}, "450", {"O": 2, "S": 3, "D": 2}, "12"),
    "action_priority": ({"O": 9, "S": 10, "D": 5}, "H", {"O": 2, "S": 3, "D": 2}, "L"),
    "fine_kinney": ({"O": 6, "F": 3, "S": 40}, "720", {"O": 0.5, "F": 0.5, "S": 3}, "0.75"),
    "matrix": ({"O": 4, "S": 5}, "20", {"O": 1, "S": 3}, "3"),
}


def rated(team, risk_model, *answers):
    team.project = update_project(team.facilitator, team.project.pk, risk_model=risk_model)
    pk, mode = team.project.pk, team.failure_modes[0].pk
    services.start_rating(team.facilitator, pk)
    for user, answer in zip((team.facilitator, team.member), answers, strict=True):
        services.save_ratings(user, pk, {mode: answer})
        assert own_ratings(user, pk, [mode])[mode].values == answer
    services.reveal(team.facilitator, pk)
    return pk, mode


@pytest.mark.parametrize("risk_model", CASES)
def test_follow_up_speaks_of_the_projects_own_score(team, client_of, risk_model):
    grave, before, mild, after = CASES[risk_model]
    pk, mode = rated(team, risk_model, grave, grave)
    action = add(team)
    update_action(team.facilitator, pk, action.pk, status="done")
    for user in (team.facilitator, team.member):
        services.save_after_rating(user, pk, action.pk, mild)
    reveal_rerating(team.facilitator, pk, action.pk)

    def page(name, *ids):
        reply = client_of(team.facilitator).get(reverse(name, args=[pk, *ids]))
        assert reply.status_code == 200
        assert "RPN3" not in reply.text
        assert "ower is more urgent" not in reply.text
        return reply.text

    assert f"{before} → <strong>{after}</strong>" in page("actions:action_plan")
    assert f"is {after} after the latest action." in page("actions:action", action.pk)
    page("workspace:project")
    page("discussion:reveal")
    page("discussion:failure_mode", mode)
    page("approvals:history")


def test_a_dispute_on_uneven_levels_is_counted_in_levels(team):
    answers = {"O": 0.1, "F": 1, "S": 7}, {"O": 1, "F": 1, "S": 40}
    pk, mode = rated(team, "fine_kinney", *answers)
    ballots = revealed_ratings(team.facilitator, pk, [mode])[mode]
    table = factor_table(ballots, factor_questions(team.project), team.project.worded_model)
    assert [(gap.size, gap.is_disputed) for gap in table.gaps] == [
        (3, True),
        (0, False),
        (2, False),
    ]
    flags = [[cell.is_flagged for cell in line.cells] for line in table.lines]
    assert flags == [[False, False, False], [False, False, True]]


def test_a_revision_keeps_the_model_that_it_was_approved_under(db, client_of):
    mill = make_mill()
    mill.approve()
    mill.reopen()
    update_project(mill.facilitator, mill.pk, risk_model="action_priority")
    mill.approve()
    first, second = (
        client_of(mill.facilitator).get(reverse("approvals:revision", args=[mill.pk, number])).text
        for number in (1, 2)
    )
    assert 'data-label="RPN3"' in first
    assert 'data-label="Action priority">H<' in second
    assert 'data-label="RPN3"' not in second
    comparison = compare(mill.facilitator, mill.pk, 1, 2)
    shown = {d.name: d for d in comparison.failure_mode(*comparison.changed_rows[0]).differences}
    assert (shown["RPN3"].after, shown["Action priority"].before) == ("", "")
