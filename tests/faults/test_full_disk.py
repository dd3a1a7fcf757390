import errno
import sqlite3
import tempfile
from contextlib import contextmanager
from datetime import timedelta
from unittest.mock import patch

import psycopg
import pytest
from django.core.management import CommandError, call_command
from django.db import OperationalError, connection
from django.utils import timezone

from apps.accounts.services import create_token
from apps.core import disk, jobs
from apps.core.jobs.queue import MAX_ATTEMPTS, _release_abandoned
from apps.core.jobs.registry import KINDS
from apps.core.models import Job
from apps.operations import first_start, reserve
from apps.results.models import Result
from apps.results.selectors import get_result
from tests import factories
from tests.yarn_mill import make_mill

pytestmark = pytest.mark.django_db
NO_SPACE = OSError(errno.ENOSPC, "No space left on device")
JSON = {"Accept": "application/json"}


@contextmanager
def no_room_in(table):
    def refuse(execute, sql, *arguments):
        if sql.startswith(("INSERT", "UPDATE", "DELETE")) and table in sql:
            raise OperationalError from psycopg.errors.DiskFull()
        return execute(sql, *arguments)

    with connection.execute_wrapper(refuse):
        yield


def no_room_for_files():
    return patch.object(tempfile, "TemporaryFile", side_effect=NO_SPACE)


def test_sqlites_own_error_is_known_and_a_busy_database_is_not_taken_for_it():
    database = sqlite3.connect(":memory:")
    database.execute("PRAGMA max_page_count = 1")
    with pytest.raises(sqlite3.OperationalError) as full:
        database.execute("CREATE TABLE anything (x)")
    database.close()
    assert disk.is_cause_of(full.value)
    assert not disk.is_cause_of(OperationalError("database is locked"))


def test_a_rating_is_told_to_wait_and_is_taken_once_there_is_room(team, client_of):
    factories.set_stage(team.project, "rating")
    client, path = client_of(team.member), f"/projects/{team.project.pk}/rate/answers/"
    client.raise_request_exception = False
    answer = {"kind": "failure_modes", "user": team.member.pk, "id": team.failure_modes[0].pk}
    answer["values"] = {"O": 3}
    with no_room_in("projects_rating"):
        reply = client.post(path, answer, "application/json", headers=JSON)
        page = client.post(path, answer, "application/json")
    assert (reply.status_code, reply.json()["code"]) == (503, "disk_full")
    assert "disk is full" in page.text
    assert client.post(path, answer, "application/json", headers=JSON).json()["saved"]


def test_a_read_does_without_its_stamp(team, client, transactional_db):
    secret = create_token(team.member, "Scripts", days=None)[1]
    with no_room_in("accounts_apitoken"):
        reply = client.get("/api/v1/projects/", headers={"Authorization": f"Token {secret}"})
    assert reply.status_code == 200


def test_a_page_does_without_remembering_its_layout(team, client_of):
    factories.set_stage(team.project, "rating")
    client = client_of(team.member)
    with no_room_in("django_session"):
        page = client.get(f"/projects/{team.project.pk}/rate/?layout=grid")
    assert page.status_code == 200


def test_health_and_status_name_it_for_as_long_as_it_lasts(client_of):
    client = client_of(factories.make_user(is_superuser=True))
    with no_room_for_files():
        health = client.get("/healthz")
        assert (health.status_code, health.json()) == (503, {"status": "the disk is full"})
        assert client.get("/healthz?reads").status_code == 200
        assert "temporary files is full" in client.get("/status/").text
    assert client.get("/healthz").status_code == 200
    assert "temporary files is full" not in client.get("/status/").text


def test_a_recalculation_waits_for_room_and_a_report_says_why_it_failed(monkeypatch):
    def write(run):
        raise NO_SPACE

    for name, lane in (("quick", Job.Lane.QUICK), ("slow", Job.Lane.SLOW)):
        monkeypatch.setitem(KINDS, name, None)
        del KINDS[name]
        jobs.handler(name, lane=lane)(write)
    quick, slow = jobs.enqueue("quick"), jobs.enqueue("slow")
    for _attempt in range(MAX_ATTEMPTS + 1):
        jobs.run_pending()
        Job.objects.update(leased_until=timezone.now() - timedelta(seconds=1))
        _release_abandoned()
    assert Job.objects.get(pk=quick.pk).status == Job.Status.QUEUED
    assert Job.objects.get(pk=slow.pk).reason == "The server's disk is full."


def test_a_backup_names_it_and_leaves_the_earlier_one(tmp_path):
    (file := tmp_path / "fmea.zip").write_text("earlier")
    with (
        patch("apps.operations.backup.writing.ZipFile", side_effect=NO_SPACE),
        pytest.raises(CommandError, match=r"fmea\.zip: The server's disk is full"),
    ):
        call_command("backup", file)
    assert file.read_text() == "earlier"


def test_the_reserve_is_given_up_to_start_on_a_full_disk(tmp_path):
    with patch.object(disk, "sqlite_file", return_value=tmp_path / "data"):
        reserve.make_room_to_read()
        assert (tmp_path / "data-reserve").stat().st_size > 32 * 1024  # the size of a -shm file
        with patch.object(disk, "database_is_full", return_value=True):
            reserve.make_room_to_read()
    assert not list(tmp_path.iterdir())


def test_it_is_given_up_after_a_command_that_found_no_room(tmp_path):
    for name in ("data-reserve", "data-shm"):
        (tmp_path / name).touch()
    with patch.multiple(disk, sqlite_file=lambda: tmp_path / "data", database_is_full=lambda: True):
        reserve.make_room_to_read()
    assert not (tmp_path / "data-reserve").exists()


def test_a_command_that_cannot_read_the_accounts_names_it():
    def refuse(*_query):
        raise OperationalError from NO_SPACE

    with connection.execute_wrapper(refuse), pytest.raises(CommandError, match="disk is full"):
        call_command("token", "ada")


def test_a_start_that_cannot_even_read_says_why():
    failing = patch.object(first_start, "call_command", side_effect=NO_SPACE)
    with failing, pytest.raises(CommandError, match="disk is full"):
        call_command("prepare")


@pytest.mark.parametrize("demo", [False, True])
def test_a_start_does_without_its_own_writes(transactional_db, monkeypatch, demo):
    factories.make_user(is_superuser=True)
    monkeypatch.setattr(first_start, "call_command", lambda *_migrate, **_options: None)
    with no_room_in(""):
        assert first_start.prepare(demo=demo, base_url="") == [disk.FULL]


@pytest.mark.parametrize(
    ("path", "table"), [("/admin/", "actions_tally"), ("/inbox/", "reminders_")]
)
def test_a_page_that_cannot_refresh_opens_and_says_so(transactional_db, client_of, path, table):
    user = make_mill().facilitator
    user.is_staff = user.is_superuser = True
    user.save()
    client = client_of(user)
    with no_room_in(table):
        assert "may be out of date" in client.get(path).text
    assert "may be out of date" not in client.get(path).text


def test_a_result_that_cannot_be_stored_is_still_shown(transactional_db):
    mill = make_mill()
    expected = get_result(mill.facilitator, mill.pk, fresh=True)
    Result.objects.all().delete()
    with no_room_in("results_result"):
        assert get_result(mill.facilitator, mill.pk) == expected
