"""What one person rates alone during set-up. tests/walks asks every route for it too."""

import pytest

from apps.core.errors import Blind
from apps.exchange.services import import_study
from apps.projects.services import members
from apps.rating import services
from apps.results.selectors import get_result, summaries
from tests import factories


@pytest.fixture
def alone(team, run_jobs):
    team.project.members.exclude(user=team.facilitator).update(rates=False)
    answers = {team.failure_modes[0].pk: {"O": 3, "S": 10, "D": 5}}
    services.save_ratings(team.facilitator, team.project.pk, answers)
    run_jobs()
    return team


def flagged(user, project):
    return get_result(user, project.pk, fresh=True)["counts"]["flagged"]


def test_those_who_only_watch_one_person_see_the_ranking(alone):
    assert flagged(alone.viewer, alone.project) == 1


def test_once_a_second_rater_joins_only_its_author_sees_it_until_the_reveal(alone):
    pk = alone.project.pk
    members.update_member(alone.facilitator, pk, alone.seat(alone.member).pk, rates=True)
    assert flagged(alone.facilitator, alone.project) == 1
    for user in (alone.member, alone.viewer):
        assert summaries(user) == {}
        with pytest.raises(Blind):
            get_result(user, pk)
    services.start_rating(alone.facilitator, pk)
    services.reveal(alone.facilitator, pk)
    assert flagged(alone.member, alone.project) == 1


def test_an_imported_study_is_open_to_those_who_join(db):
    user, newcomer = factories.make_user(), factories.make_user()
    study = {
        "format": "fmea-study",
        "version": 1,
        "name": "Press shop",
        "stage": "setup",
        "members": [{"id": "A", "name": "Ada"}],
        "failure_modes": [{"ref": "1", "name": "Ram", "ratings": {"A": {"O": 3, "S": 10, "D": 5}}}],
    }
    project = import_study(user, study)
    factories.make_member(project, newcomer)
    assert flagged(newcomer, project) == 1
