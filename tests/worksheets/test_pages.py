import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from apps.projects.models import Project, Rating
from tests import factories
from tests.worksheets.sheets import PLAIN, text_file, xlsx


@pytest.fixture
def client(team, client_of):
    return client_of(team.facilitator)


def send(client, data, project=None):
    url = reverse("worksheets:upload_into", args=[project.pk]) if project else "/import/"
    return client.post(url, {"file": SimpleUploadedFile("Mill.xlsx", data)})["Location"]


def test_from_a_file_to_its_ranking(client):
    url = send(client, text_file(PLAIN.replace("Rack tips", "<b>Rack</b>") + "\nTotal|||17|5|7"))
    page = client.get(url).text
    assert "&lt;b&gt;Rack" in page
    assert "A total or a footer" in page
    reply = client.post(url, {"import": "", "name": "Spinning"})
    project = Project.objects.get(name="Spinning")
    assert reply["Location"] == reverse("results:ranking", args=[project.pk])
    assert client.post(url, {"import": "", "name": "Spinning"}).status_code == 302
    assert Project.objects.filter(name="Spinning").count() == 1


def test_pasted_cells(client):
    cells = text_file(PLAIN, "\t").decode()
    assert "Guard is open" in client.post("/import/", {"cells": cells}, follow=True).text
    assert client.post("/import/", {"cells": " "}).status_code == 400


def test_a_plain_list_is_no_fault(client):
    page = client.get(
        send(client, text_file("Area | Hazard | Effect\nStore | Rack tips | Crush"))
    ).text
    assert "This list has no ratings yet" in page
    assert 'name="without_ratings"' in page


def test_a_study_file(client):
    url = send(client, json.dumps(factories.case("radiator")).encode())
    assert "Import this study" in client.get(url).text
    client.post(url, {"import": ""})
    assert Project.objects.filter(name=factories.case("radiator")["name"]).exists()


def test_changed_choices_are_shown_before_they_are_imported(client):
    url, swap = send(client, text_file(PLAIN)), {"role-D": "O", "role-E": "S", "import": ""}
    assert client.post(url, swap)["Location"] == url
    assert not Rating.objects.exists()
    client.post(url, swap)
    assert Rating.objects.get(failure_mode__ref="1").severity == 3


def test_another_sheet_can_be_chosen(client):
    url = send(client, xlsx(Big=PLAIN, Small="Failure mode | S | O | D\nHose bursts | 4 | 7 | 6"))
    assert "Hose bursts" in client.post(url, {"sheet": "Small", "role-G": "S"}, follow=True).text


def test_a_refused_scale_offers_to_go_on_unrated(client):
    url = send(client, text_file("Failure mode | S | O | D\nLeak | 80% | 30% | 20%"))
    page = client.get(url).text
    assert "percentages" in page
    assert 'name="import"' not in page
    assert client.post(url, {"import": ""}).status_code == 400
    assert 'name="import"' in client.post(url, {"without_ratings": ""}, follow=True).text


@pytest.mark.parametrize(
    "posted",
    [
        {"header_rows": "first"},
        {"header_rows": "99"},
        {"skip_rows": "0"},
        {"role-D": "colour"},
        {"role-ZZ": "S"},
        {"role-D": "S", "member-D": "\x00"},
        {"scale": "hundred"},
        {"import": "", "name": "x" * 201},
    ],
)
def test_a_bad_choice_gets_a_message_and_can_be_undone(client, posted):
    url = send(client, text_file(PLAIN))
    assert client.post(url, posted, follow=True).status_code == 400
    assert client.post(url, {"reset": ""}, follow=True).status_code == 200


@pytest.mark.parametrize(("data", "words"), [(b"PK\x03\x04", "damaged"), (b'{"a": 1}', "format")])
def test_an_unreadable_file_says_why(client, data, words):
    reply = client.get(send(client, data))
    assert reply.status_code == 400
    assert words in reply.text


def test_into_a_project(client, team):
    url = send(client, text_file(PLAIN), team.project)
    reply = client.get(url)
    assert "What will change" in reply.text
    client.post(url, {"import": "", "fingerprint": reply.context["plan"].fingerprint})
    assert team.project.failure_modes.get(ref="2").name == "Rack tips"


def test_who_gets_which_page(client, client_of, team):
    preview = send(client, text_file(PLAIN), team.project)
    urls = [reverse(f"worksheets:{n}", args=[team.project.pk]) for n in ("upload_into", "export")]
    for user, statuses in ((team.member, [403, 403, 404]), (team.outsider, [404, 404, 404])):
        assert [client_of(user).get(url).status_code for url in (*urls, preview)] == statuses
    assert "Press shop.xlsx" in client.get(urls[1])["Content-Disposition"]
    factories.set_stage(team.project, "rating")
    assert client.get(urls[1]).status_code == 409


def test_the_template(client):
    assert client.get("/import/template.csv").content.startswith(b"\xef\xbb\xbfRef,Item,")
    assert client.get("/import/template.doc").status_code == 400
