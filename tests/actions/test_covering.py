"""One action over several failure modes."""

import pytest
from django.urls import reverse

from apps.actions import selectors, services
from apps.actions.models import Action, ActionRating
from apps.actions.plan import get_plan
from apps.actions.work import Group, actions_to_follow
from apps.core import limits
from apps.core.errors import Conflict, Forbidden, Invalid
from apps.projects.models import Project
from apps.projects.services.worksheet import delete_failure_mode, restore_failure_mode
from apps.rating.selectors import waiting_for
from apps.rating.services import save_action_ratings, save_after_rating
from apps.reminders.models import Reminder
from apps.reminders.services import refresh_reminders
from tests import factories
from tests.actions.tools import add, in_days, pdf_bytes, shared


def ids(team):
    return team.facilitator, team.project.pk


def rate_again(team, row):
    save_after_rating(team.member, team.project.pk, row.pk, {"O": 1, "S": 2, "D": 1})
    services.reveal_rerating(*ids(team), row.pk)


def values_today(team):
    hazards = get_plan(*ids(team)).hazards
    by_id = {each.failure_mode.pk: each.today["team"]["O"] for each in hazards}
    return [by_id[each.pk] for each in team.failure_modes[:2]]


@pytest.fixture
def rated(team):
    for failure_mode in team.failure_modes[:2]:
        factories.rate(team.seat(team.member), failure_mode, 8, 8, 8)
    factories.set_stage(team.project, Project.Stage.DISCUSSION)
    return team


def test_the_rows_share_plan_progress_and_evidence(team):
    first, second = shared(team)
    services.update_action(*ids(team), second.pk, text="Fence it", status="done")
    photo = services.add_evidence(*ids(team), first.pk, factories.photo_bytes())
    services.add_document(*ids(team), second.pk, pdf_bytes(), name="Test.pdf")
    for row in Action.objects.all():
        assert (row.text, row.status, row.rerating) == ("Fence it", "done", "open")
        assert (row.photos.count(), row.documents.count()) == (1, 1)
    services.remove_evidence(*ids(team), first.pk, photo.pk)
    assert not second.photos.exists()


def test_each_failure_mode_is_rated_again_by_itself(rated):
    first, second = shared(rated, status="done")
    rate_again(rated, second)
    assert values_today(rated) == [8, 1]
    services.update_action(*ids(rated), first.pk, status="in_progress")
    assert values_today(rated) == [8, 8]


def test_joining_a_finished_action_lowers_nothing_until_it_is_rated_again(rated):
    first = add(rated, status="done")
    rate_again(rated, first)
    other = [rated.failure_modes[1].pk]
    with pytest.raises(Forbidden):
        services.cover(rated.member, rated.project.pk, first.pk, other)
    for _twice in range(2):
        services.cover(*ids(rated), first.pk, other)
    assert [row.rerating for row in Action.objects.all()] == ["revealed", "open"]
    assert values_today(rated) == [1, 8]


def test_taking_off_keeps_the_ratings_but_stops_them_counting(rated):
    first, second = shared(rated, status="done")
    rate_again(rated, first)
    rate_again(rated, second)
    assert services.take_off(*ids(rated), first.pk) == second
    first.refresh_from_db()
    assert (first.status, first.group, first.ratings_after.count()) == ("dropped", None, 1)
    assert values_today(rated) == [8, 1]
    with pytest.raises(Conflict, match="nothing else"):
        services.take_off(*ids(rated), second.pk)


@pytest.mark.parametrize(("stage", "left"), [("setup", ["open"]), ("closed", ["dropped", "open"])])
def test_an_unrated_row_is_deleted_unless_the_project_is_closed(team, stage, left):
    first, _second = shared(team)
    factories.set_stage(team.project, stage)
    services.take_off(*ids(team), first.pk)
    assert [row.status for row in Action.objects.all()] == left


def test_a_restored_failure_mode_finds_its_action_up_to_date(team):
    first, second = shared(team)
    delete_failure_mode(*ids(team), first.failure_mode_id)
    services.update_action(*ids(team), second.pk, due_on=in_days(-1))
    assert list(selectors.overdue(Action.objects.all())) == [second]
    restore_failure_mode(*ids(team), first.failure_mode_id)
    assert list(selectors.overdue(Action.objects.all())) == [first]


def test_it_is_counted_listed_and_reminded_of_once(team, client_of):
    first, _second = shared(team, due_on=in_days(-1))
    assert get_plan(*ids(team)).counts["overdue"] == 1
    assert list(actions_to_follow(team.member)[Group.OVERDUE]) == [first]
    assert not actions_to_follow(team.member)[Group.LATER]
    refresh_reminders()
    assert Reminder.objects.filter(user=team.member, kind=Reminder.Kind.OVERDUE).count() == 1
    client = client_of(team.member)
    for url in (reverse("workspace:my_work"), reverse("actions:action_plan", args=ids(team)[1:])):
        page = client.get(url).text
        assert page.count("Fit a guard") == 1
        assert f"{team.failure_modes[0]}; {team.failure_modes[1]}" in page
    services.update_action(*ids(team), first.pk, status="done")
    refresh_reminders()
    assert Reminder.objects.filter(user=team.member, kind=Reminder.Kind.RATE_AGAIN).count() == 1
    assert [each.left for each in waiting_for(team.member)] == [2]


def test_the_burden_is_asked_once_and_counts_for_each(team, client_of):
    first, second = shared(team)
    factories.set_stage(team.project, Project.Stage.RATING)
    team.project.rounds.update(scope="actions")
    assert [each.left for each in waiting_for(team.member)] == [1]
    scores = {each.key: 0.25 for each in team.project.action_criteria}
    save_action_ratings(team.member, team.project.pk, {first.pk: scores})
    assert waiting_for(team.member) == []
    services.cover(*ids(team), second.pk, [factories.make_failure_mode(team.project).pk])
    with pytest.raises(Invalid, match="one action"):
        save_action_ratings(
            team.member, team.project.pk, {first.pk: {"cost": 0}, second.pk: {"cost": 1}}
        )
    assert [each.scores for each in ActionRating.objects.all()] == [scores] * 3


def test_what_cannot_be_covered_is_refused_whole(team, monkeypatch):
    action, own = add(team), team.failure_modes[1].pk
    foreign = factories.make_failure_mode(Project.objects.create(name="Other"))
    for asked in ([], [own, foreign.pk], [10**30]):
        with pytest.raises(Invalid):
            services.cover(*ids(team), action.pk, asked)
    monkeypatch.setattr(limits, "FAILURE_MODES_PER_ACTION", 1)
    with pytest.raises(Invalid, match="at most 1"):
        services.cover(*ids(team), action.pk, [own])
    assert Action.objects.count() == 1


def test_the_page_searches_covers_and_takes_off(team, client_of):
    action, client = add(team), client_of(team.facilitator)
    spill = factories.make_failure_mode(team.project, name="Oil spill")
    url = reverse("actions:cover", args=[team.project.pk, action.pk])
    assert list(client.get(url, {"q": "oil"}).context["page"]) == [spill]
    assert "Oil spill" in client.post(url, {"failure_modes": [spill.pk]}, follow=True).text
    reply = client.post(reverse("actions:take_off", args=[team.project.pk, action.pk]))
    assert reply.url == Action.objects.get().get_absolute_url()
