"""A Fine-Kinney sheet is read, previewed and reported in its own words."""

import pytest
from django.utils import translation

from apps.reports.orders import Order, fulfil
from apps.worksheets.services import import_worksheet
from tests.factories import make_user
from tests.reports.reading import pages_of, workbook_of
from tests.worksheets.sheets import text_file
from tests.worksheets.test_pages import send

TURKISH = "Bölüm | Tehlike | Risk | Olasılık | Frekans | Şiddet\n"
ENGLISH = "Area | Hazard | Effect | Probability | Frequency | Severity\n"
FALL = "Çatı | Korkuluk yok | {} | 0.5 | 6 | {}\nDepo | Islak zemin | Burkulma | 3 | 2 | 3"
SHEET = text_file(TURKISH + FALL.format("Ölüm", 40))


@pytest.mark.parametrize(
    ("header", "effect", "severity", "fatal"),
    [
        (TURKISH, "Ölüm", 40, 40),
        (TURKISH, "Olumsuz etki", 15, 40),
        (TURKISH, "Ölümlü kaza", 15, 15),
        (ENGLISH, "Death", 40, 15),
    ],
)
def test_one_death_is_40_in_turkish_unless_the_sheet_says_15(db, header, effect, severity, fatal):
    data = text_file(header + FALL.format(effect, severity))
    project, preview = import_worksheet(make_user(), data)
    assert (project.risk_model, project.fatal_severity) == ("fine_kinney", fatal)
    codes = {note.code for note in preview.reading.notes.entries}
    assert ("fatal_severity" in codes) == (fatal == 40)


@pytest.mark.parametrize("is_merge", [False, True])
def test_the_preview_speaks_of_hazards(db, client_of, is_merge):
    user = make_user()
    project = import_worksheet(user, SHEET)[0] if is_merge else None
    client = client_of(user)
    page = client.get(send(client, SHEET, project), headers={"accept-language": "tr"}).text
    assert "Korkuluk yok" in page or is_merge
    assert "hata tür" not in page.lower()


def test_its_report_is_no_fmea_form(db, client_of):
    user = make_user()
    project = import_worksheet(user, SHEET)[0]
    page = client_of(user).get(f"{project.get_absolute_url()}reports/").text
    assert ("Risk assessment form" in page, "FMEA form" in page) == (True, False)
    printed = " ".join(pages_of(fulfil(project.pk, Order("pdf")).content))
    assert ("Risk assessment form" in printed, "FMEA form" in printed) == (True, False)
    with translation.override("tr"):
        sheets = workbook_of(fulfil(project.pk, Order("xlsx")).content).sheetnames
    assert "Risk değerlendirme formu" in sheets
