from datetime import date, timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from apps.actions.services import add_action
from apps.projects.access import access_to
from apps.projects.models import Project
from apps.projects.services.projects import archive_project, update_project
from apps.site_walk.selectors import items_in_use
from apps.workplaces.services.people import add_person
from apps.workplaces.services.projects import link_project, start_project
from apps.workplaces.services.workplaces import update_workplace
from tests.factories import rate, set_stage

pytestmark = pytest.mark.django_db
NOTHING = {"expired": 0, "overdue": 0, "undecided": 0, "expiring": 0}


def counts(client):
    [row] = client.get(reverse("api:workplaces")).json()["results"]
    return {key: row["counts"][key] for key in NOTHING}


@pytest.fixture
def troubled(team, workplace):
    """Expired, with one grave hazard that nobody has decided on and one late action."""
    user, pk, (grave, mild, _other) = team.facilitator, team.project.pk, team.failure_modes
    update_project(user, pk, risk_model="classic", classic_threshold=100)
    set_stage(team.project, "discussion")
    rate(team.seat(user), grave, 9, 9, 9)
    rate(team.seat(user), mild, 1, 1, 1)
    add_action(user, pk, mild.pk, text="Sweep", due_on=timezone.localdate() - timedelta(days=1))
    update_project(user, pk, assessed_on=date(2010, 1, 1))


def test_what_needs_attention_is_counted_but_never_from_blind_ratings(team, troubled, client_of):
    client = client_of(team.facilitator)
    assert counts(client) == NOTHING | {"expired": 1, "overdue": 1, "undecided": 1}
    assert "Undecided risks: 1" in client.get(reverse("workplaces:list")).text
    plan = reverse("actions:action_plan", args=[team.project.pk])
    assert f"{plan}?show=overdue" in client.get(team.project.belongs_to.get_absolute_url()).text
    set_stage(team.project, "rating")
    assert counts(client) == NOTHING | {"expired": 1, "overdue": 1}
    assert "Risks hidden while people rate" in client.get(reverse("workplaces:list")).text
    archive_project(team.facilitator, team.project.pk)
    assert counts(client) == NOTHING


def test_someone_outside_the_team_learns_only_that_there_is_a_project(
    team, workplace, troubled, client_of
):
    client = client_of(team.outsider)
    assert counts(client) == NOTHING
    for address in (reverse("workplaces:list"), workplace.get_absolute_url()):
        page = client.get(address).text
        assert "1 project is not counted" in page
        assert "Press shop" not in page
        assert "Nothing is due" not in page
    assert client.get(reverse("api:workplace_projects", args=[workplace.pk])).json()["count"] == 0
    people = client.get(reverse("api:workplace_people", args=[workplace.pk])).json()["results"]
    assert [person["username"] for person in people] == [None, None]


def test_the_list_takes_no_more_queries_for_more_projects(
    team, workplace, client_of, django_assert_max_num_queries
):
    client = client_of(team.facilitator)
    for number in range(20):
        start_project(team.facilitator, workplace.pk, name=f"Hall {number}")
    client.get(reverse("workplaces:list"))
    with django_assert_max_num_queries(15):
        client.get(reverse("workplaces:list"))


def test_a_name_is_enough_for_the_api(team, client_of):
    client, json = client_of(team.member), {"content_type": "application/json"}
    assert client.post("/api/v1/workplaces/", {}, **json).json()["errors"][0]["field"] == "name"
    made = client.post("/api/v1/workplaces/", {"name": "Bakery"}, **json)
    assert made.status_code == 201
    address = f"/api/v1/workplaces/{made.json()['id']}/"
    changed = client.patch(address, {"departments": ["Oven", " oven", "Shop"]}, **json)
    assert changed.json()["departments"] == ["Oven", "Shop"]
    assert client_of(team.facilitator).patch(address, {"x": 1}, **json).status_code == 404


def test_linking_shows_what_changes_and_refuses_once_that_is_out_of_date(
    team, workplace, client_of
):
    user, pk = team.facilitator, team.project.pk
    link_project(user, pk, None)
    update_project(user, pk, address="Old street")
    client, address = client_of(user), reverse("workplaces:link", args=[pk])
    address += f"?workplace={workplace.pk}"
    shown = client.get(address).context
    assert [(each.before, each.after) for each in shown["differences"]] == [
        ("Old street", "Sanayi Caddesi 1")
    ]
    update_workplace(user, workplace.pk, address="New street")
    again = client.post(address, {"based_on": shown["basis"]}).context
    assert Project.objects.get(pk=pk).belongs_to is None
    client.post(address, {"based_on": again["basis"]})
    assert Project.objects.get(pk=pk).address == "New street"


def test_its_departments_are_offered_to_the_whole_team(team, workplace, client_of):
    assert items_in_use(access_to(team.member, team.project.pk)) == ["Pressing", "Yard"]
    sheet = client_of(team.member).get(reverse("projects:worksheet", args=[team.project.pk]))
    assert '<datalist id="choices-item"><option value="Pressing">' in sheet.text


def test_leaving_leads_to_the_list_and_the_last_manager_is_told_why_not(team, workplace, client_of):
    person = add_person(team.facilitator, workplace.pk, username=team.member.username)
    manager = workplace.people.get(manages=True)
    for one, words in ((person, "No workplaces yet"), (manager, "A workplace needs a manager")):
        address = reverse("workplaces:remove_person", args=[workplace.pk, one.pk])
        assert words in client_of(one.user).post(address, follow=True).text


def test_a_project_is_found_by_its_workplace_and_leads_its_people_there(team, workplace, client_of):
    manager, member = client_of(team.facilitator), client_of(team.member)
    listing = manager.get("/", {"q": "ornek"})
    assert [project for project, _summary in listing.context["own"]] == [team.project]
    assert "Örnek Metal" in listing.text
    link, overview = f'href="{workplace.get_absolute_url()}"', team.project.get_absolute_url()
    assert link in manager.get(overview).text
    assert link not in member.get(overview).text
