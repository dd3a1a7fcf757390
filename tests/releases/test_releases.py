"""What each release stored opens whole today. New keys and columns may stand beside the old.

After a migration that renames or moves a column, map the frozen rows here; never edit a release.
"""

import json
import lzma
from pathlib import Path

import pytest
import requests
from django.urls import reverse

from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.results.selectors import get_result
from apps.worksheets.services import import_worksheet
from tests.exchange.test_examples import holds
from tests.factories import make_user
from tests.releases.reading import api, routes_of, table_of

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/study.json"))


def only(releases):
    return pytest.mark.parametrize("release", releases, ids=lambda folder: folder.name)


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def expected(release):
    return json.loads(lzma.decompress((release / "expected.json.xz").read_bytes()))


def assert_same_scores(result, frozen):
    assert result["member_weights"] == pytest.approx(frozen["member_weights"])
    for row, frozen_row in zip(result["failure_modes"], frozen["failure_modes"], strict=True):
        scores = {key: row["scores"][key] for key in frozen_row["scores"]}
        assert scores == pytest.approx(frozen_row["scores"], abs=1e-9)
        assert holds(row["ranks"], frozen_row["ranks"])
        if "risk" in frozen_row:  # since 1.1
            assert_same_risk(row, frozen_row)


def assert_same_risk(row, frozen):
    for key in ("score", "band"):
        assert row["risk"][key] == pytest.approx(frozen["risk"][key], abs=1e-9)
    assert (row["priority"], row["flagged"]) == (frozen["priority"], frozen["flagged"])


def assert_same_rows(site, expected):
    today = site.call("whole_installation", "contents()")
    for table, rows in expected["rows"].items():
        if table == "results.result":
            continue  # a release may have these computed again; their scores are checked below
        assert holds(today[table][: len(rows)], rows), table


def assert_opens_whole(site, expected):
    assert_same_rows(site, expected)
    site.serve()
    get = api(site, expected["token"])
    for name, study in expected["export"].items():
        project = f"projects/{expected['projects'][name]}"
        assert holds(get(f"{project}/export/").json(), study)
        assert_same_scores(get(f"{project}/results/").json(), expected["results"][name])
        assert get(f"{project}/method-comparison/").ok
    assert get(f"projects/{expected['projects']['blind']}/results/").status_code == 409
    assert set(expected["routes"]) <= routes_of(get("schema/").json())
    if "workplace" in expected:  # since 1.1
        assert_same_replies(site, get, expected)


def assert_same_replies(site, get, expected):
    for address, reply in expected["replies"].items():
        assert holds(get(address).json(), reply), address
    for name, table in expected["tables"].items():
        today = table_of(get, expected["projects"][name])
        assert [row[: len(table[0])] for row in today] == table, name
    printed_on_a_wall = requests.get(site.url + expected["poster"], timeout=60)
    assert printed_on_a_wall.status_code == 200


def test_the_first_release_is_frozen():
    assert RELEASES[0].name == "1.0"


def test_its_database_opens_whole(release, expected, install):
    site = install()
    database = lzma.decompress((release / "fmea.sqlite3.xz").read_bytes())
    (site.folder / "fmea.sqlite3").write_bytes(database)
    site.fmea("migrate")
    [(project_id, analysed)] = site.query(
        "SELECT DISTINCT project_id, fingerprint FROM sensitivity_analysis"
    )
    assert site.call("whole_installation", f"fingerprint_of({project_id})") == analysed
    assert_opens_whole(site, expected)


# Restoring the first release runs every later migration both ways, so it is tried on each set-up.
@only(RELEASES[:1])
def test_its_backup_restores_whole_into_a_migrated_postgresql(release, expected, company):
    company.fmea("restore", release / "backup.zip")
    company.worker()
    assert_opens_whole(company, expected)


@only(RELEASES[:1])
def test_its_backup_restores_whole_into_a_new_sqlite_file(release, expected, install):
    site = install()
    site.fmea("restore", release / "backup.zip")
    assert_same_rows(site, expected)


@only(RELEASES[1:])
def test_a_later_backup_restores_every_row(release, expected, install, postgres, migrated_postgres):
    site = install(DATABASE_URL=postgres.url(postgres.new_database(migrated_postgres)))
    site.fmea("restore", release / "backup.zip")
    assert_same_rows(site, expected)


def test_its_study_file_imports_whole_and_its_revisions_open(release, expected, client_of):
    file, user = (release / "study.json").read_bytes(), make_user()
    project = import_study(user, file)
    assert holds(export_study(user, project.pk), json.loads(file))
    assert_same_scores(get_result(user, project.pk), expected["results"]["approved"])
    for number in (1, 2):
        page = client_of(user).get(reverse("approvals:revision", args=[project.pk, number]))
        assert page.status_code == 200


def test_its_exports_import_whole(release, expected, db):
    user = make_user()
    for name, study in expected["export"].items():
        project = import_study(user, study)
        assert holds(export_study(user, project.pk), study), name
        assert_same_scores(get_result(user, project.pk), expected["results"][name])

    for file in release.glob("*.xlsx"):
        project, _preview = import_worksheet(user, file.read_bytes(), filename=file.name)
        today, study = export_study(user, project.pk), expected["export"][file.stem]
        parts = {key: study[key] for key in ("failure_modes", "structure") if key in study}
        assert holds(today, parts), file.name
        assert_same_scores(get_result(user, project.pk), expected["results"][file.stem])
