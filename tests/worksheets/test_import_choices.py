"""What the page and the API make of a sheet under each risk model, and what they offer."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.core.errors import Invalid
from apps.library import models as library
from apps.projects.models import Project, Rating
from apps.worksheets import selectors, services
from apps.worksheets.reading.choices import Choices
from tests import factories
from tests.forms import form_in, open_form
from tests.worksheets.sheets import PLAIN, text_file, xlsx

MATRIX = "Hazard | Likelihood | Severity\nGuard is open | 4 | 5"
KINNEY = "Tehlike | Olasılık | Frekans | Şiddet\nKesik | 0,5 | 6 | 30"


@pytest.fixture
def user(db):
    return factories.make_user()


@pytest.fixture
def client(user, client_of):
    return client_of(user)


def send(client, data):
    return client.post("/import/", {"file": SimpleUploadedFile("Mill", data)})["Location"]


def imported(client, url):
    open_form(client, url, "header_rows").send({"import": ""})
    return Project.objects.get()


def test_like_sheets_are_ticked_on_the_page_and_can_be_unticked(client):
    url = send(client, xlsx(Press=MATRIX, Store=MATRIX.replace("Guard is open", "Rack tips")))
    assert client.get(url).context["form"]["all_sheets"].value() is True
    client.post(url, {"all_sheets_shown": "1"})
    assert "Rack tips" not in client.get(url).text
    client.post(url, {"all_sheets_shown": "0", "all_sheets": "on"})
    project = imported(client, url)
    assert project.risk_model == "matrix"
    assert [mode.item for mode in project.failure_modes.all()] == ["Press", "Store"]


@pytest.mark.parametrize(("choices", "count"), [({}, 1), ({"all_sheets": True}, 2)])
def test_the_api_reads_one_sheet_unless_told(client, choices, count):
    file = SimpleUploadedFile("Mill", xlsx(Press=KINNEY, Store=KINNEY))
    reply = client.post("/api/v1/worksheet/import/", {"file": file, "choices": json.dumps(choices)})
    assert (reply.json()["risk_model"], reply.json()["rated"]) == ("fine_kinney", count)
    factor = Project.objects.get().worded_model.factors[-1]
    assert {factor.rating_at(each.severity) for each in Rating.objects.all()} == {30}


def test_an_offer_is_taken_and_the_typed_name_stays(client):
    url = send(client, text_file("Failure mode | S | O | D | AP\nLeak | 9 | 8 | 5 | H"))
    open_form(client, url, "header_rows").send({"name": "Line 2"}, press="Rank by action priority")
    client.post(url, {"columns": "", "role-B": "ignore"})  # a page with no field for the name
    client.post(url, {"risk_model": "action_priority"})
    project = imported(client, url)
    assert (project.name, project.risk_model) == ("Line 2", "action_priority")


def test_the_page_asks_what_the_words_mean(client):
    url = send(client, text_file("Hazard | Likelihood | Severity\nLeak | Hardly | Grim"))
    form = form_in(client.get(url), "word-O:Hardly")
    assert "number above 0" in form.send({"word-O:Hardly": "few"}).text
    form.send({"word-O:Hardly": "2", "word-S:Grim": "5"})
    imported(client, url)
    assert Rating.objects.values_list("occurrence", "severity").get() == (2, 5)


def test_the_company_s_criteria_experts_and_scales_come_along(client):
    library.ActionCriterion.objects.create(key="noise", name="Noise")
    library.SavedExpert.objects.create(
        name="Ada", comparisons=[["experience", "education", "weak"]]
    )
    scale = library.Scale.objects.create(name="Ours", key="ours", flag_from=9, dispute_gap=5)
    for n in (2, 3, 5, 8, 9):
        scale.levels.create(key=str(n), value=n, low=n, middle=n, high=n)
    url = send(client, text_file(PLAIN))
    assert '<option value="ours">Ours' in client.get(url).text
    open_form(client, url, "header_rows").send({"scale": "ours"})
    project = imported(client, url)
    assert "noise" in [criterion.key for criterion in project.action_criteria]
    assert [(each.name, each.comparisons.count()) for each in project.experts.all()] == [("Ada", 1)]
    assert (project.scale.name, Rating.objects.get(failure_mode__ref="1").severity) == ("Ours", 4)


def test_a_sheet_joins_only_a_project_of_its_own_factors(user):
    project, _preview = services.import_worksheet(user, text_file(PLAIN))
    with pytest.raises(Invalid, match="those of “Fine-Kinney”"):
        services.merge_worksheet(user, project.pk, text_file(KINNEY))
    project, _preview = services.import_worksheet(user, text_file(KINNEY))
    services.merge_worksheet(user, project.pk, text_file("Tehlike | O | F | Ş\nToz | 3 | 6 | 7"))
    assert project.failure_modes.get(name="Toz").ratings.get().frequency == 5


def test_an_export_keeps_its_levels_under_another_model(user):
    short = Choices(scale="five_point", risk_model="classic")
    data = text_file("Failure mode | S | O | D\nLeak | 5 | 4 | 3")
    project, _preview = services.import_worksheet(user, data, short)
    export = selectors.export_worksheet(user, project.pk, "csv").content
    for key in ("hybrid", "action_priority"):
        copy, _preview = services.import_worksheet(user, export, Choices(risk_model=key))
        assert (copy.risk_model, copy.rating_scale) == (key, "five_point")
    with pytest.raises(Invalid, match="do not fit “Risk matrix”"):
        services.import_worksheet(user, export, Choices(risk_model="matrix"))
