from datetime import date

import pytest
from django.urls import reverse

from apps.core.errors import Conflict, Forbidden, Invalid
from apps.library.models import ActionCriterion
from apps.projects.models import Project
from apps.projects.services.comparisons import save_comparisons
from apps.projects.services.projects import create_project, update_project
from tests.factories import make_user, rate


def as_shown(response):
    """What a browser would send for the form on this page, untouched."""
    data = {}
    for field in response.context["form"]:
        value = "" if field.value() in (None, False) else field.value()
        data[field.html_name] = data[field.html_initial_name] = value
    return data


def test_a_name_is_enough_and_the_creator_rates_alone(db, client_of):
    user = make_user()
    client, create = client_of(user), reverse("projects:create")
    response = client.post(create, as_shown(client.get(create)) | {"name": " Mill "}, follow=True)
    project = Project.objects.get()
    assert (project.name, project.rating_scale, project.grey_bounds, project.rpn1_threshold) == (
        "Mill",
        "ten_point",
        "published",
        0.6,
    )
    assert list(project.members.values_list("user", "role", "rates")) == [
        (user.pk, "facilitator", True)
    ]
    assert reverse("rating:rate", args=[project.pk]) in response.text
    assert reverse("exchange:copy", args=[project.pk]) in client.get(create).text


def test_a_guest_cannot_start_a_project(db):
    with pytest.raises(Forbidden):
        create_project(make_user(is_guest=True), name="Mine")


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("name", " "),
        ("name", "x" * 201),
        ("site", "a\x00"),
        ("kind", "other"),
        ("zeta", 0),
        ("zeta", float("nan")),
        pytest.param("rpn2_share", 10**400, id="past a float"),
        ("rpn2_share", [1]),
        ("rating_scale", "unknown"),
        ("rating_scale", 7),
        ("factor_weights", {"O": 1}),
        ("factor_weights", {"O": 0, "S": 0, "D": 0}),
        ("valid_until", 7),
        ("stage", "closed"),
    ],
)
def test_a_bad_setting_is_refused_by_name(lead, field, value):
    with pytest.raises(Invalid) as refusal:
        update_project(*lead, **{field: value})
    assert refusal.value.place == field


def test_an_old_tab_saves_only_what_was_changed_in_it(team, lead, facilitator, url, history):
    old = as_shown(facilitator.get(url("settings")))
    update_project(*lead, zeta=0.9)
    facilitator.post(url("settings"), old | {"weight_O": 1, "weight_S": 2, "weight_D": 1})
    weights = {"O": 1, "S": 2, "D": 1}
    team.project.refresh_from_db()
    assert (team.project.zeta, team.project.factor_weights) == (0.9, weights)
    assert history("project")[-1] == (
        "update",
        {"factor_weights": None},
        {"factor_weights": weights},
    )


def test_a_refused_advanced_setting_is_shown_with_what_was_typed(facilitator, url):
    data = as_shown(facilitator.get(url("settings"))) | {"name": "Typed", "weight_O": 1}
    page = facilitator.post(url("settings"), data).text
    assert '<details class="card" open>' in page
    assert "Give a weight for each" in page
    assert "factor_weights" not in page
    assert 'value="Typed"' in page


def test_answers_already_given_fix_the_scales_and_the_promise_of_no_names(team, lead):
    update_project(*lead, rating_scale="five_point", comparison_scale="saaty", anonymous=True)
    rate(team.seat(team.member), team.failure_modes[0], 1, 2, 3)
    save_comparisons(*lead, "factors", [("S", "O", "3")])
    changes = {"rating_scale": "ten_point", "comparison_scale": "narrow", "anonymous": False}
    for field, value in changes.items():
        with pytest.raises(Conflict) as refusal:
            update_project(*lead, **{field: value})
        assert refusal.value.place == field
        assert getattr(Project.objects.get(), field) != value


def test_a_project_keeps_its_own_copy_of_the_criteria(db):
    criterion = ActionCriterion.objects.create(key="noise", name="Noise")
    project = create_project(make_user(), name="Mill")
    criterion.delete()
    project.refresh_from_db()
    assert "Noise" in [criterion.name for criterion in project.action_criteria]


def test_archiving_can_be_undone(facilitator, url):
    facilitator.post(url("archive"))
    assert Project.objects.get().archived
    facilitator.post(url("archive"), {"restore": ""})
    assert not Project.objects.get().archived


def test_the_validity_date_follows_the_hazard_class_by_every_route(team):
    dated = {"assessed_on": date(2030, 5, 6), "hazard_class": "hazardous"}
    assert create_project(team.member, name="New", **dated).valid_until == date(2034, 5, 6)
    version = team.project.version
    project = update_project(team.facilitator, team.project.pk, **dated)
    assert (project.valid_until, project.version) == (date(2034, 5, 6), version)
