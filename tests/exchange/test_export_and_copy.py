import pytest
from django.urls import reverse

from apps.core.errors import Blind
from apps.exchange.selectors import export_study
from apps.exchange.services import copy_project, import_study
from apps.exchange.studyfile.parser import parse_study
from apps.projects.models import FailureModeComparison, Project, Rating
from tests.factories import make_user, set_stage
from tests.full_study import full_project, full_study


@pytest.mark.parametrize("page", ["exchange:export", "exchange:copy"])
def test_only_a_facilitator_exports_or_copies(team, client_of, page):
    url = reverse(page, args=[team.project.pk])
    people = (team.facilitator, team.member, team.viewer, team.outsider)
    assert [client_of(user).get(url).status_code for user in people] == [200, 403, 403, 404]


def test_the_export_is_a_download_and_409_while_blind(team, client_of):
    client, url = client_of(team.facilitator), reverse("exchange:export", args=[team.project.pk])
    response = client.get(url)
    assert response["Content-Disposition"] == 'attachment; filename="Press shop.json"'
    assert len(parse_study(response.content).failure_modes) == 3
    set_stage(team.project, "rating")
    assert client.get(url).status_code == 409


def test_a_copy_keeps_the_accounts_and_a_double_click_makes_one(team, client_of):
    client, url = client_of(team.facilitator), reverse("exchange:copy", args=[team.project.pk])
    first, second = (client.post(url, {"name": "Next year"}) for _ in range(2))
    copy = Project.objects.get(name="Next year")
    assert first.url == second.url == copy.get_absolute_url()
    seats = ("key", "user", "role", "rates")
    assert [*copy.members.values_list(*seats)] == [*team.project.members.values_list(*seats)]


def test_a_copy_needs_a_name(team, client_of):
    url = reverse("exchange:copy", args=[team.project.pk])
    response = client_of(team.facilitator).post(url, {"name": " "})
    assert response.status_code == 400
    assert Project.objects.count() == 1


def test_a_copy_with_ratings_has_all_but_the_revisions_and_is_open(db):
    user = make_user()
    original = export_study(user, (project := full_project(user)).pk)
    copy = copy_project(user, project.pk, "Again", with_ratings=True)
    del original["revisions"]
    assert export_study(user, copy.pk) == original | {"name": "Again", "stage": "discussion"}


def test_a_copy_made_while_blind_holds_no_rating_of_any_kind(db):
    user = make_user()
    project = import_study(user, full_study() | {"stage": "rating"})
    with pytest.raises(Blind):
        copy_project(user, project.pk, "Peek", with_ratings=True)
    copy = copy_project(user, project.pk, "Afresh")
    assert not Rating.objects.filter(member__project=copy).exists()
    assert not FailureModeComparison.objects.filter(member__project=copy).exists()
    study = export_study(user, copy.pk)
    press = study["failure_modes"][0]
    assert press["actions"] == [
        {"text": "Fit a light curtain", "control": "engineer"},
        {"text": "Train the night shift"},
    ]
    assert (study["stage"], press["shortlisted"], len(press["photos"])) == ("setup", True, 1)
    assert "comments" not in press
    assert "valid_until" not in study["record"]
