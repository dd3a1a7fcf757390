import re
from datetime import date

import pytest
from django.apps import apps
from django.urls import reverse

from apps.actions import services as actions
from apps.approvals.history import describe, list_changes
from apps.core import history
from apps.core.errors import Invalid, NotFound
from apps.core.models import Change
from apps.exchange.services import import_study
from apps.projects.editing import editing
from apps.projects.models import Element, Project
from apps.projects.services.members import end_access, link_account
from apps.rating import services as rating
from tests import factories
from tests.actions.tools import add

SECRET = "Only I know of the loose bolt"


@pytest.fixture
def sees_secret(team, client_of):
    def sees_secret(user):
        client, project_id = client_of(user), team.project.pk
        pages = [
            client.get(reverse("approvals:history", args=[project_id])),
            client.get(reverse("approvals:history", args=[project_id]), {"topic": "ratings"}),
            client.get(
                reverse(
                    "approvals:failure_mode_history", args=[project_id, team.failure_modes[0].pk]
                )
            ),
        ]
        assert [page.status_code for page in pages] == [200] * 3
        (seen,) = {SECRET in page.text for page in pages}
        return seen

    return sees_secret


def rate_secretly(team, user=None, **options):
    rating.start_rating(team.facilitator, team.project.pk)
    answers = {team.failure_modes[0].pk: {"O": 3, "S": 9, "D": 4, "note": SECRET}}
    rating.save_ratings(user or team.member, team.project.pk, answers, **options)


def test_an_entry_says_who_changed_what_from_and_to(team):
    action = add(team, due_on=date(2040, 1, 2))
    changes = {"owner": team.seat(team.viewer), "due_on": date(2040, 3, 4), "status": "in_progress"}
    actions.update_action(team.facilitator, team.project.pk, action.pk, **changes)

    entry = describe(team.project, list_changes(team.viewer, team.project.pk))[0]
    assert (entry.who, entry.what) == (str(team.facilitator), "Action changed")
    assert [(one.name, one.before, one.after) for one in entry.differences] == [
        ("Owner", team.seat(team.member).name, team.seat(team.viewer).name),
        ("Due date", "Jan. 2, 2040", "March 4, 2040"),
        ("Status", "Open", "In progress"),
    ]


def test_a_change_of_the_structure_is_found_under_the_worksheet(team):
    with editing(team.facilitator, team.project.pk) as edit:
        edit.create(Element(project=team.project, level="whole", name="Line"))
    changes = list_changes(team.viewer, team.project.pk, topic="worksheet")
    assert [change.subject for change in changes] == ["projects.element"]


def test_history_is_narrowed_by_failure_mode_and_topic(team):
    add(team)
    project_id = team.project.pk
    counts = [
        list_changes(team.viewer, project_id, failure_mode_id=row.pk).count()
        for row in team.failure_modes
    ]
    assert counts == [1, 0, 0]
    assert not list_changes(team.viewer, project_id, topic="team").exists()
    with pytest.raises(Invalid):
        list_changes(team.viewer, project_id, topic="gossip")
    with pytest.raises(NotFound):
        list_changes(team.outsider, project_id)


def test_a_rating_is_hidden_from_all_others_until_the_reveal(team, sees_secret):
    rate_secretly(team)
    assert sees_secret(team.member)
    assert not sees_secret(team.facilitator)
    rating.reveal(team.facilitator, team.project.pk)
    assert sees_secret(team.viewer)
    rating.open_round(team.facilitator, team.project.pk)
    assert not sees_secret(team.viewer)


def test_a_paper_form_is_hidden_from_the_facilitator_who_typed_it(team, sees_secret):
    rate_secretly(team, team.facilitator, paper_of=team.seat(team.member).pk)
    assert not sees_secret(team.facilitator)


def test_an_anonymous_rating_stays_hidden_after_the_reveal(team, sees_secret):
    Project.objects.update(anonymous=True)
    rate_secretly(team)
    rating.reveal(team.facilitator, team.project.pk)
    assert sees_secret(team.member)
    assert not sees_secret(team.facilitator)


def test_taking_over_a_seat_shows_nothing_of_its_blind_ratings(team, sees_secret):
    rate_secretly(team)
    seat, successor = team.seat(team.member), factories.make_user()
    end_access(team.facilitator, team.project.pk, seat.pk)
    link_account(team.facilitator, team.project.pk, seat.pk, successor.username)
    assert not sees_secret(successor)

    rating.save_ratings(successor, team.project.pk, {team.failure_modes[0].pk: {"note": "Mine"}})
    assert not sees_secret(successor)
    rating.save_ratings(successor, team.project.pk, {team.failure_modes[1].pk: {"O": 2}})
    assert list_changes(successor, team.project.pk).filter(rater_id=seat.pk).count() == 1


def test_a_rating_after_an_action_is_hidden_until_that_action_is_revealed(team, sees_secret):
    factories.set_stage(team.project, "discussion")
    action = add(team, status="done")
    answer = {"O": 1, "S": 2, "D": 3, "note": SECRET}
    rating.save_after_rating(team.member, team.project.pk, action.pk, answer)
    assert not sees_secret(team.facilitator)
    actions.reveal_rerating(team.facilitator, team.project.pk, action.pk)
    assert sees_secret(team.facilitator)


def test_every_step_of_a_projects_life_is_worded(mill):
    action = mill.action("46")
    mill.finish_and_rate(action, check_every_days=30, next_check_on=date(2020, 1, 1))
    actions.record_check(mill.facilitator, mill.pk, action.pk)
    actions.add_evidence(mill.facilitator, mill.pk, action.pk, factories.photo_bytes())
    mill.approve()
    mill.reopen("near_miss")

    entries = describe(mill.project, list_changes(mill.employer, mill.pk))
    shown = {(one.name, one.after) for entry in entries for one in entry.differences}
    assert {("Failure modes", "50"), ("Stage", "Closed"), ("Reason", "Near miss")} <= shown
    assert {"Signature added", "Photo added"} <= {entry.what for entry in entries}
    assert "Checked on" in dict(shown)


@pytest.mark.parametrize("case", ["yarn-mill", "assembly-line", "shoe-soles"])
def test_every_kind_of_row_is_worded_without_ids(db, case):
    user = factories.make_user()
    project = import_study(user, factories.case(case))
    rows = [
        row
        for app in ("projects", "actions")
        for model in apps.get_app_config(app).get_models()
        for row in model._default_manager.order_by("pk")[:1]
    ]
    with editing(user, project.pk) as edit:
        for row in rows:
            edit.log(Change.Verb.DELETE, row, before=history.snapshot(row))

    entries = describe(project, list_changes(user, project.pk))[: len(rows)]
    assert all(entry.what.endswith(" removed") for entry in entries)
    values = [one.before for entry in entries for one in entry.differences]
    assert project.name in values
    assert not [value for value in values if re.search(r"[{_]|None", value)]
