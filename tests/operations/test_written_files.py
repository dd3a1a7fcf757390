import errno
import json
import os
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from apps.operations.backup import writing
from tests.full_study import full_study
from tests.processes.rooms import Room


def test_no_command_writes_over_the_installations_own_files(laptop, tmp_path):
    Room(laptop, 1, 3)
    (database,) = tmp_path.rglob("fmea.sqlite3")
    (tmp_path / "study.json").write_text(json.dumps(full_study()))
    (tmp_path / "link.pdf").symlink_to(database)
    before = laptop.query("SELECT COUNT(*) FROM projects_project")
    for command in (
        ("backup", database),
        ("report", tmp_path / "study.json", "-o", tmp_path / "link.pdf"),
    ):
        refused = laptop.fmea(*command, check=False)
        assert (refused.returncode, refused.stdout) == (1, "")
        assert "keeps its data in this file" in refused.stderr
    assert laptop.query("SELECT COUNT(*) FROM projects_project") == before


@pytest.fixture
def data(tmp_path, settings):
    folder = tmp_path / "data"
    folder.mkdir()
    settings.DEFAULT_DATABASE_FILE = folder / "fmea.sqlite3"
    settings.SECRET_KEY_FILE = folder / "secret-key"
    settings.SECRET_KEY_FILE.write_text("key")
    for name in ("fmea.sqlite3", "other.db"):
        (folder / name).write_bytes(b"SQLite format 3\x00 and rows")
    (tmp_path / "by-folder").symlink_to(folder)
    (tmp_path / "soft.zip").symlink_to(folder / "fmea.sqlite3-wal")
    (tmp_path / "hard.zip").hardlink_to(folder / "secret-key")
    os.mkfifo(tmp_path / "pipe")
    return folder


@pytest.mark.parametrize(
    "name",
    [
        *(f"data/fmea.sqlite3{ending}" for ending in ("", "-wal", "-shm", "-journal")),
        *("data/secret-key", "data/../data/fmea.sqlite3", "by-folder/fmea.sqlite3"),
        *("soft.zip", "hard.zip", "data/other.db", "data/other.db-wal", "data", "pipe"),
    ],
)
def test_a_backup_refuses_them_by_any_name(data, name):
    before = {path: path.read_bytes() for path in data.iterdir()}
    with pytest.raises(CommandError, match="name"):
        call_command("backup", data.parent / name)
    assert {path: path.read_bytes() for path in data.iterdir()} == before


def disk_full(*_arguments):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_failed_backup_leaves_the_earlier_one(db, data, monkeypatch):
    call_command("backup", data / "backup.zip")
    before = {path: path.read_bytes() for path in data.iterdir()}
    assert (data / "backup.zip").stat().st_mode & 0o077 == 0
    monkeypatch.setattr(writing, "_write_table", disk_full)
    with pytest.raises(CommandError, match=r"backup\.zip: .*disk is full.*No space"):
        call_command("backup", data / "backup.zip")
    assert {path: path.read_bytes() for path in data.iterdir()} == before


def test_a_report_replaces_neither_its_input_nor_a_whole_report_with_half(tmp_path, monkeypatch):
    source, earlier = tmp_path / "study.xlsx", tmp_path / "report.xlsx"
    source.write_text(json.dumps(full_study()))
    earlier.write_text("earlier")
    with pytest.raises(CommandError, match="being read"):
        call_command("report", source, "-o", source)
    monkeypatch.setattr(Path, "write_bytes", lambda path, _all: disk_full(path.write_text("half")))
    with pytest.raises(CommandError, match=r"report\.xlsx: .*disk is full.*No space"):
        call_command("report", source, "-o", earlier)
    assert json.loads(source.read_text())["format"]
    assert (earlier.read_text(), len(list(tmp_path.iterdir()))) == ("earlier", 2)
