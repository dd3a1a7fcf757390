import pytest
from django.urls import reverse

from apps.projects.models import Project
from tests.factories import make_user
from tests.forms import open_form


@pytest.fixture
def new_project(db, client_of):
    return open_form(client_of(make_user()), reverse("projects:create"), "name")


def test_a_post_without_the_new_fields_takes_the_thesis_method(new_project):
    left_out = dict.fromkeys(
        ["risk_model", "on_boundary", "fatal_severity", "classic_threshold"], False
    )
    new_project.send({"name": "Mill"} | left_out)
    project = Project.objects.get()
    assert (project.risk_model, project.on_boundary) == ("hybrid", "higher")


def test_only_the_chosen_models_settings_count_and_show(new_project):
    hidden = {"zeta": "junk", "classic_threshold": "50", "weight_O": "1"}
    new_project.send({"name": "Shop", "risk_model": "fine_kinney", "fatal_severity": 40} | hidden)
    project = Project.objects.get()
    assert (project.risk_model, project.fatal_severity) == ("fine_kinney", 40)
    assert (project.zeta, project.classic_threshold, project.factor_weights) == (0.5, None, None)

    settings = open_form(
        new_project.client, reverse("projects:settings", args=[project.pk]), "name"
    )
    assert not {"zeta", "rating_scale", "classic_threshold", "weight_O"} & settings.values.keys()
    settings.send({"on_boundary": "lower", "risk_model": "matrix"})
    project.refresh_from_db()
    assert (project.risk_model, project.on_boundary) == ("fine_kinney", "lower")


def test_an_unknown_model_is_refused(new_project):
    assert "risk_model" in new_project.send({"name": "A", "risk_model": "x"}).context["form"].errors
    assert not Project.objects.exists()
