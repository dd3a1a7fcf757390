"""A rating holds its model's factors in the file, the database, the API and the reports."""

import csv
from io import StringIO

import pytest
from django.core.management import call_command

from apps.core.errors import Invalid
from apps.exchange.reading import read_scored_study
from apps.exchange.scoring import score_study
from apps.exchange.selectors import export_study
from apps.exchange.services import copy_project, import_study
from apps.exchange.studyfile.parser import parse_study
from apps.projects.models import Rating
from apps.reports.orders import Order, fulfil
from apps.results.document import build_document
from apps.results.loading import load_study
from tests.api.tools import Caller
from tests.factories import ROOT, case, make_user
from tests.reports.reading import records, text_of, workbook_of

CASES = {
    "matrix": "bakery",
    "fine_kinney": "metal-shop",
    "classic": "yarn-mill",
    "action_priority": "yarn-mill",
}


def study_under(model):
    study = case(CASES[model])
    study["settings"]["risk_model"] = model
    return study | {"version": 2}


def right_answers(model):
    with (ROOT / f"tests/cases/{CASES[model]}.risk.csv").open() as file:
        return {row["ref"]: row for row in csv.DictReader(file) if row["risk_model"] == model}


def ratings_of(study):
    return {
        (mode["ref"], member, factor): level
        for mode in study["failure_modes"]
        for member, rating in mode["ratings"].items()
        for factor, level in (rating or {}).items()
        if level is not None
    }


@pytest.mark.parametrize("model", CASES)
def test_the_file_the_project_and_its_copy_agree(db, model):
    user, study = make_user(), study_under(model)
    project = copy_project(user, import_study(user, study).pk, "Copy", with_ratings=True)
    assert ratings_of(export_study(user, project.pk)) == ratings_of(study)
    loaded = load_study(project.pk)
    stored = build_document(loaded.study, loaded.labels)
    assert stored == read_scored_study(project)[1] == score_study(parse_study(study))


@pytest.mark.parametrize(
    ("model", "factor", "level", "message"),
    [
        ("matrix", "D", 1, "The factors are O and S."),
        ("matrix", "x", 1, "The factors are O and S."),
        ("matrix", "S", 6, "6 is not on this scale"),
        ("fine_kinney", "F", 0.2, "0.2 is not on this scale"),
        ("fine_kinney", "S", 0.5, "0.5 is not on this scale"),
        ("classic", "F", 1, "The factors are O, S and D."),
    ],
)
def test_a_wrong_factor_or_level_is_refused_at_its_place(model, factor, level, message):
    study = study_under(model)
    member, rating = next(iter(study["failure_modes"][1]["ratings"].items()))
    rating[factor] = level
    with pytest.raises(Invalid, match=message) as refusal:
        parse_study(study)
    assert refusal.value.place == f"failure_modes[1].ratings.{member}.{factor}"


def test_the_api_takes_and_gives_the_models_factors(db):
    api = Caller(make_user())
    api.ids["project_id"] = api.create_project({"name": "Shop", "risk_model": "fine_kinney"})["id"]
    api.ids["failure_mode_id"] = api.add_failure_mode({"name": "Fall"})["id"]
    levels = {"O": 0.5, "F": 6, "S": 40}
    assert api.refused("set_my_rating", levels | {"D": 1})[2] == "D"
    assert api.refused("set_my_rating", levels | {"F": 7})[2] == "F"
    assert api.refused("set_my_rating", {"O": 0.5, "S": 40})[2] == "F"
    own = api.set_my_rating(levels)
    assert levels.items() <= own.items()
    assert "D" not in own
    assert levels.items() <= api.list_ratings()["results"][0]["ratings"][0].items()
    stored = Rating.objects.values_list("occurrence", "frequency", "severity", "detection")
    assert stored.get() == (3, 5, 5, None)
    today = api.list_action_plan()["results"][0]["today"]
    assert today == {"score": 120, "band": "medium", "priority": "planned"}


@pytest.mark.parametrize("model", CASES)
def test_reports_print_the_models_scores(db, model):
    project = import_study(make_user(), study_under(model))
    worded, expected = project.worded_model, right_answers(model)
    for row in records(workbook_of(fulfil(project.pk, Order("xlsx")).content)["FMEA form"]):
        right, score = expected[row["No."]], row[str(worded.score_name)]
        if not right["rank"]:
            assert (row["Rank"], score, row["Priority today"]) == (None, None, "Unrated")
            continue
        assert row["Rank"] == int(right["rank"])
        assert score == right["score"] or score == pytest.approx(float(right["score"]))
        assert str(worded.bands[right["band"]].name) in row["Priority today"]
    assert worded.explanation in text_of(fulfil(project.pk, Order("pdf")).content)
    assert worded.factor_legend in text_of(fulfil(project.pk, Order("forms")).content)


def test_the_score_table_has_the_models_score_and_band():
    output = StringIO()
    call_command("score", str(ROOT / "tests/cases/bakery.json"), stdout=output, stderr=StringIO())
    header, first, *_rest = (" ".join(line.split()) for line in output.getvalue().splitlines())
    assert header == "Rank Ref Priority Risk score Band rpn2 Failure mode"
    assert first.startswith("1 1 Act now ! 16 High")
