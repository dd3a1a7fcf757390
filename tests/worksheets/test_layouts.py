"""Where the table is, and which of its rows are failure modes."""

import pytest

from tests.worksheets.sheets import (
    PLAIN,
    PLAIN_RATINGS,
    modes,
    ods,
    ratings,
    read,
    warnings,
    xlsx,
)

HEADERS = {
    "title block and legend": """
        Process FMEA
        Item: | Press 4 | Responsibility: | Maintenance | FMEA number: | 17
        Core team: | A, B | Key date: | 2027-01-01
        SEV = How severe is the effect? | OCC = How often? | DET = How well is it detected?
        RPN = SEV x OCC x DET

        Failure mode | SEV | OCC | DET""",
    "a scale table above": """
        Rating | Severity | Occurrence | Detection
        10     | Death    | Daily      | Never
        5      | Injury   | Monthly    | Sometimes
        1      | None     | Never      | Always

        Failure mode | Severity | Occurrence | Detection""",
    "a group over letters": """
        Failure mode | Risk assessment | |
                     | S | O | D""",
    "the RPN's name over letters": """
        Mode de défaillance | Criticité | |
                            | G | F | D""",
    "staggered words": """
        Potential | | Occur- |
        Failure   | Severity | rence | Detection
        Mode      | | |""",
    "a letter to a row": """
                     | S | O | D
        Failure mode | E | C | E
                     | V | C | T""",
    "two languages": """
        Hata Türü    | Şiddet   | Olasılık   | Saptanabilirlik
        Failure mode | Severity | Occurrence | Detection""",
    "ranges below": """
        Failure mode | Severity | Occurrence | Detection
                     | (1-10)   | (1-10)     | (1-10)""",
    "a stray line inside": """
        Failure mode | Ratings | |
        Fill in every column
                     | | |
                     | S | O | D""",
}
BODY = "\nGuard is open | 8 | 3 | 2\nRack tips | 9 | 2 | 5"


@pytest.mark.parametrize("kind", HEADERS)
def test_the_header_is_found(kind):
    reading = read(HEADERS[kind] + BODY)
    assert ratings(reading) == PLAIN_RATINGS
    assert reading.layout.names_failure_modes


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ("Failure mode | Severity | Occurrence | Detection", "repeated_header"),
        ("Total | 17 | 5 | 7", "footer"),
        ("TOPLAM: | 17 | 5 | 7", "footer"),
        ("Max | 9 | 3 | 5", "footer"),
        ("Average | 8.5 | 2.5 | 3.5", "footer"),
        ("Approved by: A. Person", "footer"),
        ("Note: ratings are from 1 to 10", "footer"),
        (" | 1 | 1 | 1", "unused"),
    ],
)
def test_a_row_that_is_no_failure_mode_is_skipped_by_name(row, code):
    reading = read(f"Failure mode | Severity | Occurrence | Detection{BODY}\n{row}")
    assert ratings(reading) == PLAIN_RATINGS
    assert [(code, cell[1:]) for code, cell in warnings(reading)] == [(code, "4")]


def test_a_total_in_the_column_of_refs_is_skipped():
    reading = read(PLAIN.rstrip() + "\nTotal | | | 9 | 5 | 7")
    assert ratings(reading) == PLAIN_RATINGS
    assert [mode["ref"] for mode in modes(reading)] == ["1", "2"]


def test_a_failure_mode_may_start_like_a_footer():
    reading = read("Failure mode | S | O | D\nTotal loss of power | 9 | 2 | 5\nPage is missing")
    assert ratings(reading) == [("Total loss of power", 9, 2, 5), ("Page is missing", *[None] * 3)]


def test_guidance_with_dummy_ratings_is_skipped_and_can_be_kept():
    table = f"Failure mode | S | O | D\nWhat can go wrong? | 10 | 10 | 10{BODY}"
    assert ratings(read(table)) == PLAIN_RATINGS
    assert warnings(read(table)) == [("guidance", "A2")]
    assert len(modes(read(table, keep_rows=[2]))) == 3
    assert ratings(read(table, skip_rows=[3])) == PLAIN_RATINGS[1:]


def test_a_row_that_numbers_the_columns_is_skipped():
    reading = read(f"Failure mode | S | O | D\n1 | 2 | 3 | 4{BODY}")
    assert ratings(reading) == PLAIN_RATINGS


def test_a_scale_below_the_table_is_not_read_as_failure_modes():
    reading = read(f"""Failure mode | Severity | Occurrence | Detection{BODY}

        Rating | Severity | Occurrence | Detection
        10     | Death    | Daily      | Never
        5      | Injury   | Monthly    | Sometimes
        1      | None     | Never      | Always""")
    assert ratings(reading) == PLAIN_RATINGS
    assert warnings(reading) == [("second_table", "A5")]


def test_a_second_table_in_another_order_is_not_read_in_the_order_of_the_first():
    table = f"Failure mode | S | O | D{BODY}\nFailure mode | O | S | D\nHose bursts | 7 | 4 | 6"
    assert ratings(read(table)) == PLAIN_RATINGS
    assert warnings(read(table)) == [("second_table", "A4")]
    assert ratings(read(table, header_rows=(4, 4))) == [("Hose bursts", 4, 7, 6)]


def test_a_side_table_is_left_out():
    reading = read("""
        Failure mode  | S | O | D | | Rating | Severity
        Guard is open | 8 | 3 | 2 | | 10     | Death
        Rack tips     | 9 | 2 | 5 | | 5      | Injury
                      |   |   |   | | 1      | None""")
    assert ratings(reading) == PLAIN_RATINGS
    assert warnings(reading) == [("side_table", "F:G")]


def test_section_headings_become_the_item():
    table = (
        "Failure mode | S | O | D\nPress\nGuard is open | 8 | 3 | 2\nStore\nRack tips | 9 | 2 | 5"
    )
    reading = read(xlsx(table, merges="A2:D2 A4:D4"))
    assert ratings(reading) == PLAIN_RATINGS
    assert [mode["item"] for mode in modes(reading)] == ["Press", "Store"]


MERGED = """
    Item  | Failure mode  | Effect  | S | Cause    | O | D | Action
    Press | Guard is open | Crush   | 8 | Bypassed | 3 | 2 | Interlock
          |               |         |   |          |   |   | Train
          |               |         |   | Broken   | 4 | 6 |
          | Oil leaks     | Slip    | 5 | Seal     | 2 | 2 |
"""


@pytest.mark.parametrize("write", [xlsx, ods])
def test_merged_cells_reach_down_and_a_row_that_only_continues_them_adds_an_action(write):
    reading = read(write(MERGED, merges="A2:A5 B2:B4 C2:C4 D2:D4 E2:E3 F2:F3 G2:G3"))
    assert ratings(reading) == [
        ("Guard is open", 8, 3, 2),
        ("Guard is open", 8, 4, 6),
        ("Oil leaks", 5, 2, 2),
    ]
    assert [action["text"] for action in modes(reading)[0]["actions"]] == ["Interlock", "Train"]
    assert {mode["item"] for mode in modes(reading)} == {"Press"}
    assert warnings(reading) == []


def test_without_merges_a_blank_severity_is_as_above_and_says_so():
    reading = read(MERGED)
    assert ratings(reading)[1] == ("Guard is open", 8, 4, 6)
    assert modes(reading)[1]["effect"] == "Crush"
    assert warnings(reading) == [("as_above", "D4")]


def test_a_further_effect_with_its_own_severity_keeps_the_cause_above():
    reading = read("""
        Failure mode  | Effect | S | Cause    | O | D
        Guard is open | Crush  | 8 | Bypassed | 3 | 2
                      | Bruise | 4""")
    assert ratings(reading)[1] == ("Guard is open", 4, 3, 2)
    assert modes(reading)[1]["cause"] == "Bypassed"
    assert warnings(reading) == [("as_above", "E3"), ("as_above", "F3")]


def test_other_blank_ratings_are_as_above_only_if_the_rpn_agrees():
    reading = read("""
        Failure mode  | Cause    | S | O | D | RPN
        Guard is open | Bypassed | 8 | 3 | 2 | 48
                      | Broken   | 8 | 4 |   | 64
                      | Missing  | 8 | 5 |   |""")
    assert [row[1:] for row in ratings(reading)] == [(8, 3, 2), (8, 4, 2), (8, 5, None)]
    assert warnings(reading) == [("as_above", "E3"), ("incomplete", "E4")]


def test_two_header_rows_with_merges():
    table = """
        Failure mode  | Current controls | | | | Action results | |
                      | Detection | S | O | D | S | O | D
        Guard is open | Rounds    | 8 | 3 | 2 | 8 | 1 | 2
        Rack tips     | None      | 9 | 2 | 5"""
    reading = read(xlsx(table, merges="A1:A2 B1:E1 F1:H1"))
    assert ratings(reading) == PLAIN_RATINGS
    assert modes(reading)[0]["controls"] == "Rounds"
    assert modes(reading)[0]["actions"][0]["ratings_after"] == {"team": {"S": 8, "O": 1, "D": 2}}


def test_cells_merged_sideways_on_a_fine_grid():
    table = """
        Failure mode  | | Severity | | Occurrence | | Detection |
        Guard is open | | 8 | | 3 | | 2 |
        Rack tips     | | 9 | | 2 | | 5 |"""
    merges = " ".join(f"{a}{row}:{b}{row}" for a, b in ("AB", "CD", "EF", "GH") for row in "123")
    assert ratings(read(xlsx(table, merges=merges))) == PLAIN_RATINGS


def test_the_sheet_with_most_rated_rows_is_read_and_the_others_are_named():
    header = "Failure mode | Severity | Occurrence | Detection"
    scale = "Level | Severity | Occurrence | Detection" + "\nLevel | 5 | 5 | 5" * 10
    data = xlsx(Blank=header, Scale=scale, Old=f"{header}\nHose bursts | 4 | 7 | 6", New=PLAIN)
    reading = read(data)
    assert ratings(reading) == PLAIN_RATINGS
    assert list(reading.sheets) == ["Blank", "Scale", "Old", "New"]
    assert "“Old”" in str(reading.warnings[-1])
    assert ratings(read(data, sheet="old")) == [("Hose bursts", 4, 7, 6)]


def test_unmapped_columns_become_notes_and_repeated_refs_are_told_apart():
    reading = read("""
        No | Failure mode  | S | O | D | Shift
        7  | Guard is open | 8 | 3 | 2 | Night
        7  | Rack tips     | 9 | 2 | 5""")
    assert [(mode["ref"], mode.get("notes")) for mode in modes(reading)] == [
        ("7", "Shift: Night"),
        ("7-2", None),
    ]


@pytest.mark.parametrize(
    ("cell", "owner", "due"),
    [
        ("A. Kaya 15.03.2027", "A. Kaya", "2027-03-15"),
        ("Maintenance¶3 Apr 2027", "Maintenance", "2027-04-03"),
        ("Stores (2027-04-03)", "Stores", "2027-04-03"),
        ("Bakım / 5 Şubat 2027", "Bakım", "2027-02-05"),
        ("Quality, 12/31/27", "Quality", "2027-12-31"),
        ("Line 3", "Line 3", None),
    ],
)
def test_owner_and_due_date_in_one_cell(cell, owner, due):
    header = "Failure mode | S | O | D | Action | Responsibility & target date"
    (action,) = modes(read(f"{header}\nLeak | 8 | 3 | 2 | Seal it | {cell}"))[0]["actions"]
    assert (action["owner_name"], action.get("due_on")) == (owner, due)


def test_a_date_that_could_be_either_is_day_first_and_says_so():
    table = "Failure mode | S | O | D | Action | Due\nLeak | 8 | 3 | 2 | Seal it | 03/04/2027"
    assert modes(read(table))[0]["actions"][0]["due_on"] == "2027-04-03"
    assert warnings(read(table)) == [("date_order", "")]
    assert modes(read(table, dates="month_first"))[0]["actions"][0]["due_on"] == "2027-03-04"
