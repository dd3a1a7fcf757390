"""Release 1.0 stored no moments, and the migration finds them."""

from importlib import import_module

import pytest
from django.apps import apps

from apps.actions import services as actions
from apps.actions.models import Acceptance, Action
from apps.actions.plan import get_plan
from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.projects.editing import editing
from apps.projects.models import Project, Rating
from apps.projects.services.projects import create_project
from apps.projects.services.worksheet import add_failure_mode
from apps.rating.services import save_after_rating, save_ratings
from apps.results.models import Result
from tests import factories

GOOD, BAD = [(2, 3, 2)] * 3, [(7, 7, 7)] * 3


def upgrade():
    Action.objects.update(finished_at=None, revealed_at=None)
    Acceptance.objects.update(given_at=None, followed_at=None)
    Project.objects.update(last_moment=None)
    Result.objects.update(edition="")
    import_module("apps.actions.migrations.0003_date_judgements").date_judgements(apps, None)


def standings(user, project):
    return {
        each.failure_mode.ref: (each.today, bool(each.acceptance), each.needs_decision)
        for each in get_plan(user, project.pk).hazards
    }


@pytest.mark.parametrize("imported", [False, True], ids=["from history", "from revisions"])
def test_every_standing_is_what_the_moments_would_have_made_it(mill, imported):
    mill.finish_and_rate(mill.action("15"), GOOD)
    mill.accept("2")
    mill.approve()
    mill.reopen()
    mill.rate_in_a_round("15", BAD)
    mill.rate_in_a_round("2", BAD)
    mill.finish_and_rate(mill.action("46"), GOOD)
    if not imported:  # only history can tell these
        mill.finish_and_rate(mill.add_action("41", "Put up a sign"), GOOD)
        mill.finish_and_rate(mill.action("41"), BAD)
        mill.add_action("2", "Fence it")
    user, project = mill.facilitator, mill.project
    if imported:
        project = import_study(user, export_study(user, mill.pk))
    expected = standings(user, project)
    upgrade()
    assert standings(user, project) == expected


def test_a_sole_raters_overwritten_rating_gets_a_round_of_its_own(db):
    user = factories.make_user()
    project = create_project(user, name="Workshop", grey_bounds="scale")
    pk = add_failure_mode(user, project.pk, name="Open pit").pk
    save_ratings(user, project.pk, {pk: {"O": 5, "S": 5, "D": 5}})
    first = standings(user, project)["1"][0]["score"]
    action = actions.add_action(user, project.pk, pk, text="Cover it", status="done")
    save_after_rating(user, project.pk, action.pk, {"O": 2, "S": 2, "D": 2})
    with editing(user, project.pk) as edit:  # as release 1.0 saved it
        edit.update(Rating.objects.get(), occurrence=8, severity=8)

    upgrade()

    (hazard,) = get_plan(user, project.pk).hazards
    assert (hazard.is_urgent, hazard.steps[0].scores["before"]["score"]) == (True, first)
    stored = Rating.objects.order_by("round__number").values_list("occurrence", "detection")
    assert list(stored) == [(5, 5), (8, 5)]
