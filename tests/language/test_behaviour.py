import re
from io import BytesIO

import pytest
from django import forms
from django.core import mail
from django.test import Client
from django.utils import timezone, translation

from apps.accounts.models import User
from apps.actions import services as actions
from apps.core.forms import AlphabeticalChoiceField, NumberField
from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.projects.models import Rating
from apps.reminders.digest import send_digests
from apps.reminders.services import refresh_reminders
from apps.sensitivity.services import start_analysis
from apps.worksheets.selectors import blank_template, export_worksheet
from apps.worksheets.services import import_worksheet
from tests import factories
from tests.language.catalogues import vocabulary, words
from tests.language.site import TEXT
from tests.reports.reading import workbook_of

pytestmark = pytest.mark.django_db

TURKISH = {"Accept-Language": "tr-TR,tr;q=0.9,en;q=0.8"}


def language_of(client, url="/accounts/profile/", headers=None):
    return client.get(url, headers=headers)["Content-Language"]


@pytest.mark.parametrize(
    ("asked", "given"), [("tr-TR,tr;q=0.9", "tr"), ("de,tr;q=0.5", "tr"), ("de", "en"), ("", "en")]
)
def test_language_follows_the_browser(client, asked, given):
    assert language_of(client, "/accounts/login/", {"Accept-Language": asked}) == given


def test_a_visitor_can_switch_before_signing_in(client):
    client.post("/accounts/language/", {"language": "en"})

    assert language_of(client, "/accounts/login/", TURKISH) == "en"


def test_a_persons_choice_follows_them_to_another_device_and_nobody_else(team, client_of):
    client_of(team.member).post("/accounts/language/", {"language": "tr"})

    assert language_of(client_of(team.member), headers={"Accept-Language": "en"}) == "tr"
    assert language_of(client_of(team.teammate)) == "en"


def test_mail_is_in_the_language_of_each_readers_browser(team, settings):
    settings.MAIL_ENABLED = True
    team.project.name = TEXT
    team.project.save()
    team.project.failure_modes.update(name=TEXT)
    for user, headers in ((team.member, TURKISH), (team.teammate, {"Accept-Language": "en"})):
        User.objects.filter(pk=user.pk).update(name=TEXT, email=f"{user.username}@example.org")
        credentials = {"username": user.username, "password": factories.PASSWORD}
        Client(headers=headers).post("/accounts/login/", credentials)
        plan = {"text": TEXT, "owner": team.seat(user).pk, "due_on": timezone.localdate()}
        actions.add_action(team.facilitator, team.project.pk, team.failure_modes[0].pk, **plan)

    refresh_reminders()
    send_digests()

    turkish, english = sorted(mail.outbox, key=lambda each: each.subject, reverse=True)
    assert (turkish.to, turkish.subject[:5]) == ([f"{team.member.username}@example.org"], "HTEA:")
    assert english.subject.startswith("FMEA:")
    assert words(turkish.body) - vocabulary()["tr"] == set()


def test_a_failed_job_explains_itself_to_each_reader(mill, run_jobs):
    with translation.override("tr"):
        analysis = start_analysis(mill.facilitator, mill.pk, "members", {})
        Rating.objects.all().delete()
        run_jobs()
        assert analysis.error.startswith("Henüz hiçbir hata türü puanlanmadığı için")
    assert analysis.error.startswith("No failure mode has been rated yet")


@pytest.mark.parametrize("typed", ["0,55", "0.55", " ,55 "])
def test_thresholds_take_a_decimal_comma(mill, client_of, typed):
    values = {"rpn1_threshold": typed, "rpn3_threshold": typed}

    client_of(mill.facilitator).post(
        f"/projects/{mill.pk}/results/thresholds/", values, headers=TURKISH
    )

    mill.project.refresh_from_db()
    assert (mill.project.rpn1_threshold, mill.project.rpn3_threshold) == (0.55, 0.55)


@pytest.mark.parametrize(("language", "typed"), [("en", "1,000"), ("tr", "1.000,5"), ("tr", "1,,")])
def test_an_unclear_number_is_refused(language, typed):
    with translation.override(language), pytest.raises(forms.ValidationError):
        NumberField().clean(typed)


@pytest.mark.parametrize(
    ("language", "expected"),
    [("tr", "Cem Çelik Irmak Işık İlker Zeki"), ("en", "Çelik Cem İlker Irmak Işık Zeki")],
)
def test_people_are_offered_in_the_readers_alphabet(language, expected):
    for name in ("Zeki", "İlker", "Işık", "Çelik", "Irmak", "Cem"):
        factories.make_user(name=name)
    field = AlphabeticalChoiceField(User.objects.all(), empty_label=None)

    with translation.override(language):
        assert [label for _value, label in field.choices] == expected.split()


@pytest.mark.parametrize("page", ["worksheet", "results", "methods", "actions"])
def test_search_finds_either_i_in_either_case(team, client_of, run_jobs, page):
    for failure_mode, name in zip(team.failure_modes, ["Yetersiz IŞIK", "Titreme"], strict=False):
        failure_mode.name = name
        failure_mode.save()
        factories.rate(team.seat(team.member), failure_mode, 5, 5, 5)
    factories.set_stage(team.project, "discussion")
    client, url = client_of(team.facilitator), f"/projects/{team.project.pk}/{page}/"
    client.get(url)
    run_jobs()

    unfound = client.get(url, {"q": "yok"}, headers=TURKISH).text

    for query in ("ışık", "isik", "İŞİK"):
        found = client.get(url, {"q": query}, headers=TURKISH).text
        assert found.count("Yetersiz") > unfound.count("Yetersiz")
        assert found.count("Titreme") == unfound.count("Titreme")


def test_the_working_uses_the_turkish_letters(mill, client_of, run_jobs):
    """S is severity in English and detection in Turkish."""
    run_jobs()
    url = f"/projects/{mill.pk}/results/{mill.failure_mode('46').pk}/"

    page = client_of(mill.facilitator).get(url, headers=TURKISH).text

    assert re.findall(r">\s*[Δγβ] (\w)\s*<", page)[:9] == [*"OŞS"] * 3


@pytest.mark.parametrize("file_format", ["xlsx", "csv"])
@pytest.mark.parametrize(("written", "read"), [("tr", "tr"), ("tr", "en"), ("en", "tr")])
def test_a_worksheet_crosses_languages_whole(file_format, written, read):
    user = factories.make_user()
    project = import_study(user, factories.case("assembly-line"))
    with translation.override(written):
        file = export_worksheet(user, project.pk, file_format)
    with translation.override(read):
        again, _preview = import_worksheet(user, file.content)

    assert export_study(user, again.pk) == export_study(user, project.pk)


def test_the_turkish_template_is_read_column_for_column():
    user = factories.make_user()
    with translation.override("tr"):
        workbook = workbook_of(blank_template("xlsx").content)
    sheet, filled = workbook.worksheets[0], BytesIO()
    row = {"Hata türü": "Kayma", "Olasılık": 2, "Şiddet": 9, "Saptanabilirlik": 4}
    row |= {"Süreç/parça": "Depo", "Etki": "Kırık", "Neden": "Yağ", "Mevcut önlemler": "Levha"}
    for heading in sheet[1]:
        sheet.cell(2, heading.column, row.get(heading.value))
    workbook.save(filled)

    project, _preview = import_worksheet(user, filled.getvalue())

    mode = project.failure_modes.get()
    rating = mode.ratings.get()
    assert (mode.name, mode.item, mode.effect) == ("Kayma", "Depo", "Kırık")
    assert (mode.cause, mode.controls) == ("Yağ", "Levha")
    assert (rating.occurrence, rating.severity, rating.detection) == (2, 9, 4)
