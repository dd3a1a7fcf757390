from io import StringIO
from json import dumps

import pytest
from django.core.management import call_command
from PIL import ImageColor

from apps.core.vocabulary import words_of
from apps.exchange.studyfile.parser import parse_study
from apps.library.risk_models.definition import COLOURS
from apps.reports.content import method
from apps.reports.palette import FILLS
from apps.reports.pdf.rating_forms import write_rating_forms
from apps.reports.pdf.report import write_pdf
from apps.reports.subject import subject_of_file
from apps.reports.xlsx import write_xlsx
from tests.factories import ROOT, case
from tests.reports.reading import pages_of, records, text_of, workbook_of
from tests.results.studies import small_study


def subject(study):
    return subject_of_file(parse_study(study), None, photos=False)


def workbook(study):
    return workbook_of(write_xlsx(subject(study)))


def metal_shop():
    study = case("metal-shop")
    press, _torch, _fume, grinder, *_others = study["failure_modes"]
    after = {key: {"O": 0.5, "F": 10, "S": 15} for key in "ABC"}
    press["actions"] = [{"text": "Fit a light curtain", "status": "done", "ratings_after": after}]
    grinder["agreed"]["note"] = "Seen on three visits"
    return study


def with_a_fatal_fall():
    return small_study("hybrid", [(10, 10, 1)], [(5, 4, 6)], [(8, 8, 9)])


def test_a_fine_kinney_report_leads_with_the_bands_and_shows_its_working():
    pages = pages_of(write_pdf(subject(metal_shop())))
    stop = "Stop the work until the risk has been brought down."
    assert f"Very high Act now ≥ 400 {stop} 1 2 1 No. 3" in pages[1]
    assert f"{stop} 6 · Quite possible 10 · All the time" in pages[1]
    text = " ".join(pages)
    for expected in (
        "6 × 10 × 15 = 900 Very high Act now 0.5 × 10 × 15 = 75 Medium",
        "Heat map · Before the actions",
        "Heat map · Today",
        "exactly on a cut takes the higher band",
        "A B C = 3 6 10 6 6 6 6 6 7 7 7 7 6 6 7 252",
        "Agreed rating Team 6 6 7 Seen on three visits",
    ):
        assert expected in text
    foreign = ("RPN", "Planned", "etection", "Factor weights", "Comparison", "Threshold")
    assert [word for word in foreign if word in text] == []


@pytest.mark.parametrize(
    ("model", "settings", "scores"),
    [
        ("hybrid", {}, ["≤ 0.6", "> 0.6"]),
        ("classic", {"classic_threshold": 120}, ["≥ 120", "< 120"]),
        ("action_priority", {}, ["H", "M", "L"]),
        ("fine_kinney", {}, ["≥ 400", "≥ 200 and < 400"]),
        ("fine_kinney", {"on_boundary": "lower"}, ["> 400", "> 200 and ≤ 400"]),
        ("matrix", {}, ["≥ 25", "≥ 15 and < 25", "≥ 8 and < 15", "≥ 2 and < 8", "< 2"]),
    ],
)
def test_each_band_has_its_scores(model, settings, scores):
    study = small_study(model, [(3, 3) if model == "matrix" else (3, 3, 3)], **settings)
    assert [row[1] for row in workbook(study)["Bands"].values][1:][: len(scores)] == scores


def test_the_workbook_has_the_agreed_rating_the_heat_map_and_no_foreign_sheet():
    book = workbook(metal_shop())
    form = {row["No."]: row for row in records(book["FMEA form"])}
    assert [form["4"][f"Agreed rating: {letter}"] for letter in "PFS"] == [6, 6, 7]
    assert form["4"]["Priority today"] == "High, Act now, Agreed rating"
    assert (form["1"]["Band before"], form["1"]["Priority today"]) == (
        "Very high",
        "Medium, Flagged",
    )
    grave = [row for row in records(book["Heat map"]) if row["Severity: 15"]]
    assert [(row["When"], row["Probability"], row["Severity: 15"]) for row in grave] == [
        ("Before the actions", "6", 1),
        ("Today", "0.5", 1),
    ]
    assert not {"Factor weights", "Comparison of methods", "Ranks by method"} & {*book.sheetnames}


def test_an_overlooked_hazard_is_never_only_planned():
    reason = "The team rated occurrence 10, severity 10 and detection 1"
    assert f"Planned Overlooked {reason}" in pages_of(write_pdf(subject(with_a_fatal_fall())))[1]
    sheet = workbook(with_a_fatal_fall())["FMEA form"]
    cell = next(c for row in sheet.iter_rows() for c in row if "Overlooked" in str(c.value))
    assert (cell.font.b, cell.fill.fill_type) == (True, None)


def test_the_score_command_names_bands_and_overlooked_rows(tmp_path):
    def printed(study):
        (file := tmp_path / "study.json").write_text(dumps(study))
        call_command("score", str(file), stdout=(output := StringIO()), stderr=StringIO())
        return " ".join(output.getvalue().split())

    text = printed(with_a_fatal_fall())
    assert "1 Planned ! *" in text
    assert "* 1: Overlooked. The team rated occurrence 10" in text
    assert "1 1 Act now ! High" in printed(small_study("action_priority", [(10, 10, 1)]))
    assert "High (>= 200 and < 400): Act at once" in printed(case("metal-shop"))


def test_the_printed_action_priority_table_gives_the_letters():
    table = method.lookup(subject(small_study("action_priority", [(3, 3, 3)])).model)
    assert [column.title for column in table.columns][2::3] == ["Detection 7–10", "Detection 1"]
    lines = [" ".join(row.cells) for row in table.rows]
    assert (len(lines), lines[3], lines[-1]) == (25, "9–10 2–3 H M L L", "1 1 L L L L")


def test_act_now_is_darker_in_grey_than_any_other_band():
    def greys(kind):
        return [ImageColor.getcolor(FILLS[f"{kind} {colour}"], "L") for colour in COLOURS]

    assert max(greys("solid")) + 70 < min(greys("pale"))


def test_the_cover_keeps_the_methods_name_in_a_workplace():
    with words_of("workplace"):
        cover = pages_of(write_pdf(subject(with_a_fatal_fall())))[0]
    assert "failure mode and effects analysis (FMEA)" in cover


@pytest.mark.parametrize(
    ("name", "boxes", "level"),
    [("metal-shop", "P F S", "0.5 Once a year or less"), ("bakery", "P S", "5 Very likely")],
)
def test_a_blank_form_has_the_models_factors_and_levels(name, boxes, level):
    study = parse_study(case(name))
    text = text_of(write_rating_forms(study, study.members[:1]))
    assert f"Failure mode {boxes} Note" in text
    assert level in text


def test_what_release_1_0_froze_prints_with_its_bands():
    study = parse_study((ROOT / "tests/releases/1.0/study.json").read_bytes())
    frozen = subject_of_file(study, 1, photos=False)
    assert "Heat map · Today" in text_of(write_pdf(frozen))
    bands = records(workbook_of(write_xlsx(frozen))["Bands"])
    assert sum(row["Today"] for row in bands) == len(frozen.study.failure_modes)
