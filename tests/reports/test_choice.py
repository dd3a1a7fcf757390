"""Keeping the choice of chapters and departments, and warning of a missing role."""

import pytest
from django.urls import reverse

from apps.approvals import selectors as approvals
from apps.approvals.history.wording import describe
from apps.approvals.services import approve
from apps.core.clashes import basis_of
from apps.core.errors import Invalid
from apps.core.models import Change
from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.projects.services.worksheet import add_failure_modes
from apps.reports.choices import Choice, choose, get_choice
from apps.reports.orders import Order
from apps.reports.selectors import write_now
from apps.workplaces.services.projects import link_project
from apps.workplaces.services.workplaces import create_workplace
from tests.factories import case, make_user
from tests.full_study import full_study
from tests.reports.reading import word_text_of

pytestmark = pytest.mark.django_db


@pytest.fixture
def user():
    return make_user()


@pytest.fixture
def project(user):
    return import_study(user, full_study() | {"report": None})


def printed(user, project, **order):
    return word_text_of(write_now(user, project.pk, Order("docx", **order)).content)


def test_a_workplaces_default_leaves_out_the_comparison(user, project):
    assert "Ranks by method" in printed(user, project, as_chosen=True)
    link_project(user, project.pk, create_workplace(user, name="Mill").pk)
    assert "Ranks by method" not in printed(user, project, as_chosen=True)
    assert "Ranks by method" in printed(user, project)
    choose(user, project.pk, chapters_left_out=[])
    assert get_choice(user, project.pk) == Choice([], [])


def test_a_department_added_while_the_page_was_open_is_printed(client, user, project):
    client.force_login(user)
    page = reverse("reports:choice", args=[project.pk])
    assert basis_of("Yard") in client.get(page).text
    add_failure_modes(user, project.pk, [{"item": "Store", "name": "A rack falls"}])
    reply = client.post(page, {"departments_left_out": basis_of("Yard")}, follow=True)
    assert "the cover says so: Yard." in reply.text
    text = printed(user, project, as_chosen=True)
    assert ("A rack falls" in text, "on the floor" in text) == (True, False)


def test_choosing_undoes_no_signature_and_works_once_closed(user, project):
    employer, version = make_user(), approvals.get_standing(user, project.pk).version
    project.members.filter(key="E").update(user=employer)
    choose(user, project.pk, chapters_left_out=["method"])
    standing = approvals.get_standing(user, project.pk)
    assert [each.blocks for each in standing.findings if each.code == "missing_roles"] == [False]
    assert '"report"' not in approve(employer, project.pk, version=version).frozen_study
    choose(user, project.pk, departments_left_out=["Yard"])
    assert get_choice(user, project.pk) == Choice(["method"], ["Yard"])
    assert "Left out: Yard." in printed(user, project, revision=1, as_chosen=True)
    entries = describe(project, Change.objects.filter(subject="projects.reportchoice"))
    assert {d.after for entry in entries for d in entry.differences} == {"Method", "Yard"}


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"chapters_left_out": ["cover"]}, "is not one of"),
        ({"departments_left_out": ["Yrad"]}, "is not one of"),
    ],
)
def test_a_misspelt_choice_is_refused(user, project, values, message):
    with pytest.raises(Invalid, match=message):
        choose(user, project.pk, **values)


def test_the_study_file_needs_version_2_only_with_a_choice(client, user):
    project = import_study(user, case("radiator"))
    assert export_study(user, project.pk)["version"] == 1
    client.force_login(user)
    route = reverse("api:report_choice", args=[project.pk])
    reply = client.patch(route, {"chapters_left_out": []}, content_type="application/json")
    assert reply.json() == {"chapters_left_out": [], "departments_left_out": []}
    study = export_study(user, project.pk)
    assert (study["version"], study["report"]) == (2, {"chapters_left_out": []})
