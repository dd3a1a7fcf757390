"""Assessments that are spread over sheets, tables or rows: by work area, by step and by rater."""

import pytest

from apps.exchange.studyfile.parser import parse_study
from tests.worksheets.sheets import PLAIN_RATINGS, modes, ratings, read, warnings, xlsx

AREA = "No | Machine part | Hazard | Likelihood | Severity\n1 | Door | {} | {} | {}"


def test_each_sheet_is_a_work_area():
    data = xlsx(
        Cover="Risk assessment | 2027",
        Press=AREA.format("Guard is open", 4, 5) + "\n2 | | Noise | 2 | 2",
        Store="Store\nNo | Severity | Likelihood | Hazard\n1 | 3 | x | Rack tips\n2 | 1 | 2 | Dust",
        Yard=AREA.format("Truck reverses", 2, 3),
    )
    assert len(modes(read(data))) == 2
    reading = read(data, all_sheets=True)
    assert [(m["ref"], m["item"], m["name"], m["ratings"]["team"]) for m in modes(reading)] == [
        ("1.1", "Press", "Guard is open", {"O": 4, "S": 5}),
        ("1.2", "Press", "Noise", {"O": 2, "S": 2}),
        ("2.1", "Store", "Rack tips", {"S": 3}),
        ("2.2", "Store", "Dust", {"O": 2, "S": 1}),
        ("3.1", "Yard", "Truck reverses", {"O": 2, "S": 3}),
    ]
    assert modes(reading)[0]["notes"] == "Machine part: Door"
    assert warnings(reading) == [("unreadable", "Store!C3")]
    assert reading.other_sheets == ["Cover"]


def test_the_areas_share_one_model_and_one_choice_of_columns():
    header = "Tehlike | O | F | Ş | Xyz\n"
    data = xlsx(
        A=header + "Kesik | 3 | 6 | 15 | Bıçak\nYanık | 1 | 1 | 1 | Fırın",
        B=header + "Toz | 4 | 5 | 7 | Un",
    )
    last = modes(read(data, all_sheets=True, columns={"E": "cause"}))[-1]
    assert (last["ref"], last["cause"], last["ratings"]["team"]) == (
        "3",
        "Un",
        {"O": 4, "F": 5, "S": 7},
    )


ANALYSIS = """Process step | Failure mode | Effect | Severity | Cause
    Press | Guard is open | Cut | 8 | Bypassed
    Store | RACK TIPS | Hit | 9 | Bent"""
RATING = "Failure mode | Occurrence | Detection\nRack tips | 2 | 5\nGuard is open | 3 | 2"
OPTIMISATION = """Failure mode | Action | Owner | S | O | D
    Guard is open | Interlock | Ann | 8 | 1 | 2
    Guard is open | Train | Ben
    Rack tips | Anchor | Ann | 9 | 1 | 5"""


@pytest.mark.parametrize(
    "data",
    [
        xlsx(Analysis=ANALYSIS, Rating=RATING, Optimization=OPTIMISATION),
        xlsx(Optimization=OPTIMISATION, Rating=RATING, Analysis=ANALYSIS),
        f"{ANALYSIS}\n\nStep 5\n{RATING}\n\nStep 6: Optimization\n{OPTIMISATION}",
    ],
    ids=["sheets", "sheets in another order", "tables"],
)
def test_the_steps_are_joined_by_failure_mode(data):
    reading = read(data)
    assert sorted(ratings(reading)) == PLAIN_RATINGS
    rack, guard = modes(reading)
    assert [rack[key] for key in ("item", "effect", "cause")] == ["Store", "Hit", "Bent"]
    assert [(each["text"], each["owner_name"]) for each in guard["actions"]] == [
        ("Interlock", "Ann"),
        ("Train", "Ben"),
    ]
    assert guard["actions"][0]["ratings_after"] == {"team": {"S": 8, "O": 1, "D": 2}}
    assert warnings(reading) == []


def test_what_the_steps_disagree_on_is_named_where_it_stands():
    rating = "Failure mode | S | O | D\nGuard is open | 7 | 3 | 2\nRack tips | 9 | 2 | 5"
    reading = read(
        xlsx(Analysis=ANALYSIS + "\nYard | Truck reverses | Crush | 10 | Blind", Rating=rating)
    )
    assert ratings(reading)[::2] == [("Guard is open", 7, 3, 2), ("Truck reverses", 10, None, None)]
    assert warnings(reading)[:2] == [
        ("step_differs", "Analysis!D2"),
        ("step_unmatched", "Analysis!B4"),
    ]


def test_each_cause_of_a_failure_mode_gets_its_own_action():
    rating = "Failure mode | Cause | S | O | D\nLeak | Seal | 8 | 3 | 2\nLeak | Crack | 8 | 1 | 9"
    data = xlsx(Rating=rating, Plan="Failure mode | Cause | Action\nLeak | Crack | Weld")
    assert [mode.get("actions") for mode in modes(read(data))] == [None, [{"text": "Weld"}]]


def test_an_older_assessment_is_no_step():
    old = "Failure mode | Cause | S | O | D\nGuard is open | Worn | 1 | 1 | 1"
    new = "Failure mode | S | O | D\nGuard is open | 8 | 3 | 2\nRack tips | 9 | 2 | 5"
    assert "cause" not in modes(read(xlsx(Old=old, New=new)))[0]


@pytest.mark.parametrize(
    "table",
    [
        """Failure mode | Rater | S | O | D
        Leak | Ayşe | 8 | 3 | 2
             | Ben  | 7 | 4 | 1
        Rust | ayşe | 2 | 2 | 3""",
        """Timestamp | Name | Failure mode | Severity | Occurrence | Detection
        2027-01-05 10:00 | Ayşe | Leak | 1 | 1 | 1
        2027-01-05 10:01 | Ayşe | Rust | 2 | 2 | 3
        2027-01-05 10:02 | Ben  | Leak | 7 | 4 | 1
        2027-01-05 10:03 | Ayşe | Leak | 8 | 3 | 2""",
        "Timestamp | Your name | Leak [Severity] | Leak [Occurrence] | Leak [Detection]"
        " | Rust [Severity] | Rust [Occurrence] | Rust [Detection]"
        "\n2027-01-05 | Ayşe | 8 | 3 | 2 | 2 | 2 | 3\n2027-01-06 | Ben | 7 | 4 | 1",
        "Zaman damgası | Ad Soyad | Şiddet [Leak] | Şiddet [Rust] | Olasılık [Leak]"
        " | Olasılık [Rust] | Saptanabilirlik [Leak] | Saptanabilirlik [Rust]"
        "\n05.01.2027 | Ayşe | 8 | 2 | 3 | 2 | 2 | 3\n06.01.2027 | Ben | 7 | | 4 | | 1",
        "ID | Start time | Email | Name | Leak - S | Leak - O | Leak - D | Rust - S | Rust - O"
        " | Rust - D\n1 | 9:00 | anonymous | Ayşe | 8 | 3 | 2 | 2 | 2 | 3"
        "\n2 | 9:10 | anonymous | Ben | 7 | 4 | 1",
    ],
    ids=range(5),
)
def test_a_row_for_each_rater(table):
    study = read(table).checked_study()
    assert [(mode["name"], mode["ratings"]) for mode in study["failure_modes"]] == [
        ("Leak", {"Ayşe": {"S": 8, "O": 3, "D": 2}, "Ben": {"S": 7, "O": 4, "D": 1}}),
        ("Rust", {"Ayşe": {"S": 2, "O": 2, "D": 3}}),
    ]
    assert [member.name for member in parse_study(study).members] == ["Ayşe", "Ben"]


def test_a_slip_in_a_forms_export_is_named_by_its_own_cell():
    table = (
        "Timestamp | Leak: likelihood | Leak: severity\n9:00 | 4 | 5\n9:10 | 2 | 4-5\n9:20 | 1 | 1"
    )
    reading = read(table, skip_rows=[4])
    assert modes(reading)[0]["ratings"] == {"Member 1": {"O": 4, "S": 5}, "Member 2": {"O": 2}}
    assert warnings(reading) == [("unreadable", "C3")]


def test_the_assessor_of_each_row_is_no_member():
    table = """Failure mode | Assessor | S | O | D
        Guard is open | Ann | 8 | 3 | 2
        Rack tips | Ben | 9 | 2 | 5"""
    assert (ratings(read(table)), warnings(read(table))) == (PLAIN_RATINGS, [])


def test_steps_with_a_lone_letter_and_a_plan_that_has_only_ids():
    data = xlsx(
        Four="ID | S | Failure mode\nFM1 | 8 | Guard is open\nFM2 | 9 | Rack tips",
        Five="ID | Failure mode | O | D\nFM1 | Guard is open | 3 | 2\nFM2 | Rack tips | 2 | 5",
        Six="ID | Action | S | O | D\nFM2 | Anchor | 9 | 1 | 2",
    )
    assert ratings(read(data)) == PLAIN_RATINGS
    assert modes(read(data))[1]["actions"] == [
        {"text": "Anchor", "ratings_after": {"team": {"S": 9, "O": 1, "D": 2}}}
    ]


def test_the_ratings_on_a_sheet_of_measures_are_after_them():
    plan = "Fehlerart | Maßnahme | Verantwortlich | B | A | E\nLeck | Tausch | Ann | 8 | 1 | 2"
    data = xlsx(Plan=plan, Risiko="Fehlerart | B | A | E\nLeck | 8 | 3 | 2")
    assert ratings(read(data)) == [("Leck", 8, 3, 2)]
    assert modes(read(data))[0]["actions"][0]["owner_name"] == "Ann"


@pytest.mark.parametrize("first", ["Name", "Assessor | Activity"])
def test_blocks_of_ratings_are_not_a_forms_questions(first):
    header = " | ".join(
        f"{f} ({who})" for who in ("Ann", "Ben") for f in ("Likelihood", "Severity")
    )
    row = "Cem | Sawing" if "|" in first else "Sawing"
    (mode,) = modes(read(f"{first} | {header}\n{row} | 4 | 5 | 3 | 5"))
    assert (mode["name"], list(mode["ratings"])) == ("Sawing", ["Ann", "Ben"])


@pytest.mark.parametrize(
    "questions", ["How likely is it? | How severe is it?", "Likelihood (1-5) | Severity (1-5)"]
)
def test_a_form_that_is_sent_once_for_each_hazard(questions):
    table = f"""Timestamp | Email | Which hazard are you rating? | {questions}
        9:00 | a@example.org | Fall | 3 | 5
        9:01 | b@example.org | Fall | 2 | 5"""
    (mode,) = modes(read(table))
    assert (mode["name"], mode["ratings"]["b@example.org"]) == ("Fall", {"O": 2, "S": 5})
