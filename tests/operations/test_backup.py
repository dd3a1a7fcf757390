import json
import zipfile

import pytest
from django.core.management import CommandError, call_command

from tests.faults.bursts import Burst
from tests.processes.rooms import Room


def contents(installation):
    return installation.call("whole_installation", "contents()")


def test_a_backup_moves_everything_from_sqlite_to_postgresql_and_back(
    laptop, new_laptop, install, postgres, migrated_postgres, tmp_path
):
    laptop.call("whole_installation", "fill()")
    original = contents(laptop)
    for table in ("projects.project", "core.image", "projects.revision", "core.change"):
        assert len(original[table]) >= 2
    for table, rows in original.items():
        assert rows or not table.startswith(("workplaces.", "incidents.", "reuse.")), table
    assert len(original["mfa.authenticator"]) == 2

    laptop.fmea("backup", tmp_path / "first.zip")
    server = install(DATABASE_URL=postgres.url(postgres.new_database(migrated_postgres)))
    server.fmea("restore", tmp_path / "first.zip")
    assert contents(server) == original

    server.fmea("backup", tmp_path / "second.zip")
    another_laptop = new_laptop()
    another_laptop.fmea("restore", tmp_path / "second.zip")
    assert contents(another_laptop) == original

    # New rows get new ids, and a second restore overwrites nothing.
    Room(server, 1, 3)
    refused = server.fmea("restore", tmp_path / "first.zip", check=False)
    assert "never overwrites" in refused.stderr
    count = len(original["projects.project"]) + 1
    assert server.query("SELECT COUNT(*) FROM projects_project") == [(count,)]


def test_a_backup_made_while_people_rate_is_of_one_moment(either_set_up, tmp_path):
    room = Room(either_set_up, 3, 2000)
    either_set_up.serve()
    with Burst(room) as burst:
        burst.wait_for_more(10)
        before = len(burst.acknowledged[room])
        either_set_up.fmea("backup", tmp_path / "busy.zip")
        burst.wait_for_more(1)
    assert burst.failures == []

    with zipfile.ZipFile(tmp_path / "busy.zip") as archive:
        changes, [project], ratings = (
            [json.loads(line) for line in archive.open(f"tables/{table}.jsonl")]
            for table in ("core.change", "projects.project", "projects.rating")
        )
    assert len(ratings) >= before
    logged = [row["subject_id"] for row in changes if row["subject"] == "projects.rating"]
    assert sorted(logged) == [row["id"] for row in ratings]
    [(version, total)] = either_set_up.query(
        "SELECT version, (SELECT COUNT(*) FROM projects_rating) FROM projects_project"
    )
    assert version - project["version"] == total - len(ratings)


def test_a_damaged_backup_restores_nothing(laptop, new_laptop, tmp_path):
    Room(laptop, 2, 5, rated=True)
    laptop.fmea("backup", tmp_path / "whole.zip")
    with (
        zipfile.ZipFile(tmp_path / "whole.zip") as whole,
        zipfile.ZipFile(tmp_path / "short.zip", "w") as short,
    ):
        for name in whole.namelist():
            lines = whole.read(name).splitlines(keepends=True)
            short.writestr(name, b"".join(lines[:-1] if "projects.rating." in name else lines))

    target = new_laptop()
    assert "damaged" in target.fmea("restore", tmp_path / "short.zip", check=False).stderr
    assert target.query("SELECT COUNT(*) FROM projects_project") == [(0,)]
    target.fmea("restore", tmp_path / "whole.zip")
    assert target.query("SELECT COUNT(*) FROM projects_rating") == [(10,)]


@pytest.mark.parametrize(
    ("manifest", "message"),
    [
        (b"[]", "not an FMEA backup"),
        (b'{"format": "other"}', "not an FMEA backup"),
        (b'{"format": "fmea-backup", "version": 2}', "newer release"),
        (
            b'{"format": "fmea-backup", "version": 1, "migrations": [["core", "9"]]}',
            "newer release",
        ),
    ],
)
def test_a_file_that_cannot_be_restored_gets_one_message(db, tmp_path, manifest, message):
    with zipfile.ZipFile(tmp_path / "odd.zip", "w") as archive:
        archive.writestr("manifest.json", manifest)
    with pytest.raises(CommandError, match=message):
        call_command("restore", tmp_path / "odd.zip")
