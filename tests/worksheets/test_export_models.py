"""The export, the template and the way back under each risk model."""

import io

import openpyxl
import pytest
from django.urls import reverse
from django.utils import translation

from apps.core.errors import Invalid
from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.projects.models import Project, Rating
from apps.worksheets.selectors import blank_template, export_worksheet, preview_merge
from apps.worksheets.services import import_worksheet, merge_worksheet
from tests import factories
from tests.exchange.test_risk_models import CASES, study_under
from tests.worksheets.round_trip import STUDY, Export


@pytest.fixture
def user(db):
    return factories.make_user()


def small(model):
    study = study_under(model)
    members = [each | {"failure_mode_comparisons": []} for each in study["members"]]
    return study | {"failure_modes": study["failure_modes"][:6], "members": members}


@pytest.mark.parametrize("model", CASES)
@pytest.mark.parametrize(("file_format", "language"), [("xlsx", "en"), ("csv", "tr")])
def test_an_export_comes_back_whole(user, model, file_format, language):
    project = import_study(user, small(model))
    with translation.override(language):
        full, table = (
            export_worksheet(user, project.pk, file_format, table_only=alone).content
            for alone in (False, True)
        )
    again, _preview = import_worksheet(user, full)
    assert export_study(user, again.pk) == export_study(user, project.pk)
    for content in (full, table):
        plan = preview_merge(user, project.pk, content).plan
        assert (plan.differences, plan.counts["absent"]) == ([], 0)


def test_fine_kinney_levels_merge_three_ways(user):
    file = Export(user, import_study(user, small("fine_kinney")))
    ref, member = file.rows[0][0], file.project.members.filter(rates=True).first()
    names = {factor.key: factor.name for factor in file.project.worded_model.factors}
    Rating.objects.filter(member=member, failure_mode__ref=ref).update(severity=6)
    file.set(ref, {f"{names['O']} ({member})": "0,2", f"{names['F']} ({member})": "0.5"})
    file.merge()
    rating = file.stored()[ref]["ratings"][member.key]
    assert [rating[key] for key in "OFS"] == [0.2, 0.5, 100]


@pytest.mark.parametrize("table_only", [False, True])
def test_a_sheet_of_another_model_is_refused_by_name(user, table_only):
    kinney, hybrid = (import_study(user, each) for each in (small("fine_kinney"), STUDY))
    for source, target in ((kinney, hybrid), (hybrid, kinney)):
        content = export_worksheet(user, source.pk, "csv", table_only=table_only).content
        with pytest.raises(Invalid, match="Fine-Kinney"):
            merge_worksheet(user, target.pk, content)


def test_an_export_outlasts_a_switch_among_models_on_the_same_ratings(user):
    file = Export(user, import_study(user, STUDY))
    Project.objects.update(risk_model="classic")
    file.set("2", {"Severity (Ben)": "10"})
    file.merge()
    assert file.stored()["2"]["ratings"]["B"]["S"] == 10


@pytest.mark.parametrize("language", ["en", "tr"])
@pytest.mark.parametrize("model", ["fine_kinney", "matrix"])
def test_a_template_offers_the_models_levels_and_reads_back(user, client_of, model, language):
    project = import_study(user, small(model))
    factors = project.worded_model.factors
    url = reverse("worksheets:project_template", args=[project.pk, "xlsx"])
    with translation.override(language):
        contents = [blank_template("xlsx", model).content, client_of(user).get(url).content]
    for number, content in enumerate(contents):
        sheet = openpyxl.load_workbook(io.BytesIO(content)).active
        lists = [each.formula1.strip('"') for each in sheet.data_validations.dataValidation]
        assert set(lists) == {",".join(str(each.rating) for each in f.levels) for f in factors}
        worst = [float(each.split(",")[-1]) for each in lists[: len(factors)]]
        sheet.append([f"N{number}", "Press", "Leak", "", "", "", *worst])
        sheet.parent.save(filled := io.BytesIO())
        assert import_worksheet(user, filled.getvalue())[0].risk_model == model
        merge_worksheet(user, project.pk, filled.getvalue())
        (rating,) = export_study(user, project.pk)["failure_modes"][-1]["ratings"].values()
        assert [rating[f.key] for f in factors] == [f.levels[-1].rating for f in factors]
