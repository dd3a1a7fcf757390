import re

import pytest
from django.contrib.auth.models import AnonymousUser

from apps.projects.services.invitations import accept_invitation, invite
from tests.factories import make_member, set_stage


def tabs(client, project):
    page = client.get(project.get_absolute_url()).text
    bar = re.search(r'<nav class="tabs" aria-label="Project">.*?</nav>', page, re.DOTALL)[0]
    return {label: href for href, label in re.findall(r'<a href="([^"]*)"[^>]*>([^<]+)', bar)}


def test_every_tab_of_a_facilitator_leads_to_a_page(mill, client_of):
    client = client_of(mill.facilitator)
    links = tabs(client, mill.project)
    assert len(set(links.values()) - {""}) == 11
    assert {client.get(href, follow=True).status_code for href in links.values()} == {200}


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
