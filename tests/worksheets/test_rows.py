"""Rows that look like failure modes and are not, and the other way round."""

import pytest

from tests.worksheets.sheets import PLAIN_RATINGS, ratings, read, warnings, xlsx

HEADER = "Item | Failure mode | Effect | Severity | Occurrence | Detection"
FIRST, SECOND = "Press | Guard is open | Cut | 8 | 3 | 2", "Store | Rack tips | Hit | 9 | 2 | 5"


@pytest.mark.parametrize(
    "row",
    [
        "Which step? | How does it fail? | What effect? | How severe? | How often? | Detected?",
        " | Free text | | 1 = low, 10 = high | 1 = rare, 10 = often | 1 (easy) to 10 (hard)",
        "[Part] | [Fault] | [Result] | 1 | 1 | 1",
        "Part | The failure mode | Its effect on the user | 10 | 10 | 10",
        "a | b | c | d | e | f",
        "1 | 2 | 3 | 4 | 5 | 6",
    ],
)
def test_a_row_under_the_header_is_skipped_on_every_page(row):
    reading = read("\n".join((HEADER, row, FIRST, HEADER, row, SECOND)))
    assert ratings(reading) == PLAIN_RATINGS


@pytest.mark.parametrize(
    "rows",
    [
        " | | | 10 | 10 | 10",
        "0 | 0 | 0 | 1 | 1 | 1",
        "\n | | | 6 | 4 | 4",
        "\n | | | 1 | 1 | 1\n | | | 2 | 2 | 2\n | | | 3 | 3 | 3",
        "Legend\n | | | 1 = none | 1 = rare | 1 = sure\n | | | 5 = hurt | 5 = often | 5 = hard",
        " | Average score | | 8 | 3 | 4",
        "Store total | | | 9 | 2 | 5",
    ],
)
def test_figures_below_the_table_are_skipped_by_name(rows):
    reading = read("\n".join((HEADER, FIRST, SECOND, rows)))
    assert ratings(reading) == PLAIN_RATINGS
    assert {code for code, _cell in warnings(reading)} <= {"unused", "footer"}
    assert warnings(reading)


@pytest.mark.parametrize(
    ("rows", "cells"),
    [
        (" | Very high | | 9 | 8 | 7", "B4"),
        (" | Çok düşük | | 1 | 1 | 2", "B4"),
        (" | Action limit | | 9 | 5 | 5", "B4"),
        ("a | Slight | | 1 | 1 | 1\nb | Bad | | 5 | 5 | 5\nc | Dire | | 9 | 9 | 9", "A4 A5 A6"),
        ("\nTop | Dire | Someone dies | 10 | 10 | 10", "A5"),
        ("\n | Call the manager from | | 9 | 6 | 7", "B5"),
        ("Rating scale:\nTop | Dire | Death | 9 | 8 | 7\nFoot | Slight | | 1 | 2 | 2", "A5 A6"),
    ],
)
def test_rated_rows_that_may_be_a_legend_are_read_and_named(rows, cells):
    reading = read("\n".join((HEADER, FIRST, SECOND, rows)))
    assert [cell for code, cell in warnings(reading) if code == "legend_row"] == cells.split()
    assert len(ratings(reading)) == 2 + len(cells.split())


@pytest.mark.parametrize(
    "rows",
    [
        "\nYard | Truck reverses | Crush | 9 | 3 | 4",
        "Boiler | Scale | Overheats | 5 | 5 | 5",
        "Tank | High | Spill | 7 | 2 | 3",
        " | Truck reverses | | 9 | 3 | 4",
    ],
)
def test_hazards_are_not_taken_for_a_legend(rows):
    assert warnings(read("\n".join((HEADER, FIRST, SECOND, rows)))) == []


def test_a_row_that_was_kept_by_choice_is_not_doubted_as_a_legend():
    table = "\n".join((HEADER, FIRST, SECOND, " | Very high | | 9 | 8 | 7"))
    assert warnings(read(table, keep_rows=(4,))) == []


def test_an_unrated_row_full_of_header_words_does_not_end_the_table():
    row = "Control unit | Failure | No effect | N/A | N/A | N/A"
    assert ratings(read("\n".join((HEADER, FIRST, row, SECOND))))[::2] == PLAIN_RATINGS


def test_a_legend_right_above_the_header_is_no_part_of_it():
    legend = "SEV = how bad the effect is | OCC = how often the cause arises | DET = how well found"
    reading = read("\n".join((legend, HEADER, FIRST, SECOND)))
    assert (reading.layout.header_rows, ratings(reading)) == ("2", PLAIN_RATINGS)


def test_a_section_heading_right_below_the_header_is_no_part_of_it():
    table = "No | Failure mode | S | O | D\nLine A\n1 | Leak | 8 | 3 | 2"
    assert ratings(read(xlsx(table, merges="A2:E2"))) == [("Leak", 8, 3, 2)]


def test_failure_modes_that_have_only_a_number():
    reading = read("Failure mode | S | O | D\n1 | 3 | 5 | 7\n2 | 8 | 3 | 2\n3 | 9 | 2 | 5")
    assert ratings(reading) == [("1", 3, 5, 7), ("2", 8, 3, 2), ("3", 9, 2, 5)]


def test_an_effect_that_stands_first_gives_its_severity_to_each_failure_mode():
    reading = read("Effect | S | Failure mode | O | D\nCut | 8 | Leak | 3 | 2\n | | Burst | 4 | 5")
    assert ratings(reading)[1] == ("Burst", 8, 4, 5)
    assert warnings(reading) == [("as_above", "B3")]


def test_a_blank_rating_of_another_failure_mode_needs_the_rpn():
    table = "Failure mode | S | O | D | RPN\nLeak | 8 | 3 | 2 | 48\nBurst | | 4 | 5 | "
    assert ratings(read(table + "160"))[1] == ("Burst", 8, 4, 5)
    assert ratings(read(table))[1] == ("Burst", None, 4, 5)


def test_a_further_control_keeps_the_cause_above():
    reading = read("""
        Failure mode | S | Cause | O | Control | D
        Leak         | 8 | Crack | 3 | Eye     | 6
                     |   |       |   | Gauge   | 2""")
    assert ratings(reading) == [("Leak", 8, 3, 6), ("Leak", 8, 3, 2)]


def test_a_row_that_repeats_the_one_above_is_named():
    assert warnings(read("\n".join((HEADER, FIRST, FIRST)))) == [("same_as_above", "B3")]


def test_a_repeat_of_numbered_headers_is_not_a_rated_row():
    header = "1 - Item | 2 - Failure mode | 3 - Effect | 4 - Sev | 5 - Occ | 6 - Det"
    reading = read("\n".join((header, FIRST, header, SECOND)))
    assert (ratings(reading), warnings(reading)) == (PLAIN_RATINGS, [("repeated_header", "A3")])


@pytest.mark.parametrize(
    "rows",
    [
        "Revision history:\n1 | First issue | Ann\n2 | New press | Ben",
        "\nRev | Date | Description | Author\nA | 2026-01-01 | First issue | Ann",
        "\nREVİZYON GEÇMİŞİ\n\nNo | Tarih | Açıklama\n1 | 01.01.2026 | İlk yayın | 1 | 1 | 1",
        "\n | Severity | Scratch | 1\n | | Death | 10\n | Occurrence | Never | | 1",
        "\nKey\n | Low / Rare | | 1 | 1 | 1\n | High / Likely | | 9 | 9 | 9",
    ],
)
@pytest.mark.parametrize("unrated", [False, True])
def test_a_history_or_a_legend_below_the_table_is_no_hazard(rows, unrated):
    reading = read("\n".join((HEADER, FIRST, rows, SECOND)), unrated=unrated)
    assert [row[0] for row in ratings(reading)] == ["Guard is open", "Rack tips"]
    assert {code for code, _cell in warnings(reading)} == {"footer"}


@pytest.mark.parametrize(
    ("cell", "status"),
    [
        *(("Cancelled", "dropped"), ("İPTAL", "dropped"), ("Vervallen", "dropped")),
        *(("100%", "done"), ("%100", "done"), ("40 %", "in_progress"), ("0%", "open")),
    ],
)
def test_statuses(cell, status):
    study = read(f"{HEADER} | Action | Status\n{FIRST} | Guard it | {cell}").checked_study()
    (action,) = study["failure_modes"][0]["actions"]
    assert (action.get("status", "open"), action.get("notes")) == (status, None)
