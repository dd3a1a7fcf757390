"""What pages and the API show of a judged risk, under each risk model."""

import re
from dataclasses import dataclass
from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from apps.exchange.services import import_study
from apps.projects.models import Project
from apps.projects.services.projects import update_project
from tests import factories
from tests.results.pages import tables, text_of
from tests.results.studies import small_study
from tests.yarn_mill import make_mill

pytestmark = pytest.mark.django_db

GRAVE_AND_MILD = {
    "hybrid": ([(10, 10, 10)], [(1, 2, 1)], "Act now", "red"),
    "classic": ([(10, 10, 10)], [(1, 2, 1)], "Act now", "red"),
    "action_priority": ([(10, 10, 10)], [(1, 2, 1)], "High", "red"),
    "fine_kinney": ([(6, 6, 40)], [(0.5, 1, 3)], "Very high", "dark_red"),
    "matrix": ([(5, 5)], [(1, 2)], "Very high", "dark_red"),
}


@dataclass
class Reader:
    project: Project
    client: Client

    def get(self, name, ref=None, **query):
        row = [self.project.failure_modes.get(ref=ref).pk] if ref else []
        return self.client.get(reverse(name, args=[self.project.pk, *row]), query, follow=True)

    def refs(self, **query):
        return [row["ref"] for row in self.get("results:ranking", **query).context["page"]]

    def working(self, ref):
        page = self.get("results:failure_mode", ref).text
        return dict(tables(page)), text_of(page)


@pytest.fixture
def read(client_of):
    def opened(study):
        user = factories.make_user()
        return Reader(import_study(user, study), client_of(user))

    return opened


@pytest.mark.parametrize("key", GRAVE_AND_MILD)
def test_every_page_shows_the_same_band(read, key):
    grave, mild, name, colour = GRAVE_AND_MILD[key]
    reader = read(small_study(key, grave, mild, [], grey_bounds="scale"))
    badge = f'<span class="badge act_now band band-{colour}">{name}</span>'
    for page in ("results:ranking", "actions:action_plan", "workspace:project"):
        assert badge in reader.get(page).text, page
    response = str(next(iter(reader.project.worded_model.bands.values())).response)
    assert response in text_of(reader.get("results:ranking").text)
    for page in ("results:failure_mode", "discussion:failure_mode", "actions:add_action"):
        shown = reader.get(page, "1").text
        assert badge in shown, page
        assert response in text_of(shown), page
    assert "Unrated does not mean safe" in reader.get("results:failure_mode", "3").text


@pytest.mark.parametrize("case", ["metal-shop", "bakery"])
def test_nothing_shows_that_does_not_apply(read, case):
    reader = read(factories.case(case))
    for page, ref in [("results:ranking", None), ("results:failure_mode", "1")]:
        text = text_of(reader.get(page, ref).text)
        assert not re.findall(r"RPN[13]|Factor weights|[Gg]rey|other methods|Compare methods", text)
    assert "There is no other method to compare with" in reader.get("results:comparison").text


def test_a_slider_left_open_under_another_model_saves_nothing_and_says_why(read):
    reader = read(small_study("classic", [(5, 5, 5)]))
    assert "Factor weights" not in reader.get("results:ranking").text
    for name in ("thresholds", "use_scale_bounds"):
        address = reverse(f"results:{name}", args=[reader.project.pk])
        sent = {"rpn3_threshold": 1, "rpn1_threshold": 1}
        assert "does not apply" in reader.client.post(address, sent, follow=True).text
    reader.project.refresh_from_db()
    assert (reader.project.rpn3_threshold, reader.project.grey_bounds) == (0.6, "published")


def test_a_result_of_the_model_before_is_not_shown_while_its_job_waits(client_of):
    mill = make_mill()
    reader = Reader(mill.project, client_of(mill.facilitator))
    reader.get("results:ranking")
    update_project(mill.facilitator, mill.pk, risk_model="classic")
    assert reader.get("results:ranking").context["document"]["risk_model"] == "classic"


def test_a_band_and_a_cell_each_list_their_hazards(read):
    reader = read(small_study("matrix", [(5, 5)], [(2, 4)], [(4, 2)], [(2, 4)]))
    assert reader.refs(band="medium") == ["2", "4", "3"]
    assert (
        'href="' in re.search(r'<a id="today-2-4"[^>]*>2<', reader.get("results:ranking").text)[0]
    )
    assert reader.refs(cell="today-2-4") == ["2", "4"]
    assert reader.refs(cell="today-1-1") == []
    assert reader.refs(cell="today-9-x") == reader.refs()


def test_results_and_the_plan_sort_by_the_risk_that_is_left(client_of):
    mill = make_mill()
    mill.finish_and_rate(mill.action("15"), [(1, 1, 1)] * 3)
    reader = Reader(mill.project, client_of(mill.facilitator))
    plan = reader.get("actions:action_plan", sort="today").context["page"]
    assert plan[0].failure_mode.ref == "11"
    assert (reader.refs()[0], reader.refs(sort="today")[-1]) == ("15", "15")


@pytest.mark.parametrize(("ref", "days"), [("1", 1), ("2", 90), ("3", None), ("4", None)])
def test_a_bands_days_propose_the_due_date(read, ref, days):
    reader = read(small_study("matrix", [(5, 5)], [(2, 4)], [(1, 1)], []))
    form = reader.get("actions:add_action", ref).context["form"]
    assert form["due_on"].value() == (days and timezone.localdate() + timedelta(days))
    assert ("Proposed by the band" in form["due_on"].help_text) == bool(days)


def test_a_proposed_date_can_be_cleared(read):
    reader = read(small_study("matrix", [(5, 5)]))
    hazard = reader.project.failure_modes.get()
    address = reverse("actions:add_action", args=[reader.project.pk, hazard.pk])
    reader.client.post(address, {"text": "Fit a guard", "due_on": ""})
    assert hazard.actions.get().due_on is None


def test_the_weighted_median_and_the_cut_can_be_redone(read):
    study = small_study("fine_kinney", [(0.2, 10, 100), (1, 6, 40), (0.1, 10, 7)])
    for member, weight in zip(study["members"], (5, 3, 2), strict=True):
        member["weight"] = weight
    found, text = read(study).working("1")
    assert found["Team values"][-1] == ["Team's level", "", "0.2", "10", "100"]
    assert found["Weighted median"][1:4] == [
        ["Probability 1", "0.3000", "0.3000", ""],
        ["Probability 0.2", "0.5000", "0.8000", "0.2"],
        ["Probability 0.1", "0.2000", "1.0000", ""],
    ]
    assert (found["Bands"][2], found["Bands"][-1]) == (["High", "≥ 200"], ["Very low", "< 20"])
    assert "0.2 × 10 × 100 = 200 → High" in text

    study["settings"]["on_boundary"] = "lower"
    found, text = read(study).working("1")
    assert found["Bands"][2] == ["High", "> 200"]
    assert "takes the lower one" in text
    assert "= 200 → Medium" in text


def test_the_classic_product_is_set_against_its_threshold(read):
    found, text = read(small_study("classic", [(4, 5, 5), (4, 5, 6)])).working("1")
    assert found["Bands"][1:] == [["Act now", "≥ 100"], ["Planned", "< 100"]]
    assert "4 × 5 × 5.5 = 110 → Act now" in text


def test_action_priority_prints_its_part_of_the_table(read):
    study = small_study("action_priority", [(2, 4, 4)], rating_scale="five_point")
    found, text = read(study).working("1")
    table = found["Action priority: Severity 7–8"]
    assert (table[0][1], table[4]) == ("D 7–10", ["2–3", "M", "M", "L", "L"])
    assert "1 + (x − 1) × 9 / 4" in text
    assert "O 3.25 ≈ 3; S 7.75 ≈ 8; D 7.75 ≈ 8 → M → Medium" in text


def test_an_agreed_rating_stands_in_beside_the_members_own(read):
    study = small_study("matrix", [(1, 2), (5, 4)])
    study["failure_modes"][0]["agreed"] = {"O": 3, "S": 3}
    found, text = read(study).working("1")
    assert found["Ratings"][1:] == [["Member A", "1", "2"], ["Member B", "5", "4"]]
    assert found["Agreed rating"][1] == ["The team", "3", "3"]
    assert "Weighted median" not in found
    assert "3 × 3 = 9 → Medium" in text


def test_an_anonymous_project_shows_no_share_beside_a_level(read):
    reader = read(small_study("matrix", [(1, 2), (5, 4)]))
    Project.objects.filter(pk=reader.project.pk).update(anonymous=True)
    found, text = reader.working("1")
    assert [row[0] for row in found["Ratings"][1:]] == ["Rater 1", "Rater 2"]
    assert not {"Team values", "Weighted median"} & found.keys()
    assert "5 × 4 = 20 → High" in text


def test_a_comparison_words_each_side_by_its_own_model(client_of):
    mill = make_mill()
    mill.approve()
    mill.reopen()
    update_project(mill.facilitator, mill.pk, risk_model="action_priority")
    reader = Reader(mill.project, client_of(mill.facilitator))
    text = text_of(reader.get("approvals:compare", old=1, new="current").text)
    assert re.search(r"Planned → (Low|Medium)", text)


def test_the_project_list_and_the_admin_panel_name_the_bands(read):
    reader = read(factories.case("metal-shop"))
    reader.get("results:ranking")
    assert "Very high: 2 High: 2" in text_of(reader.client.get("/").text.replace("<", " <"))
    reader.client.force_login(factories.make_user(is_staff=True, is_superuser=True))
    for page in ("admin:index", "admin:projects_failuremode_changelist"):
        assert 'band-dark_red">Very high<' in reader.client.get(reverse(page)).text, page


def test_only_a_facilitator_is_offered_the_shortlist(team, client_of):
    factories.rate(team.seat(team.member), team.failure_modes[0], 2, 3, 4)
    factories.set_stage(team.project, "discussion")
    address = reverse("results:comparison", args=[team.project.pk])
    assert "Open the shortlist" in client_of(team.facilitator).get(address).text
    assert "Open the shortlist" not in client_of(team.member).get(address).text
