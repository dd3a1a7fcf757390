import logging
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db.models import F

from apps.core import limits
from apps.core.logs import LineFormatter
from apps.core.models import Change
from apps.incidents.models import Incident
from apps.incidents.services.posters import make_poster, withdraw_poster
from tests.factories import photo_bytes

REPORT = {"text": "The ladder slipped", "reporter_name": "Veli Can", "key": "k1"}


def upload(data):
    return SimpleUploadedFile("photo.jpg", data)


@pytest.fixture
def link(shop):
    return make_poster(*shop.at).get_absolute_url()


def test_the_form_shows_only_the_name_and_departments(client, link):
    page = client.get(link).text
    assert "Örnek Metal" in page
    assert "Yard" in page
    assert "Kaya Holding" not in page
    assert "Press shop" not in page


def test_sent_twice_it_is_one_report_with_no_account(shop, client_of, link):
    client = client_of(shop.employer)
    assert client.post(link, REPORT).status_code == 302
    assert client.post(link, REPORT | {"photo": upload(photo_bytes())}).status_code == 302
    assert Incident.objects.get().photo_id
    entries = Change.objects.filter(subject="incidents.incident")
    assert [entry.actor for entry in entries] == [None]
    history = str(list(Change.objects.values()))
    assert "Veli" not in history
    assert link.split("/")[2] not in history
    client.post(link, REPORT | {"text": "And the lamp fell"})
    assert Incident.objects.count() == 2


def test_a_name_is_for_reviewers_only(shop, client, client_of, link):
    client.post(link, REPORT)
    address = f"/api/v1/workplaces/{shop.workplace.pk}/incidents/"
    for user, name in ((shop.specialist, "Veli Can"), (shop.employer, None)):
        reader = client_of(user)
        assert reader.get(address).json()["results"][0]["reporter_name"] == name
        assert ("Veli" in reader.get(Incident.objects.get().get_absolute_url()).text) == bool(name)


@pytest.mark.parametrize(("cap", "hours"), [("AN_HOUR", 1), ("A_DAY", 24)])
def test_past_a_cap_the_text_is_kept(client, link, monkeypatch, cap, hours):
    monkeypatch.setattr(limits, f"POSTER_REPORTS_{cap}", 1)
    client.post(link, REPORT)
    refused = client.post(link, {"text": "A second one"})
    assert refused.status_code == 429
    assert "A second one</textarea>" in refused.text
    assert client.post(link, REPORT).status_code == 302  # it has arrived already
    Incident.objects.update(reported_at=F("reported_at") - timedelta(hours=hours))
    assert client.post(link, {"text": "A second one"}).status_code == 302


def test_an_oversize_body_is_refused_unread(client, link):
    refused = client.post(link, REPORT, CONTENT_LENGTH=str(17 * limits.MEGABYTE))
    assert refused.status_code == 413
    assert "15 MB" in refused.text


@pytest.mark.parametrize("fault", [{"happened_on": "2999-01-01"}, {"photo": b"no picture"}])
def test_bad_input_saves_nothing_and_keeps_the_text(client, link, fault):
    sent = {name: upload(each) if name == "photo" else each for name, each in fault.items()}
    refused = client.post(link, REPORT | sent)
    assert (refused.status_code, Incident.objects.count()) == (400, 0)
    assert REPORT["text"] in refused.text


@pytest.mark.parametrize("end", [withdraw_poster, make_poster])
def test_an_old_link_takes_nothing(shop, client, link, end):
    end(*shop.at)
    refused = client.post(link, REPORT)
    assert (refused.status_code, Incident.objects.count()) == (404, 0)
    assert REPORT["text"] in refused.text
    assert "Örnek" not in refused.text
    scanned = client.get(link, {"lang": "tr"})
    assert (scanned.status_code, "<form" in scanned.text) == (404, False)
    assert '<html lang="tr"' in scanned.text
    assert "Bu afiş artık kullanılmıyor." in scanned.text


def test_the_log_hides_the_secret(link):
    line = LineFormatter().format(logging.makeLogRecord({"msg": f"POST {link} 302"}))
    assert "/tell/[hidden]/" in line


@pytest.mark.parametrize(("first", "again"), [("Veli Can", ""), ("", "Veli Can")])
def test_sent_again_with_or_without_a_name_it_stays_as_it_first_came(client, link, first, again):
    for name in (first, again):
        assert client.post(link, REPORT | {"reporter_name": name}).status_code == 302
    assert Incident.objects.get().reporter_name == first
    client.post(link, REPORT | {"key": "another phone"})
    assert len(set(Incident.objects.values_list("digest", flat=True))) == 2
