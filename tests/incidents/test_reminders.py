import pytest
from django.core import mail

from apps.core.models import Job
from apps.incidents.reminding import REMIND_REVIEWERS
from apps.incidents.services import reviewing
from apps.projects.services.worksheet import delete_failure_mode
from apps.reminders.digest import send_digests
from apps.reminders.models import Reminder
from apps.reminders.selectors import list_reminders
from apps.reminders.services import refresh_reminders
from apps.workplaces.services.people import add_person
from tests.factories import make_user


def reminded(user):
    refresh_reminders(user)
    of_reports = list_reminders(user).filter(kind=Reminder.Kind.INCIDENT)
    return [each.incident_id for each in of_reports]


def test_reviewers_hear_of_a_report_even_without_a_project(shop, client_of):
    colleague = make_user()
    add_person(*shop.at, role="specialist", username=colleague.username)
    report = shop.report(department="Yard")
    assert Job.objects.filter(kind=REMIND_REVIEWERS).count() == 1
    people = (shop.specialist, colleague, shop.employer)
    assert [reminded(each) for each in people] == [[report.pk], [report.pk], []]
    client = client_of(colleague)
    assert f'href="{report.get_absolute_url()}">Örnek Metal / Yard' in client.get("/inbox/").text
    [listed] = client.get("/api/v1/me/reminders/").json()["results"]
    about = [listed[key] for key in ("kind", "project", "workplace", "incident")]
    assert about == ["incident", None, shop.workplace.pk, report.pk]
    shop.workplace.people.filter(user=colleague).delete()
    assert not list_reminders(colleague).exists()


@pytest.mark.parametrize("review", ["link", "dismiss"])
def test_it_lasts_while_the_report_is_new(shop, review):
    report = shop.report()
    assert reminded(shop.specialist) == [report.pk]
    if review == "link":
        shop.link(shop.floor, report)
    else:
        reviewing.dismiss_incident(*shop.at, report.pk, "A prank")
    assert reminded(shop.specialist) == []
    if review == "link":
        delete_failure_mode(*shop.inside, shop.floor)
    else:
        reviewing.undo_review(*shop.at, report.pk)
    assert reminded(shop.specialist) == [report.pk]


def test_the_digest_holds_neither_its_text_nor_a_name(shop, settings):
    settings.MAIL_ENABLED = True
    shop.specialist.email = "ayse@example.com"
    shop.specialist.save()
    shop.report(text="Ali fell", reporter_name="Veli Can")
    refresh_reminders()
    assert send_digests() == []
    [body] = [each.body for each in mail.outbox if each.to == [shop.specialist.email]]
    assert "New incident report" in body
    assert "Ali" not in body
    assert "Veli" not in body
