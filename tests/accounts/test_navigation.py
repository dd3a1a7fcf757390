import re

import pytest
from django.contrib.auth.models import AnonymousUser

from apps.projects.services.invitations import accept_invitation, invite
from apps.projects.services.projects import create_project
from tests.factories import make_member, make_user, set_stage


def links(page, name, only=""):
    bar = re.search(rf'<nav class="\w+" aria-label="{name}">.*?</nav>', page, re.DOTALL)
    found = re.findall(rf'<a href="([^"]*)"{only}[^>]*>([^<]+)', bar[0] if bar else "")
    return {label: href for href, label in found}


def tabs(client, project):
    return links(client.get(project.get_absolute_url()).text, "Project")


def pages_by_tab(client, project):
    return {
        tab: links(client.get(href, follow=True).text, "In this tab")
        for tab, href in tabs(client, project).items()
    }


def test_six_tabs_lead_to_every_page_and_each_marks_its_own(mill, client_of):
    client = client_of(mill.facilitator)
    inside = pages_by_tab(client, mill.project)
    assert {tab: list(pages) for tab, pages in inside.items()} == {
        "Overview": ["Overview", "Team", "History", "Settings"],
        "Worksheet": [],
        "Discussion": ["Discussion", "Rate"],
        "Results": ["Ranking", "Other methods", "Sensitivity"],
        "Action plan": [],
        "Report": ["Print", "Record"],
    }
    for tab, href in tabs(client, mill.project).items():
        for label, address in (inside[tab] or {"": href}).items():
            reply = client.get(address, follow=True)
            assert reply.status_code == 200
            assert list(links(reply.text, "Project", " aria-current")) == [tab]
            assert "".join(links(reply.text, "In this tab", " aria-current")) == label


def test_the_teams_pages_come_with_the_second_person(client_of, db):
    user = make_user()
    project, client = create_project(user, name="Press shop"), client_of(user)
    alone = pages_by_tab(client, project)
    assert (list(alone["Overview"]), alone["Rate"]) == (["Overview", "History", "Settings"], {})
    assert "Invite someone" in client.get(project.get_absolute_url()).text
    team_page = client.get(f"{project.get_absolute_url()}team/").text
    assert list(links(team_page, "Project", " aria-current")) == ["Overview"]

    make_member(project)
    together = pages_by_tab(client, project)
    assert "Team" in together["Overview"]
    assert list(together["Rate"]) == ["Rate", "Discussion"]


@pytest.mark.parametrize(
    ("stage", "expected"),
    [
        ("setup", ["Overview", "Rate", "Worksheet"]),
        ("rating", ["Overview", "Rate", "Worksheet"]),
        ("discussion", ["Overview", "Discussion", "Results", "Action plan", "Worksheet"]),
        ("closed", ["Overview", "Results", "Action plan"]),
    ],
)
def test_a_guest_gets_only_the_tabs_of_the_stage(team, client_of, stage, expected):
    link = invite(team.facilitator, team.project.pk, make_member(team.project).pk)
    guest = accept_invitation(AnonymousUser(), link.token).user
    set_stage(team.project, stage)
    assert list(tabs(client_of(guest), team.project)) == expected
