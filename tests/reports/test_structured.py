"""The seven-step form and the control plan. Priorities are read from the table by hand."""

import json
import zipfile
from dataclasses import replace
from datetime import date
from io import BytesIO, StringIO

import pytest
from django.core.management import CommandError, call_command
from django.utils import translation
from pypdf import PdfReader

from apps.approvals import services as approvals
from apps.core.errors import Blind, Invalid
from apps.exchange.services import import_study
from apps.exchange.studyfile.parser import parse_study
from apps.projects.services.projects import update_project
from apps.reports.orders import Order
from apps.reports.selectors import get_file, write_now
from apps.reports.services import start_report
from apps.reports.structured.documents import write_document
from apps.reports.subject import subject_of_file
from apps.structure import services as structure
from tests.factories import make_user, photo_bytes, set_stage
from tests.reports.reading import form_records, pages_of, text_of, workbook_of
from tests.structured_study import structured_study

RISK, AFTER = "Step 5: Risk", "Step 6: Afterwards"
DISCORD = "Its causes were rated with different severities. The gravest is 8.5."


def levels(severity, occurrence, detection):
    return {"S": severity, "O": occurrence, "D": detection}


def written(study, document="seven_step", kind="pdf"):
    subject = subject_of_file(parse_study(json.dumps(study).encode()), None, photos=False)
    return write_document(subject, document, kind)


def rows_of(study, document="seven_step"):
    return form_records(written(study, document, "xlsx"))


def after(row):
    return [row[AFTER, title] for title in ("S", "O", "D", "Action priority")]


@pytest.fixture
def study():
    """Its first chain has the means 8.5, 5.5 and 4.5, and an action that is done."""
    study = structured_study()
    study["members"].append({"id": "B", "name": "Bora"})
    first = study["failure_modes"][0]
    first["ratings"] = {"A": levels(8, 4, 3), "B": levels(9, 7, 6)}
    first["actions"][0] |= {"status": "done", "done_on": "2024-03-01", "due_on": "2024-03-05"}
    first["actions"][0]["ratings_after"] = {"A": levels(8, 2, 5), "B": levels(8, 2, 5)}
    return study


def test_both_formats_have_the_logo(study):
    subject = replace(subject_of_file(parse_study(study), None, photos=False), logo=photo_bytes())
    pdf, xlsx = (BytesIO(write_document(subject, "control_plan", kind)) for kind in ("pdf", "xlsx"))
    assert len(PdfReader(pdf).pages[0].images) == 1
    assert "xl/media/image1.jpeg" in zipfile.ZipFile(xlsx).namelist()


def test_the_form_is_in_process_order_and_loses_nothing_that_lacks_a_chain(study):
    parts = study["structure"]
    study["failure_modes"].reverse()
    parts["elements"] += [
        {"id": "op30", "level": "focus", "parent": "line", "name": "Wash"},
        {"id": "hand", "level": "work", "parent": "op20", "name": "Fitter", "kind": "person"},
        {"id": "next", "level": "whole", "name": "Paint line"},
    ]
    parts["functions"] += [
        {"id": "mark", "element": "op20", "text": "Mark it"},
        {"id": "hold", "element": "press", "text": "Hold the part"},
    ]
    parts["failures"].append({"id": "dent", "function": "close", "name": "Dented"})
    rows = rows_of(study)
    failures = "Step 4: Failures"
    assert [(r["", "No."], r[failures, "Failure mode"], r[failures, "Cause"]) for r in rows] == [
        ("2", f"Too shallow\n{DISCORD}", "Chips in the bore"),
        ("1", f"Too shallow\n{DISCORD}", "Worn stop"),
        ("3", "Tilted", "Laid in by hand"),
        (None, None, None),
        ("4", "Leaks", "Seal left out"),
        (None, "Dented", "No cause yet"),
        (None, "No failure mode yet", None),
        *[(None, None, None)] * 3,
        ("5", "Wrong label", None),
    ]
    text = text_of(written(study))
    for each in ("Hold the part", "Mark it", "Fitter Person", "Wash", "Paint line", "◆ Safety"):
        assert each in text
    assert "5 Not placed in the structure Packing Sent back Wrong label Unrated" in text
    assert "FMEA number PF-12" in text
    assert "Employer" not in text


def test_the_priority_before_and_after_stands_beside_the_numbers_that_give_it(study):
    text = text_of(written(study))
    assert (
        f"9 (8.50) Too shallow {DISCORD} Worn stop Weekly service "
        "6 (5.50) Force curve 5 (4.50) High" in text
    )
    assert "Done on: 1 Mar 2024 8 2 5 Medium" in text
    assert "8 Chips in the bore 4 3 Medium 1 of 2 rated" in text  # its severity is another
    assert "High 1 0 Medium 1 2 Low 0 0 Unrated 3 3" in text
    first = rows_of(study)[0]
    assert first[RISK, "The team's means"] == "O 5.50\nS 8.50\nD 4.50"
    assert after(first) == [8, 2, 5, "Medium"]


def test_only_revealed_ratings_after_are_printed_and_only_one_of_them_as_standing(study):
    rated = {"ratings_after": {"A": levels(8, 1, 1), "B": levels(8, 1, 1)}}
    study["failure_modes"][0]["actions"] += [
        {"text": "Laser", "kind": "detection"} | rated,
        {"text": "Old", "status": "done", "done_on": "2024-02-01"} | rated,
        {"text": "Blind", "status": "done", "done_on": "2024-04-01", "rerating": "open"} | rated,
        {"text": "Dropped", "status": "dropped", "drop_reason": "Too slow"} | rated,
    ]
    rows = rows_of(study)[:5]
    assert [after(row) for row in rows] == [
        [8, 2, 5, "Medium"],
        [8, 1, 1, "Low\nForecast"],
        [8, 1, 1, "Low\nNo longer stands"],
        *[[None] * 4] * 2,
    ]
    kinds = [f"{kind} actions" for kind in ("Prevention", "Detection", "Other")]
    assert [[row["Step 6: Optimisation", kind] for kind in kinds] for row in rows[:3]] == [
        ["Harden the stop", None, None],
        [None, "Laser", None],
        [None, None, "Old"],
    ]


def test_ratings_after_stand_until_new_ones_are_revealed(study):
    action = study["failure_modes"][0]["actions"][0]
    earlier = {"ratings": action["ratings_after"], "revealed_at": "2024-03-02T10:00:00Z"}
    action |= {"rerating": "open", "earlier_ratings_after": [earlier]}
    action["ratings_after"] = {"A": levels(1, 1, 1), "B": levels(1, 1, 1)}
    assert after(rows_of(study)[0]) == [8, 2, 5, "Medium"]


def test_a_short_scale_is_printed_as_the_table_takes_it():
    study = structured_study()
    study["settings"]["rating_scale"] = "five_point"
    for row in study["failure_modes"][:2]:
        row["ratings"] = {"A": levels(5, 3, 1)}
    text = text_of(written(study))
    assert "10 (5.00) Too shallow Worn stop Weekly service 6 (3.00) Force curve 1 High" in text


def test_another_model_has_action_priority_beside_its_own_band(study):
    study["settings"] |= {"risk_model": "classic", "classic_threshold": 500}
    first = rows_of(study)[0]
    assert (first[RISK, "Action priority"], first[RISK, "RPN"]) == (
        "High",
        "210.38\nPlanned\nFlagged",
    )
    assert (first[AFTER, "Action priority"], first[AFTER, "RPN"]) == ("Medium", "80\nPlanned")


def test_a_model_with_other_factors_has_only_its_own_score():
    study = structured_study() | {"settings": {"risk_model": "fine_kinney"}}
    study["failure_modes"][0]["ratings"] = {"A": {"O": 3, "F": 6, "S": 15}}
    del study["failure_modes"][1]["ratings"]
    text = text_of(written(study))
    assert "15 Too shallow Worn stop Weekly service Force curve 3 6 270" in text
    assert "Action priority" not in text


def test_a_shared_cell_is_printed_once_on_each_page_and_a_long_text_whole(study):
    shallow, words = study["failure_modes"][1], [f"w{n}x" for n in range(300)]
    study["failure_modes"] += [shallow | {"ref": f"c{n}", "cause": f"Why{n}."} for n in range(70)]
    study["failure_modes"][-30]["cause"] = " ".join(words)
    pages = [page for page in pages_of(written(study)) if "Step 2: Structure" in page]
    assert len(pages) > 2
    for shared in ("Housing line OP10", "Seat the bearing", "Too shallow", "The shaft seizes"):
        assert [page.count(shared) for page in pages] == [1] * len(pages)
    printed = " ".join(pages).split()
    assert [word for word in printed if word in words] == words
    assert sum(word.startswith("Why") for word in printed) == 69


def test_the_workbook_is_set_up_for_print_and_keeps_text_as_text(study):
    study["name"], study["failure_modes"][0]["cause"] = "=1+1", "=SUM(A1)"
    content = written(study, kind="xlsx")
    book = workbook_of(content)
    form = book["Seven-step form"]
    assert (form.freeze_panes, form.print_title_rows) == ("B5", "$1:$4")
    assert (form.page_setup.paperSize, form.page_setup.orientation) == (8, "landscape")
    assert "Draft of revision 1" in form["A1"].value
    assert not [c for page in book for row in page.iter_rows() for c in row if c.data_type == "f"]
    first = form_records(content)[0]
    assert first["Step 4: Failures", "Cause"] == "=SUM(A1)"
    assert first["Step 6: Optimisation", "Due"].date() == date(2024, 3, 5)


def test_the_control_plan_points_out_a_special_characteristic_without_a_line(study):
    text = text_of(written(study, "control_plan"))
    line = "◆ 12 ± 0.1 mm Depth gauge 5 Each hour Chart Stop and sort Too shallow (1, 2) Tilted (3)"
    assert line in text
    assert "Special, but" not in text
    study["structure"]["functions"][2] |= {"characteristic": "Force", "symbol": "◆"}
    text = text_of(written(study, "control_plan"))
    assert "1 special characteristic has no line in this plan." in text
    assert [row["How", "Control method"] for row in rows_of(study, "control_plan")] == [
        "Chart",
        "Special, but no line yet",
        "No line yet",
    ]


@pytest.mark.parametrize("document", ["seven_step", "control_plan"])
@pytest.mark.parametrize("kind", ["pdf", "xlsx"])
def test_a_bare_structure_prints_in_turkish(study, document, kind):
    study |= {"failure_modes": [], "structure": {"elements": study["structure"]["elements"][:1]}}
    with translation.override("tr"):
        content = written(study, document, kind)
    assert "Taslak" in text_of(content) if kind == "pdf" else workbook_of(content).sheetnames


def test_the_command_takes_the_document(study, tmp_path):
    source, output = tmp_path / "study.json", tmp_path / "plan.pdf"
    options = (source, "-o", output, "--document", "control_plan")
    source.write_text(json.dumps(study))
    call_command("report", *options, stdout=StringIO())
    assert "Depth gauge" in text_of(output.read_bytes())
    source.write_text(json.dumps(study | {"kind": "design"}))
    with pytest.raises(CommandError, match="Only a process FMEA"):
        call_command("report", *options)


def test_a_job_writes_it_and_nobody_gets_it_while_rating_is_blind(db, study, run_jobs, client_of):
    user = make_user()
    project = import_study(user, study)
    at, order = (user, project.pk), Order("xlsx", document="control_plan")
    page = client_of(user).get(f"/projects/{project.pk}/reports/").content.decode()
    assert page.index("Seven-step form") < page.index("Control plan") < page.index("The report")
    report = start_report(*at, order)
    assert start_report(*at, Order("xlsx")) != report
    run_jobs()
    assert get_file(*at, report.pk).name == "Pump housing - Control plan - Draft.xlsx"
    set_stage(project, "rating")
    for refused in (lambda: write_now(*at, order), lambda: get_file(*at, report.pk)):
        with pytest.raises(Blind):
            refused()
    now = f"/api/v1/projects/{project.pk}/reports/now/?document=seven_step"
    assert client_of(user).get(now).status_code == 409


def test_a_revision_prints_the_structure_that_it_froze(db, study):
    del study["failure_modes"][1:]
    study["members"][0]["approver"] = True
    user = make_user()
    project = import_study(user, study)
    project.members.filter(user=user).update(approver=True)
    project.members.exclude(user=user).update(approver=False)
    approvals.approve(user, project.pk)
    order = Order(revision=1, document="seven_step")
    first = write_now(user, project.pk, order)
    assert "Revision 1, approved" in text_of(first.content)
    assert "Draft" not in text_of(first.content)
    approvals.reopen(user, project.pk, reason="near_miss")
    update_project(user, project.pk, customer="Another")
    structure.update(user, project.pk, "failure", project.failures.first().pk, name="Renamed")
    assert write_now(user, project.pk, order) == first


@pytest.mark.parametrize(
    ("order", "message"),
    [
        (Order(document="seven_step"), "needs a structure"),
        (Order("forms", document="seven_step"), "PDF or XLSX"),
        (Order(document="poster"), "must be one of"),
    ],
)
def test_a_flat_project_is_offered_neither(team, client_of, order, message):
    with pytest.raises(Invalid, match=message):
        start_report(team.member, team.project.pk, order)
    page = client_of(team.member).get(f"/projects/{team.project.pk}/reports/")
    assert b"Seven-step" not in page.content
