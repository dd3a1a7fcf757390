"""An export that is edited and brought back, while the project changes too."""

import json
import re
from datetime import date
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from apps.actions.models import Action
from apps.core.errors import Conflict
from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.projects.models import FailureMode, Project, Rating
from apps.worksheets.reading.choices import Choices
from apps.worksheets.selectors import preview_merge
from apps.worksheets.services import import_worksheet
from tests import factories
from tests.worksheets.round_trip import STUDY, Export
from tests.worksheets.sheets import xlsx

OLD_EXPORT = Path(__file__).with_name("files") / "export-1.0.csv"
NAME, SEVERITY = "Failure mode", "Severity (Ayşe)"


@pytest.fixture
def user(db):
    return factories.make_user()


@pytest.fixture
def project(user):
    return import_study(user, STUDY)


@pytest.fixture
def file(user, project):
    return Export(user, project)


@pytest.fixture(params=["today", "1.0"])
def any_export(request, user, project):
    return Export(user, project, OLD_EXPORT.read_bytes() if request.param == "1.0" else None)


@pytest.fixture(params=["today", "1.0", "table"])
def any_file(request, user, project):
    content = OLD_EXPORT.read_bytes() if request.param == "1.0" else None
    return Export(user, project, content, table_only=request.param == "table")


def change(ref, /, **values):
    assert FailureMode.objects.filter(ref=ref).update(**values) == 1


def rate(ref, **values):
    assert Rating.objects.filter(failure_mode__ref=ref, member__key="A").update(**values) == 1


def interlock():
    return Action.objects.filter(text="Fit an interlock")


def names(file):
    return {ref: mode["name"] for ref, mode in file.stored().items()}


def codes(preview):
    return {note.code for note in preview.reading.notes.entries}


def test_an_untouched_file_changes_nothing(any_file):
    plan = any_file.preview().plan
    assert (plan.differences, plan.clashes, plan.counts["unchanged"]) == ([], [], 5)


def test_an_action_is_reopened_and_its_owner_and_date_are_cleared(any_file):
    any_file.set("1", {"Status": "Open", "Owner": "", "Due date": ""})
    any_file.merge()
    action = interlock().get()
    assert (action.status, action.done_on, action.owner_label, action.due_on) == (
        "open",
        None,
        "",
        None,
    )


def test_a_date_that_cannot_be_read_clears_nothing(any_file):
    any_file.set("1", {"Due date": "soon"})
    assert "not_a_date" in codes(any_file.merge())
    assert interlock().get().due_on == date(2027, 3, 4)


def test_a_reworded_action_stays_the_same_action(any_export):
    pk = interlock().get().pk
    any_export.set("1", {"Action": "Light curtain"})
    for _twice in range(2):
        any_export.merge()
    assert (Action.objects.get(text="Light curtain").pk, Action.objects.count()) == (pk, 7)


def test_a_new_task_written_over_a_finished_one_leaves_its_record(file):
    file.set("1", {"Action": "Paint lines", "Status": "", "Owner": "", "Due date": ""})
    assert "action_kept" in codes(file.merge())
    assert (interlock().get().status, Action.objects.count()) == ("done", 8)


def test_a_renamed_member_keeps_their_seat_and_their_actions(any_export, project):
    project.members.filter(key="A").update(name="Ayşe Kaya")
    project.members.filter(key="B").update(name="Benjamin")
    any_export.set("2", {SEVERITY: "10", "Owner": "Ben"})
    any_export.merge()
    seats = project.members.filter(rates=True).values_list("name", "weight")
    assert list(seats) == [("Ayşe Kaya", 3), ("Benjamin", 1)]
    rack = any_export.stored()["2"]
    assert (rack["ratings"]["A"]["S"], rack["actions"][0]["owner"]) == (10, "B")
    assert interlock().get().owner.key == "B"


def test_edits_on_both_sides_are_all_kept(file):
    change("1", ref="15", cause="A colleague's cause")
    rate("2", occurrence=6)
    interlock().update(text="Fit two interlocks", due_on=date(2027, 6, 1))
    file.set("1", {NAME: "Guard is missing", "Owner": "Dilek"})
    file.set("2", {SEVERITY: "10"})
    assert "kept" in codes(file.merge())
    guard, rack = file.stored()["15"], file.stored()["2"]
    assert (guard["name"], guard["cause"]) == ("Guard is missing", "A colleague's cause")
    action = guard["actions"][0]
    assert [action[key] for key in ("text", "due_on", "owner_name")] == [
        "Fit two interlocks",
        "2027-06-01",
        "Dilek",
    ]
    assert [rack["ratings"]["A"][key] for key in "SOD"] == [10, 6, 5]


def test_an_export_keeps_what_was_done_to_its_actions_meanwhile(any_export):
    Action.objects.filter(text="Bolt it down").update(status="done", done_on=date(2026, 2, 1))
    Action.objects.filter(text="Train the setters").update(text="Train everyone", owner_name="Ece")
    Action.objects.filter(text="Mop").delete()
    change("007", deleted_at=timezone.now())
    plan = any_export.preview().plan
    assert (plan.differences, plan.clashes) == ([], [])


def test_an_export_of_1_0_says_that_it_may_undo_a_change(user, project):
    change("2", name="Rack falls")
    assert "older_export" in codes(Export(user, project, OLD_EXPORT.read_bytes()).preview())


def clash_three_times(file):
    change("1", name="Guard is loose")
    rate("2", severity=6)
    interlock().update(due_on=date(2027, 6, 1))
    file.set("1", {NAME: "Guard is missing", "Due date": "2027-05-01", "Effect": "Crush"})
    file.set("2", {SEVERITY: "10"})


def test_a_clash_stops_the_whole_import_until_it_is_settled(file):
    clash_three_times(file)
    before, plan = file.stored(), file.preview().plan
    assert [(each.ref, each.project, each.file) for each in plan.clashes] == [
        ("1", "Guard is loose", "Guard is missing"),
        ("1", "2027-06-01", "2027-05-01"),
        ("2", "S 6 · O 2 · D 5", "S 10 · O 2 · D 5"),
    ]
    name, due, rating = (each.id for each in plan.clashes)
    for settle in ({}, {name: "file", due: "project"}):
        with pytest.raises(Conflict, match="choose what to keep"):
            file.merge(settle=settle)
    assert file.stored() == before

    file.merge(settle={name: "file", due: "project", rating: "file"}, fingerprint=plan.fingerprint)

    guard, rack = file.stored()["1"], file.stored()["2"]
    assert (guard["name"], guard["effect"]) == ("Guard is missing", "Crush")
    assert (guard["actions"][0]["due_on"], rack["ratings"]["A"]["S"]) == ("2027-06-01", 10)


def test_a_choice_holds_only_for_the_values_that_were_shown(file):
    clash_three_times(file)
    plan = file.preview().plan
    change("1", name="Guard is gone")
    with pytest.raises(Conflict, match="Refs: 1"):
        file.merge(settle={each.id: "file" for each in plan.clashes})
    with pytest.raises(Conflict, match="since the preview"):
        file.merge(settle={"*": "file"}, fingerprint=plan.fingerprint)


@pytest.mark.parametrize("keep", ["file", "project"])
def test_what_was_deleted_here_and_edited_there_is_a_clash(file, keep):
    change("1", deleted_at=timezone.now())
    Action.objects.filter(text="Bolt it down").delete()
    file.set("1", {SEVERITY: "10", "Owner": "Dilek"})
    file.set("2", {"Owner": "Ece"})
    assert [each.project for each in file.preview().plan.clashes] == ["Deleted", "Deleted"]
    for _twice in range(2):
        file.merge(settle={"*": keep})
    stored = file.stored()
    assert ("1" in stored, len(stored["2"]["actions"])) == (keep == "file", keep == "file")
    if keep == "file":
        assert (stored["1"]["ratings"]["A"]["S"], len(stored["1"]["comments"])) == (10, 1)


@pytest.mark.parametrize("ref", ["8", ""])
def test_a_new_row_comes_in_once_and_overwrites_nothing(any_export, project, ref):
    FailureMode.objects.create(project=project, ref="8", name="A colleague's hazard")
    any_export.add({"Ref": ref, NAME: "Dust", SEVERITY: "6", "Action": "Extract it"})
    any_export.merge()
    assert any_export.merge().plan.differences == []
    assert (names(any_export)["8"], names(any_export)["9"]) == ("A colleague's hazard", "Dust")
    change("9", name="Wood dust")
    assert any_export.merge().plan.differences == []


@pytest.mark.parametrize("at", [0, 1, 2, 9])
def test_a_copied_row_is_the_new_hazard_wherever_it_stands(any_file, user, at):
    before = any_file.stored()
    any_file.rows.insert(at, any_file.set(list(any_file.row("1")), {NAME: "Guard is bent"}))
    for _twice in range(2):
        any_file.merge()
    *old, new = any_file.stored().values()
    assert (old, new["name"], len(new["actions"])) == (list(before.values()), "Guard is bent", 1)


def test_in_a_new_project_too_the_original_keeps_its_ref_and_comments(file, user):
    file.rows.insert(0, file.set(list(file.row("1")), {NAME: "Guard is bent"}))
    file.set("007", {"Ref": "7", "Item": "42"})
    again, _preview = import_worksheet(user, file.content)
    copy, original, _rack, hose, *_rest = export_study(user, again.pk)["failure_modes"]
    assert (copy["ref"], "comments" in copy) == ("1-2", False)
    assert (original, hose) == (file.stored()["1"], file.stored()["007"])


def test_renumbered_rows_stay_the_hazards_that_they_were(file):
    before = file.stored()
    for row in file.rows:
        row[0] = {"1": "2", "2": "3"}.get(row[0], row[0])
    file.add({"Ref": "1", NAME: "Dust"})
    assert {"ref_kept", "ref_taken"} <= codes(file.merge())
    after = file.stored()
    assert (after["1"], after["3"], after["8"]["name"]) == (
        before["1"],
        before["2"] | {"ref": "3"},
        "Dust",
    )


@pytest.mark.parametrize("column", ["Ref", "Item", NAME])
def test_a_total_is_no_hazard(any_file, column):
    any_file.add({column: "Total", SEVERITY: "29", "Occurrence (Ayşe)": "26"})
    preview = any_file.preview()
    assert (preview.plan.differences, "footer" in codes(preview)) == ([], True)


def test_numbers_as_a_spreadsheet_program_saves_them_are_no_edits(any_file):
    any_file.set("007", {"Ref": "7", "Item": "42", "Effect": "1.00E+05"})
    for row in any_file.rows:
        row[0] = row[0].replace("1.10", "1.1")
    assert any_file.preview().plan.differences == []


@pytest.mark.parametrize("table_only", [False, True])
def test_a_csv_export_saved_as_a_workbook_loses_its_apostrophes(user, project, table_only):
    change("2", controls="- A yearly check of every rack\n- Load signs")
    file = Export(user, project, table_only=table_only)
    assert preview_merge(user, project.pk, xlsx([file.header, *file.rows])).plan.differences == []


def test_an_emptied_rating_is_kept_and_named(file):
    file.set("2", {SEVERITY: ""})
    preview = file.preview()
    assert (preview.plan.differences, "emptied_rating" in codes(preview)) == ([], True)


def test_an_error_replaces_no_text(any_file):
    any_file.set("2", {"Item": "#REF!"})
    assert any_file.preview().plan.differences == []


def test_a_rating_that_an_action_rests_on_is_followed_by_a_new_round(file):
    file.set("2", {"Status": "Done"})
    file.merge()
    file.set("2", {SEVERITY: "3"})
    file.merge()
    rating = file.stored()["2"]["ratings"]["A"]
    assert (rating["S"], rating["O"], rating["earlier"][0]["S"]) == (3, 2, 9)


def test_an_agreed_rating_ends_only_with_an_edited_rating_and_the_preview_says_so(user):
    rack = STUDY["failure_modes"][1] | {"agreed": {"S": 9, "O": 2, "D": 5}}
    file = Export(user, import_study(user, STUDY | {"version": 2, "failure_modes": [rack]}))
    file.set("2", {"Item": "Yard"})
    file.merge()
    assert file.stored()["2"]["agreed"]["S"] == 9
    file.set("2", {SEVERITY: "10"})
    assert file.merge().plan.differences[-1][1:3] == ("Agreed rating", "S 9 · O 2 · D 5")
    assert "agreed" not in file.stored()["2"]
    for unrated in (False, True):
        again, _preview = import_worksheet(user, file.content, Choices(unrated=unrated))
        assert ("agreed" in export_study(user, again.pk)["failure_modes"][0]) != unrated


def test_no_clash_shows_a_rating_once_the_project_is_anonymous(file):
    rate("2", severity=6)
    Project.objects.update(anonymous=True)
    file.set("2", {SEVERITY: "10"})
    preview = file.merge(settle={"*": "file"})
    assert (preview.plan.clashes, preview.plan.differences) == ([], [])
    assert "anonymous" in codes(preview)


def test_the_page_asks_about_each_clash_and_checks_again(file, user, project, client_of):
    clash_three_times(file)
    client, upload = client_of(user), SimpleUploadedFile("Shop.csv", file.content)
    url = client.post(reverse("worksheets:upload_into", args=[project.pk]), {"file": upload})[
        "Location"
    ]
    name = f"clash-{file.preview().plan.clashes[0].id}"

    def send(page, choices):
        fingerprint = re.search(r'name="fingerprint" value="(\w+)"', page.text)[1]
        return client.post(url, {"import": "", "fingerprint": fingerprint, **choices})

    page = send(client.get(url), {name: "file"})
    assert "Nothing was imported" in page.text
    assert f'name="{name}" value="file" checked' in page.text
    rate("2", severity=5)
    page = send(page, {name: "file", "clash-*": "project"})
    assert ("since the preview" in page.text, names(file)["1"]) == (True, "Guard is loose")
    assert send(page, {name: "file", "clash-*": "project"}).status_code == 302
    assert (names(file)["1"], file.stored()["2"]["ratings"]["A"]["S"]) == ("Guard is missing", 5)


def test_the_api_shows_and_settles_clashes(file, user, project, client_of):
    def post(route, **parts):
        body = {"file": SimpleUploadedFile("Shop.csv", file.content), **parts}
        return client_of(user).post(reverse(f"api:{route}", args=[project.pk]), body)

    clash_three_times(file)
    preview = post("preview_merge").json()
    assert (preview["can_import"], post("merge_worksheet").status_code) == (False, 409)
    assert post("merge_worksheet", settle='{"*": "mine"}').status_code == 400
    settle = json.dumps({each["id"]: "file" for each in preview["changes"]["clashes"]})
    reply = post("merge_worksheet", settle=settle, fingerprint=preview["changes"]["fingerprint"])
    assert (reply.status_code, names(file)["1"]) == (200, "Guard is missing")


def test_the_table_alone_hides_nothing(user, project, client_of):
    client = client_of(user)
    page = client.get(reverse("worksheets:export_options", args=[project.pk])).text
    url = reverse("worksheets:export", args=[project.pk, "csv"])
    assert f"{url}?content=table" in page
    for address in (url + "?", reverse("api:export_worksheet", args=[project.pk]) + "?format=csv&"):
        assert b"fmea-project:" in client.get(address).content
        table = client.get(f"{address}content=table").content
        assert (b"Rack tips" in table, b"fmea-project:" in table) == (True, False)
        assert client.get(f"{address}content=tabel").status_code == 400
