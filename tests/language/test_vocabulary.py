"""A workplace has hazards and departments, a process failure modes and steps."""

import gettext
import re

import pytest
from django.urls import reverse
from django.utils import translation

from apps.core.vocabulary import reworded, words_of
from apps.projects.models import Project
from tests.factories import ROOT, make_failure_mode


@pytest.mark.parametrize(
    ("kind", "language", "shown", "absent"),
    [
        ("workplace", "en", ("Hazard", "Department"), "ailure mode"),
        ("workplace", "tr", ("Tehlike", "Bölüm"), "ata tür"),
        ("process", "en", ("Failure mode", "Step"), "Department"),
        ("process", "tr", ("Hata türü", "Adım"), "Bölüm"),
        ("design", "en", ("Failure mode", "Item"), "Step"),
    ],
)
def test_the_worksheet_speaks_of_its_kind(team, client_of, kind, language, shown, absent):
    Project.objects.update(kind=kind)
    team.project.failure_modes.update(name="Falls")
    address = reverse("projects:worksheet", args=[team.project.pk])
    page = client_of(team.facilitator).get(address, headers={"accept-language": language}).text
    assert all(re.search(rf">\s*{word}\b", page) for word in shown)
    # The page's data also lists other headings under which a column may be pasted.
    assert absent not in re.sub(r"<script.*?</script>", "", page, flags=re.DOTALL)


def test_typed_text_exports_and_the_api_keep_their_words(team, client_of):
    make_failure_mode(team.project, name="This failure mode is an item")
    client, pk = client_of(team.facilitator), team.project.pk
    assert "This failure mode is an item" in client.get(f"/projects/{pk}/worksheet/").text
    export = client.get(reverse("worksheets:export", args=[pk, "csv"]))
    assert "Failure mode" in export.getvalue().decode().splitlines()[0]
    assert translation.gettext("Failure mode") == "Failure mode"


def test_placeholders_stay_and_the_outer_words_come_back():
    assert reworded("An item: %(item)s", "en", "process") == "A step: %(item)s"
    with words_of("workplace", "tr"):
        with words_of(language="en"):
            assert translation.gettext("Failure modes") == "Failure modes"
        assert (translation.get_language(), translation.gettext("Item")) == ("tr", "Bölüm")


def test_every_turkish_form_has_its_counterpart():
    with (ROOT / "fmea_site/locale/tr/LC_MESSAGES/django.mo").open("rb") as file:
        messages = gettext.GNUTranslations(file)._catalog.values()
    swapped = [reworded(message, "tr", "workplace") for message in messages]
    assert [each for each in swapped if re.search("hata tür|süreç/parça", each, re.I)] == []
