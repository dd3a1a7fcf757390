"""Which columns and rows hold the ratings before the action."""

import pytest

from apps.core.errors import Invalid
from tests.worksheets.sheets import PLAIN_RATINGS, modes, ratings, read, warnings, xlsx

BODY = "\nGuard is open | 8 | 3 | 2\nRack tips | 9 | 2 | 5"
TWO_BLOCKS = """
    Guard is open | 8 | 3 | 2 | 48 | Interlock | 8 | 1 | 1 | 8
    Rack tips     | 9 | 2 | 5 | 90 | Anchor    | 9 | 1 | 2 | 18"""


@pytest.mark.parametrize(
    "headers",
    [
        "Severity* | Occurrence ** | Detection (1-10)*",
        "RPN: severity | RPN: occurrence | RPN: detection",
        "SR | OR | DR",
        "Bed. | Auftr. | Entd.",
        "Severity | Occurrence: how often it arises before detection | Detection",
        "S = severity of the effect | O = occurrence of the cause | D = detection of the fault",
        "How bad is it? | How likely is it? | How likely are we to catch it?",
    ],
)
def test_ways_to_head_the_factors(headers):
    assert ratings(read(f"Failure mode | {headers}{BODY}")) == PLAIN_RATINGS


def test_a_score_rates_the_subject_of_its_group():
    table = """
        Failure mode  | Effect | | Cause | | Control |
                      | Description | Score | Description | Score | Description | Score
        Guard is open | Cut | 8 | Worn | 3 | Eye | 2
        Rack tips     | Hit | 9 | Bent | 2 | Eye | 5"""
    assert ratings(read(xlsx(table, merges="A1:A2 B1:C1 D1:E1 F1:G1"))) == PLAIN_RATINGS


@pytest.mark.parametrize("header", ["N.º", "Etapa o función"])
def test_a_letter_within_another_header_is_no_factor(header):
    table = f"{header} | Modo de fallo | G | F | D\n7 | Leak | 8 | 3 | 2"
    assert ratings(read(table)) == [("Leak", 8, 3, 2)]


def test_a_letter_and_a_word_do_not_spell_another_word():
    table = "Failure mode | Severity | Occurrence | Detection (D) of cause\nLeak | 8 | 3 | 2 - High"
    assert ratings(read(table)) == [("Leak", 8, 3, 2)]


@pytest.mark.parametrize("first", ["Severity | Odds | Detection", "Impact | Frequency | Detection"])
def test_an_unclear_factor_is_not_taken_from_after_the_action(first):
    header = f"Failure mode | {first} | RPN | Action | Severity | Occurrence | Detection | RPN"
    assert ratings(read(header + TWO_BLOCKS)) == PLAIN_RATINGS


def test_the_block_after_the_action_does_not_stand_in_for_one_that_is_not_understood():
    header = "Failure mode | Harm | Odds | Check | RPN | Action | S | O | D | RPN"
    with pytest.raises(Invalid, match="column"):
        modes(read(header + TWO_BLOCKS))


def test_the_initial_block_may_stand_last():
    reading = read("""
        Failure mode | Final S | Final O | Final D | Action | Initial S | Initial O | Initial D
        Leak         | 8       | 1       | 1       | Seal   | 8         | 3         | 2""")
    assert ratings(reading) == [("Leak", 8, 3, 2)]


@pytest.mark.parametrize(
    "labels",
    [("Initial", "Current", "Target"), ("Initial", "Current", "Residual"), ("As is", "To be")],
)
def test_stages_are_not_members(labels):
    table = [
        ["Failure mode", *(cell for label in labels for cell in (label, "", ""))],
        ["", *"SOD" * len(labels)],
        ["Leak", *"832822811"[: 3 * len(labels)]],
    ]
    assert ratings(read(table)) == [("Leak", 8, 3, 2)]


@pytest.mark.parametrize(
    ("header", "code"),
    [
        ("S | O | D | S | O | D | S | O | D", "members"),
        ("Ann S | Ann O | Ann D | Ben S | Ben O | Ben D | Cem S | Cem O | Cem", "partial_block"),
    ],
)
def test_unclear_members_are_doubted(header, code):
    reading = read(f"Failure mode | {header}\nLeak" + " | 8 | 3 | 2" * 3)
    assert (code, "") in warnings(reading)


@pytest.mark.parametrize(
    "table",
    [
        """Failure mode | Stage | S | O | D
        Guard is open | Before | 8 | 3 | 2
                      | After  | 8 | 1 | 1
        Rack tips     | Before | 9 | 2 | 5""",
        """Fehlerart | Maßnahme | B | A | E
        Guard is open | Rundgang | 8 | 3 | 2
                      | Änderungsstand: 01.05.2027
                      | Schalter | 8 | 1 | 1
        Rack tips     | Rundgang | 9 | 2 | 5""",
        f"Failure mode | S | O | D{BODY}\nAfter the actions\nRack tips | 9 | 1 | 1",
    ],
)
def test_a_row_that_is_rated_again_below_is_not_counted_twice(table):
    reading = read(table)
    assert [row for row in ratings(reading) if row[1]] == PLAIN_RATINGS
    assert "rated_again" in dict(warnings(reading))


def test_a_final_step_is_not_after_the_action():
    reading = read(
        "Step | Failure mode | S | O | D\n | Dent | 8 | 3 | 2\nFinal\n | Dent | 8 | 1 | 1"
    )
    assert len(ratings(reading)) == 2


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("Failure mode | S/O/D\nLeak | 8/3/2\nRust | 4/2/2", "share one cell"),
        ("Failure mode | S | O | D\nLeak | 8 | 5→2 | 2\nRust | 4 | 3→1 | 2", "more than one"),
        ("Failure mode | Leak\nSeverity | 8\nOccurrence | 3\nDetection | 2", "Transpose"),
    ],
)
def test_a_shape_that_cannot_be_read_is_named(table, cause):
    with pytest.raises(Invalid, match=cause):
        modes(read(table))
