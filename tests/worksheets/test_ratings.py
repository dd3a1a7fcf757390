"""Rating cells and blocks. Whatever cannot be read for certain is refused or named."""

import pytest

from apps.core.errors import Invalid
from apps.worksheets.reading.reader import read_worksheet
from tests.worksheets.sheets import (
    PLAIN,
    PLAIN_RATINGS,
    modes,
    ratings,
    read,
    text_file,
    warnings,
    xlsx,
)

HEADER = "Failure mode | Severity | Occurrence | Detection"


@pytest.mark.parametrize(
    "cell",
    [
        *("7", "7.0", "7,0", "07", "'7", "7 - High", "7: high", "7 (High)", "High (7)", "７"),
        *("High 7", "7/10", "7*", "**7**", "7 (1 in 100)", "7 High (80%)", "7分", "7（高）"),
    ],
)
def test_ways_to_write_seven(cell):
    assert ratings(read(f"{HEADER}\nLeak | {cell} | 3 | 2")) == [("Leak", 7, 3, 2)]


@pytest.mark.parametrize(
    "cell",
    ["11", "0", "-7", "7.5", "7-8", "7/8", "7 or 8", "7¶8", "NaN", "1e99", "#REF!", "about 7"],
)
def test_a_slip_is_left_empty_and_named(cell):
    reading = read(f"{HEADER}\nLeak | {cell} | 3 | 2\nRack tips | 9 | 2 | 5")
    assert ratings(reading) == [("Leak", None, 3, 2), ("Rack tips", 9, 2, 5)]
    assert warnings(reading) == [("unreadable", "B2")]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (f"{HEADER}\nA leak | 80% | 30% | 20%\nA fire | 90% | 5% | 10%", "percentages"),
        (f"{HEADER}\nA leak | 80 | 30 | 100\nA fire | 90 | 50 | 10", "past the scale"),
        (f"{HEADER}\nA leak | 8 | 0.3 | 2\nA fire | 9 | 0.05 | 1", "fractions"),
        (f"{HEADER}\nA leak | II | B | C\nA fire | IV | A | E", "letters"),
        (f"{HEADER}\nA leak | Critical | Remote | Poor\nA fire | Minor | Often | Good", "words"),
        ("Failure mode | Severity | Probability\nA leak | 8 | 3\nA fire | 9 | 2", "no detection"),
        (
            "Failure mode | Severity | Probability | Haz score | Detectability"
            "\nA leak | 4 | 3 | 12 | Y\nA fire | 3 | 2 | 6 | N",
            "letters",
        ),
        ("Failure mode | Cause\nA leak | Seal\nA fire | Spark", "No columns for severity"),
    ],
)
def test_what_cannot_be_ranked_names_its_cause_and_can_come_in_unrated(table, cause):
    with pytest.raises(Invalid, match=cause):
        modes(read(table))
    assert read(table).works_unrated
    assert ratings(read(table, unrated=True)) == [(n, *[None] * 3) for n in ("A leak", "A fire")]


def test_ratings_in_words():
    reading = read(f"{HEADER}\nLeak | Very High | low | MH\nFire | Çok yüksek | M | Low (L)")
    assert reading.scale.key == "seven_term"
    assert ratings(reading) == [("Leak", "VH", "L", "MH"), ("Fire", "VH", "M", "L")]


def test_a_short_scale_is_read_as_ten_point_unless_told():
    table = "Failure mode | S (1-5) | O (1-5) | D (1-5)\nLeak | 5 | 3 | 2"
    assert read(table).scale.key == "ten_point"
    assert warnings(read(table)) == [("low_ratings", "")]
    assert warnings(read(table, scale="five_point")) == []
    assert read_worksheet(text_file(table), trust_header_scale=True).scale.key == "five_point"


@pytest.mark.parametrize(
    "table",
    [
        "Failure mode | Severity (1 = worst) | Occurrence | Detection\nFire | 1 | 3 | 2",
        f"{HEADER}\nFire | 1 - Catastrophic | 3 | 2",
    ],
)
def test_one_as_the_worst_must_be_reversed(table):
    with pytest.raises(Invalid, match="1 seems to be the worst"):
        modes(read(table))
    assert ratings(read(table, reversed_factors=["S"])) == [("Fire", 10, 3, 2)]


@pytest.mark.parametrize("legend", ["Severity: 1 = catastrophic, 4 = minor", "1 | Catastrophic"])
def test_a_legend_that_makes_one_the_worst_is_pointed_out(legend):
    data = xlsx(Scale=legend, Sheet1=PLAIN)
    assert warnings(read(data)) == [("legend_reversed", "Scale!A1")]
    assert warnings(read(data, reversed_factors=["S"])) == []


def test_the_files_rpn_is_checked():
    reading = read(f"{HEADER} | RPN\nGuard is open | 8 | 3 | 2 | 48\nRack tips | 9 | 2 | 5 | 80")
    assert ratings(reading) == PLAIN_RATINGS
    assert [str(note) for note in reading.warnings] == [
        "E3: The file's RPN is 80, but S × O × D is 90. The ratings count."
    ]


def test_the_rpn_settles_which_of_two_columns_is_meant():
    reading = read("""
        Failure mode  | Severity | Occurrence | Detection in test | Detection in use | RPN
        Guard is open | 8        | 3          | 9                 | 2                | 48
        Rack tips     | 9        | 2          | 1                 | 5                | 90""")
    assert ratings(reading) == PLAIN_RATINGS


def test_a_formula_gives_its_saved_value_and_is_never_evaluated():
    def finish(sheet):
        sheet.write_formula("D2", "=1+1", None, 8)
        sheet.write_formula("D3", "=1/0", None, "#DIV/0!")

    reading = read(xlsx(PLAIN, finish=finish))
    assert ratings(reading) == [("Guard is open", 8, 3, 2), ("Rack tips", None, 2, 5)]
    assert warnings(reading) == [("unreadable", "D3")]


def test_unused_rows_of_a_form_with_zeros_and_errors_are_passed_over():
    reading = read(
        f"No | {HEADER} | RPN\n1 | Leak | 8 | 3 | 2 | 48\n2 | | | | | 0\n3 | | | | | #VALUE!"
    )
    assert (ratings(reading), warnings(reading)) == ([("Leak", 8, 3, 2)], [])


@pytest.mark.parametrize(
    "table",
    [
        "Failure mode | Ayşe | | | Ben | |\n | S | O | D | S | O | D\nLeak | 8 | 3 | 2 | 7 | 4 | 1",
        "Failure mode | S | | O | | D |\n | Ayşe | Ben | Ayşe | Ben | Ayşe | Ben"
        "\nLeak | 8 | 7 | 3 | 4 | 2 | 1",
        "Failure mode | Ayşe S | Ayşe O | Ayşe D | Ben S | Ben O | Ben D"
        "\nLeak | 8 | 3 | 2 | 7 | 4 | 1",
        "Failure mode | Severity (Ayşe) | Severity (Ben) | Occurrence (Ayşe) | Occurrence (Ben)"
        " | Detection (Ayşe) | Detection (Ben)\nLeak | 8 | 7 | 3 | 4 | 2 | 1",
        "Failure mode | Ayşe | | | Ben | | | Average | |\n | S | O | D | S | O | D | S | O | D"
        "\nLeak | 8 | 3 | 2 | 7 | 4 | 1 | 7.5 | 3.5 | 1.5",
    ],
)
def test_a_block_for_each_member(table):
    assert modes(read(table))[0]["ratings"] == {
        "Ayşe": {"S": 8, "O": 3, "D": 2},
        "Ben": {"S": 7, "O": 4, "D": 1},
    }


@pytest.mark.parametrize("labels", [("2023", "2024"), ("Risk evaluation", "Risk with controls")])
def test_two_stages_are_not_averaged_as_if_they_were_members(labels):
    table = "Failure mode | {} | | | {}\n | S | O | D | S | O | D\nLeak | 8 | 3 | 2 | 8 | 1 | 2"
    reading = read(table.format(*labels))
    assert (ratings(reading), warnings(reading)) == ([("Leak", 8, 3, 2)], [("second_block", "")])


@pytest.mark.parametrize(
    ("table", "code"),
    [
        (
            "Failure mode | Severity | | | Occurrence | Detection\n | Safety | Cost | Max"
            "\nGuard is open | 8 | 2 | 8 | 3 | 2\nRack tips | 4 | 9 | 9 | 2 | 5",
            "rival_columns",
        ),
        (
            "Failure mode | Sev | Occ | Det | Sev | Occ | Det"
            "\nGuard is open | | | | 8 | 3 | 2\nRack tips | | | | 9 | 2 | 5",
            "first_block_empty",
        ),
        (
            "Failure mode | Effect | Rating | Cause | Rating | Controls | Rating"
            "\nGuard is open | Cut | 8 | Worn | 3 | Eye | 2"
            "\nRack tips | Hit | 9 | Bent | 2 | Eye | 5",
            "factor_by_neighbour",
        ),
        ("Failure mode | B | A | E\nGuard is open | 8 | 3 | 2\nRack tips | 9 | 2 | 5", "letters"),
        (PLAIN.replace("Press", "e.g. press"), "example"),
    ],
)
def test_a_likely_reading_is_made_and_doubted(table, code):
    assert ratings(read(table)) == PLAIN_RATINGS
    assert {code for code, _cell in warnings(read(table))} == {code}


@pytest.mark.parametrize(
    "header",
    [
        "Failure mode | Initial | | | Residual risk | | | Action\n | S | O | D | S | O | D",
        "Failure mode | Results | | | Action\n | S | O | D | | S | O | D",
    ],
)
def test_a_group_without_merges_marks_the_block_after_the_action(header):
    row = "8 | 3 | 2 | 8 | 1 | 2 | Seal" if "Initial" in header else "8 | 3 | 2 | Seal | 8 | 1 | 2"
    reading = read(f"{header}\nLeak | {row}")
    assert (ratings(reading), warnings(reading)) == ([("Leak", 8, 3, 2)], [])
    assert modes(reading)[0]["actions"][0]["ratings_after"]["team"]["O"] == 1


def test_a_few_rows_by_other_raters_are_doubted():
    reading = read("""
        No | Failure mode | Rater | S | O | D
        1  | Leak         | Ayşe  | 8 | 3 | 2
        1  | Leak         | Ben   | 7 | 4 | 1
        2  | Rust         | Ben   | 2 | 4 | 1
        3  | Dent         | Ben   | 3 | 4 | 1
        4  | Fire         | Ben   | 9 | 4 | 1""")
    assert ("rater_rows", "") in warnings(reading)


def test_a_second_block_that_only_copies_the_first_is_left_out():
    table = "Failure mode | S | O | D | Action | S | O | D\nLeak | 8 | 3 | 2 | Seal | 8 | 3 | 2"
    assert modes(read(table))[0]["actions"] == [{"text": "Seal"}]


def test_a_second_block_without_a_label_is_after_the_action_and_says_so():
    table = "Failure mode | S | O | D | S | O | D\nLeak | 8 | 3 | 2 | 8 | 1 | 2"
    assert ratings(read(table)) == [("Leak", 8, 3, 2)]
    assert warnings(read(table)) == [("second_block", "")]
    chosen = read(table, columns={"E": "S:Ben", "F": "O:Ben", "G": "D:Ben"})
    assert modes(chosen)[0]["ratings"]["Ben"] == {"S": 8, "O": 1, "D": 2}


def test_ratings_that_an_action_makes_worse_are_doubted():
    table = "Failure mode | S | O | D | Action | S | O | D\nLeak | 8 | 1 | 2 | Seal | 8 | 3 | 2"
    assert warnings(read(table)) == [("after_is_worse", "")]


def test_letters_that_can_be_read_two_ways_are_not_guessed():
    table = "Failure mode | S | O | S\nLeak | 8 | 3 | 2"
    with pytest.raises(Invalid):
        modes(read(table))
    assert ratings(read(table, columns={"B": "S", "C": "O", "D": "D"})) == [("Leak", 8, 3, 2)]


def test_a_chosen_column_takes_its_role_from_the_guessed_one():
    assert ratings(read(PLAIN, columns={"D": "O", "E": "S"}))[0] == ("Guard is open", 3, 8, 2)
    with pytest.raises(Invalid, match="cannot both hold"):
        read(PLAIN, columns={"D": "S", "E": "S"})
    with pytest.raises(Invalid, match=r"columns\.Z"):
        read(PLAIN, columns={"Z": "S"})
