import pytest
from django.urls import reverse
from django.utils import translation

from apps.core.models import Change
from apps.library.models import SavedModel
from apps.library.risk_models.registry import WORDED_MODELS
from apps.projects.models import Project
from tests.forms import open_form

ADD = reverse("admin:library_savedmodel_add")


def add(panel, query="start=matrix", press="Save", **typed):
    return open_form(panel, f"{ADD}?{query}", "name").send({"name": "Ours"} | typed, press=press)


def project_on(panel):
    form = open_form(panel, reverse("projects:create"), "name")
    form.send({"name": "Shop", "risk_model": "ours"})
    return Project.objects.get()


@pytest.mark.parametrize("key", WORDED_MODELS)
def test_an_untouched_copy_is_the_built_in_model_in_every_language(panel, key):
    add(panel, f"start={key}")
    with translation.override("tr"):
        own, usual = project_on(panel).worded_model, Project(risk_model=key).worded_model
        assert (own.factors, own.bands) == (usual.factors, usual.bands)
    assert not any("name" in band for band in SavedModel.objects.get().definition["bands"])


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"band2_highest": 10}, "gap between “Medium” and “High”: 12 has no band"),
        ({"band2_highest": 15}, "“Medium” and “High” overlap"),
        ({"band4_remove": "on"}, "gap below “Low”: 1 has no band"),
        ({"levels_S": "1\n2\n3\n4\n5\n6"}, "has no band"),
        ({"levels_S": "1\n2\n3"}, "No score can fall in “Very high”"),
        ({"levels_S": "1\nbad"}, "Line 2 must be a number"),
        ({"levels_S": "2\n1"}, "higher value than the one before"),
        ({"band0_act_now": False}, "The worst band must be"),
    ],
)
def test_what_would_misjudge_a_score_is_refused_by_name(panel, typed, said):
    assert said in add(panel, **typed).text
    assert not SavedModel.objects.exists()


def test_the_preview_colours_what_was_typed_and_saves_nothing(panel):
    page = add(panel, "start=matrix&size=3", "Update the preview", band0_colour="blue")
    (grid,) = page.context["grids"]
    assert [(score, band.colour) for score, band in grid.lines[0][1]] == [
        (3, "orange"),
        (6, "red"),
        (9, "blue"),
    ]
    assert not SavedModel.objects.exists()


def test_a_project_keeps_its_copy_and_history_keeps_the_edit(panel):
    new = {"band5_name": "Watch", "band5_colour": "blue", "band5_lowest": 5, "band5_highest": 6}
    add(panel, band0_name="Stop", band3_highest=4, **new)
    project, saved = project_on(panel), SavedModel.objects.get()
    change = reverse("admin:library_savedmodel_change", args=[saved.pk])
    open_form(panel, change, "name").send({"band0_name": "Halt"}, press="Save")
    project.refresh_from_db()
    bands = [(str(band.name), band.lowest) for band in project.worded_model.bands.values()]
    assert bands == [
        ("Stop", 25),
        ("High", 15),
        ("Medium", 8),
        ("Watch", 5),
        ("Low", 2),
        ("Very low", 0),
    ]
    edit = Change.objects.get(subject="library.savedmodel", verb="update")
    assert list(edit.after.values()) == ["Halt · ≥ 25 · Act now"]
