from tests.processes.installation import ROOT, Installation


def test_a_console_that_lacks_a_letter_does_not_fail_the_command(tmp_path):
    windows = Installation(tmp_path, PYTHONIOENCODING="cp1252")
    report = tmp_path / "işyeri.xlsx"
    done = windows.fmea("report", ROOT / "apps/exchange/examples/shoe-soles.json", "-o", report)
    assert done.stdout.endswith("i\\u015fyeri.xlsx\n")
    assert report.read_bytes().startswith(b"PK")


def test_a_token_before_the_first_migration_gets_one_message(tmp_path):
    done = Installation(tmp_path).fmea("token", "ada", check=False)
    assert (done.returncode, done.stdout) == (1, "")
    assert len(done.stderr.splitlines()) == 1
    assert "fmea migrate" in done.stderr
