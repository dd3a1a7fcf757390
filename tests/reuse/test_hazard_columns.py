import csv
import io

from django.urls import reverse

from apps.exchange.services import import_study
from apps.worksheets.selectors import export_worksheet
from tests.factories import make_user

STUDY = {"format": "fmea-study", "version": 2, "name": "Yard", "members": []}


def project_with(user, **texts):
    return import_study(user, STUDY | {"failure_modes": [{"ref": "1", "name": "Fall", **texts}]})


def exported_headers(user, project):
    text = export_worksheet(user, project.pk, "csv").content.decode("utf-8-sig")
    return next(csv.reader(io.StringIO(text)))


def test_an_export_gains_a_column_only_where_it_is_filled_in(db):
    user = make_user()
    plain = exported_headers(user, project_with(user))
    filled = exported_headers(user, project_with(user, activity="Roofing"))
    assert "Legal reference" not in plain + filled
    assert ("Activity" in plain, "Activity" in filled) == (False, True)


def test_the_sheet_has_them_behind_the_ratings_and_actions(client_of):
    user = make_user()
    page = client_of(user).get(reverse("projects:worksheet", args=[project_with(user).pk]))
    fields = [column.field for column in page.context["columns"]]
    assert fields[-5:] == ["exposed", "source", "activity", "legal_reference", "notes"]
