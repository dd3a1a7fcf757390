"""Which risk model a sheet follows, and on which levels."""

import pytest

from apps.core.errors import Invalid
from apps.exchange.scoring import score_study
from apps.exchange.studyfile.parser import parse_study
from tests.worksheets.sheets import modes, read, warnings, xlsx


def given(reading):
    return [mode.get("ratings", {}).get("team") for mode in modes(reading)]


def risks(reading):
    result = score_study(parse_study(reading.checked_study()))
    return [(mode["risk"]["score"], mode["risk"]["band"]) for mode in result["failure_modes"]]


def table(header, *rows):
    return "\n".join([header, *(f"Hazard {chr(97 + n) * 3} | {r}" for n, r in enumerate(rows))])


@pytest.mark.parametrize(
    "header",
    [
        "Hazard | Probability | Exposure | Consequence",
        "Hazard | Likelihood | Frequency | Severity",
        "Hazard | P | E | C",
        "Tehlike | Olasılık | Frekans | Şiddet",
        "Tehlike | İhtimal | Sıklık | Şiddet",
        "Tehlike | O | F | Ş",
        "Tehlike | Olasılık | F | Şiddet",
        "Gevaar | W | B | E",
        "Risico | Kans | Blootstelling | Effect",
        "Danger | Probabilité | Fréquence d'exposition | Gravité",
        "Peligro | Probabilidad | Exposición | Consecuencias",
        "Gefährdung | Wahrscheinlichkeit | Häufigkeit | Schwere",
        "Zagrożenie | P | E | S",
        "危险源 | 可能性 | 暴露频率 | 后果",
    ],
)
def test_fine_kinney_whose_values_fit_ten_points(header):
    reading = read(table(header + " | R", "3|6|7|126", "1|2|3|6", "6|10|7|420"))
    assert (reading.model.key, given(reading)[0]) == ("fine_kinney", {"O": 3, "F": 6, "S": 7})
    assert risks(reading) == [(126, "medium"), (6, "very_low"), (420, "very_high")]
    assert warnings(reading) == []


@pytest.mark.parametrize(
    "header",
    [
        "Hazard | Likelihood | Severity | Risk rating",
        "Risk | Probability | Impact | Exposure",
        "Risk description | Likelihood | Consequence | Risk exposure",
        "Hazard | L | S | R",
        "Risk | P | I | P x I",
        "Tehlike | O | Ş | R",
        "Tehlike | O | Ş | T",
        "Danger | Fréquence | Gravité | Criticité",
        "Gevaar | Kans | Effect | Risicoscore",
        "Beschreibung | Pi | Si | R",
        "Perigo | Probabilidade | Consequência | Nível de risco",
    ],
)
def test_a_matrix_is_ranked_from_its_first_ratings(header):
    _name, first, second, _score = header.split(" | ")
    after = f"Action | {first} (SD) | {second} (SD)"
    reading = read(table(f"{header} | {after}", "2|5|10|Guard|1|5", "4|2|8|Mat|2|2", "3|3|9"))
    assert reading.model.key == "matrix"
    assert given(reading) == [{"O": 2, "S": 5}, {"O": 4, "S": 2}, {"O": 3, "S": 3}]
    assert modes(reading)[0]["actions"][0]["ratings_after"] == {"team": {"O": 1, "S": 5}}


@pytest.mark.parametrize("mark", ["{} (ÖS)", "Residual {}", "Final {}", "Target {}", "{}'", "{} 2"])
def test_marks_of_ratings_after_the_action(mark):
    after = " | ".join(map(mark.format, ("Likelihood", "Severity")))
    reading = read(table(f"Hazard | Likelihood | Severity | {after}", "4|5|1|5", "3|2|1|1"))
    assert risks(reading) == [(20, "high"), (6, "low")]


def test_residual_ratings_do_not_stand_in_for_columns_that_are_not_understood():
    sheet = table("Hazard | Aa | Bb | Residual likelihood | Residual severity", "4|5|1|5")
    with pytest.raises(Invalid, match=r"seem to be after the action.*B “Aa”, C “Bb”"):
        modes(read(sheet))
    assert risks(read(sheet, columns={"B": "O", "C": "S"})) == [(20, "high")]


@pytest.mark.parametrize(
    ("header", "rows", "model"),
    [
        ("Tehlike", ("4|5|8", "7|4|9", "2|8|5"), "hybrid"),
        ("Tehlike", ("4|0,5|8",), "fine_kinney"),
        ("Tehlike", ("3|6|15",), "fine_kinney"),
        ("Hata türü", ("3|6|7",), "hybrid"),
        ("Fine-Kinney yöntemi\nTehlike", ("4|5|8",), "fine_kinney"),
    ],
)
def test_letters_that_two_models_share_are_told_by_values_and_titles(header, rows, model):
    assert (
        read(table(f"{header} | O | F | Ş", *rows))
        .checked_study()["settings"]
        .get("risk_model", "hybrid")
        == model
    )


def test_where_two_readings_remain_it_asks():
    sheet = table("Tehlike | O | F | Ş | R", "3|6|7|126", "3|2|4|24")
    with pytest.raises(Invalid, match=r"more than one risk model.*hybrid.*fine_kinney"):
        modes(read(sheet))
    assert given(read(sheet, risk_model="fine_kinney"))[0] == {"O": 3, "F": 6, "S": 7}
    assert given(read(sheet, risk_model="classic"))[0] == {"O": 3, "D": 6, "S": 7}
    assert given(read(sheet, columns={"C": "F"}))[0] == {"O": 3, "F": 6, "S": 7}


@pytest.mark.parametrize(
    "sheet",
    [
        table("Hazard | Severity | Occurrence | Xyz | RPN", "8|3|2|48", "9|2|5|90"),
        table("Hazard | Severity | Occurrence | Xyz", "8|3|2", "9|2|5"),
    ],
)
def test_a_column_is_no_factor_only_because_the_product_fits(sheet):
    with pytest.raises(Invalid, match="third factor may stand in D “Xyz”"):
        modes(read(sheet))
    assert given(read(sheet, columns={"D": "D"}))[0] == {"S": 8, "O": 3, "D": 2}
    assert given(read(sheet, risk_model="matrix"))[0] == {"S": 8, "O": 3}


def test_a_refusal_lists_the_headers_and_calls_no_column_missing():
    reading = read(table("Hazard | Severity | Xyz | Detection | RPN", "8|3|2|48", "9|2|5|90"))
    assert [str(problem) for problem in reading.problems] == [
        "No header was understood as occurrence. Say which column holds it. The headers are: "
        "A “Hazard”, B “Severity”, C “Xyz”, D “Detection”, E “RPN”."
    ]


def test_indexes_that_add_up_to_the_probability_are_no_factors():
    header = "Peligro | A | B | C | D Exposición | Probabilidad (A+B+C+D) | Severidad"
    assert given(read(table(header, "2|3|3|3|11|3", "1|2|2|3|8|1"))) == [
        {"O": 11, "S": 3},
        {"O": 8, "S": 1},
    ]


def test_an_fmea_that_works_out_only_its_criticality_keeps_its_detection():
    reading = read(table("Failure mode | S | O | Criticality | D", "8|3|24|2", "9|2|18|5"))
    assert given(reading)[0] == {"S": 8, "O": 3, "D": 2}


@pytest.mark.parametrize(
    ("header", "rows", "levels"),
    [
        ("Likelihood | Severity", ("3|3", "1|2"), ((1, 2, 3), (1, 2, 3))),
        ("Likelihood (1-5) | Severity (1-5)", ("3|3", "1|2"), ((1, 2, 3, 4, 5),) * 2),
        ("Likelihood | Severity", ("4|4", "1|2") * 4, ((1, 2, 3, 4),) * 2),
        ("Likelihood | Severity", ("5|2", "3|4", "2|55", "1|1"), ((1, 2, 3, 4, 5),) * 2),
        ("Probability | Impact", ("0,1|5", "0,5|2"), ((0.1, 0.5), (1, 2, 3, 4, 5))),
        (
            "Likelihood (1-3) | Severity:¶10 - Death¶3 - Injury¶0.5 - No harm",
            ("3|0.5", "1|3"),
            ((1, 2, 3), (0.5, 3, 10)),
        ),
    ],
)
def test_a_matrix_takes_the_levels_that_the_sheet_uses(header, rows, levels):
    reading = read(table(f"Hazard | {header}", *rows))
    assert (reading.scale.levels["O"], reading.scale.levels["S"]) == levels
    assert len(risks(reading)) == len(rows)


def test_a_small_matrix_says_so_and_can_be_given_five_levels():
    sheet = table("Hazard | Likelihood | Severity", "3|3", "1|2")
    assert (risks(read(sheet))[0], warnings(read(sheet))[0]) == (
        (9, "very_high"),
        ("own_levels", ""),
    )
    assert risks(read(sheet, scale="five_point"))[0] == (9, "medium")


def test_fine_kinney_gains_the_sheets_own_values():
    reading = read(table("Tehlike | Olasılık | Frekans | Şiddet", "4|0,5|30", "0,2 - Az|10|100"))
    assert risks(reading) == [(60, "low"), (200, "high")]
    assert reading.scale.levels["S"] == (1, 3, 7, 15, 30, 40, 100)


@pytest.mark.parametrize(
    ("header", "rows", "scores"),
    [
        ("Likelihood | Consequence", ("Almost Certain|Severe", "Possible|Minor"), [25, 6]),
        ("Likelihood | Impact", ("High|High", "Low|Medium"), [9, 2]),
        ("Likelihood | Impact", ("H|H", "L|M"), [9, 2]),
        ("Likelihood | Impact", ("Very high|High", "Low|Medium"), [20, 6]),
        ("Likelihood | Severity", ("High|Catastrophic", "Low|Minor"), [20, 4]),
        ("Olasılık | Şiddet", ("Çok yüksek|Ciddi", "Küçük|Hafif"), [20, 4]),
        ("Kans | Ernst", ("Hoog|Hoog", "Laag|Gemiddeld"), [9, 2]),
        ("Probability | Exposure | Consequence", ("Quite possible|Daily|Disaster",), [1440]),
    ],
)
def test_ratings_in_words(header, rows, scores):
    reading = read(table(f"Hazard | {header}", *rows))
    assert [score for score, _band in risks(reading)] == scores
    assert ("words", "") in warnings(reading)


def test_the_files_legend_says_what_its_words_mean():
    legend = "Likelihood | | Severity\n1 | Hardly | 1 | Scratch\n2 | Likely | 2 | Break"
    legend += "\n3 | Sure | 3 | Grim"
    data = xlsx(
        Risks=table("Hazard | Likelihood | Severity", "Likely|Grim", "Sure|Scratch"), Key=legend
    )
    assert given(read(data)) == [{"O": 2, "S": 3}, {"O": 3, "S": 1}]


def test_words_that_are_not_known_are_asked_for():
    sheet = table("Hazard | Likelihood | Severity", "Hardly|Grim", "Sure|Scratch")
    with pytest.raises(Invalid, match=r"stands for: Hardly, Sure.*stands for: Grim, Scratch"):
        modes(read(sheet))
    words = {"O:hardly": 1, "O:sure": 5, "grim": 5, "scratch": 2}
    assert risks(read(sheet, words=words)) == [(5, "low"), (10, "medium")]


def test_texts_find_their_fields_when_the_ratings_are_not_understood():
    sheet = """Hazard type | Hazard | Hazard risk | Hazard | Measures | Risk | Further measures
        Physical | Door opens | Burn | severe | Interlock | low | Train"""
    with pytest.raises(Invalid, match=r"severe, low\. Say what the words mean"):
        modes(read(sheet))
    (mode,) = modes(read(sheet, unrated=True))
    texts = [mode[key] for key in ("item", "name", "effect", "controls")]
    assert (texts, mode["actions"]) == (
        ["Physical", "Door opens", "Burn", "Interlock"],
        [{"text": "Train"}],
    )


KINNEY = "Tehlike | Olasılık | Frekans | Şiddet"


def test_the_score_is_checked_in_whichever_band_column_it_stands():
    rows = ("1|1|7|7||", "3|3|7||63|", "6|6|7|||252", "1|2|3|6||", "3|6|3||54|", "3|6|15|||275")
    reading = read(
        table(f"{KINNEY} | Az | Orta | Çok", *rows, "6|6|7|||252", "10|6|7|||420", "10|3|7|||210")
    )
    assert ("rpn_differs", "G7") in warnings(reading)
    assert "notes" not in modes(reading)[0]


@pytest.mark.parametrize("names", [("Olası risk", "Önemli risk"), ("Sarı", "Turuncu")])
def test_the_other_boundary_rule_is_offered_where_the_classes_follow_it(names):
    low, medium = names
    rows = (f"3|3|7|63|{low}", f"3|6|7|126|{medium}", f"10|1|7|70|{low}", f"3|6|3|54|{low}")
    sheet = table(f"{KINNEY} | Risk skoru | Risk seviyesi", *rows)
    assert warnings(read(sheet)) == [("other_boundary", ""), ("class_differs", "F4")]
    reading = read(sheet, on_boundary="lower")
    assert (risks(reading)[2], warnings(reading)) == ((70, "low"), [])


def test_action_priority_is_proposed_and_checked():
    sheet = table("Failure mode | S | O | D | AP", "9|8|5|H", "2|2|2|H")
    reading = read(sheet)
    assert (reading.model.key, reading.study["version"]) == ("hybrid", 1)
    assert [offer.value for offer in reading.notes.offers] == ["action_priority"]
    assert warnings(reading) == [("class_differs", "E3")]
    assert risks(read(sheet, risk_model="action_priority")) == [("H", "high"), ("L", "low")]


def test_a_total_does_not_hide_the_model():
    sheet = table("Tehlike | O | F | Ş", "3|6|7", "1|2|3", "6|10|7") + "\nToplam | 10 | 18 | 17"
    assert [score for score, _band in risks(read(sheet))] == [126, 6, 420]


def test_a_row_of_low_medium_and_high_is_no_header():
    header = "Hazard | Before | | | After | |\n"
    header += " | Severity | Likelihood | Risk | Severity | Likelihood | Risk"
    assert given(read(table(header, "H|M|H|H|L|M", "L|H|M|L|L|L"))) == [
        {"S": 3, "O": 2},
        {"S": 1, "O": 3},
    ]


def test_how_often_a_task_is_done_may_be_no_factor():
    header = "Hazard | Frequency | Likelihood | Severity"
    assert read(table(header + " | Risk", "Daily|2|5|10", "Weekly|4|2|8")).model.key == "matrix"
    with pytest.raises(Invalid, match="more than one risk model"):
        modes(read(table(header, "Daily|2|5", "Weekly|4|2")))


@pytest.mark.parametrize("after", ["Residual likelihood | Residual severity", "L' | S'"])
def test_ratings_after_the_action_may_stand_first(after):
    first = "L | S" if "'" in after else "Likelihood | Severity"
    assert given(read(table(f"Hazard | {after} | {first}", "1|2|4|5"))) == [{"O": 4, "S": 5}]


def test_a_legends_number_that_no_level_can_have_is_not_taken():
    data = xlsx(
        Risks=table("Hazard | Likelihood | Severity", "Hardly|5", "Sure|2"),
        Key="0.0001 | Hardly\n0.5 | Sure",
    )
    reading = read(data)
    assert 0.0001 not in reading.scale.levels["O"]
    assert "Hardly" in str(reading.problems[0])


@pytest.mark.parametrize("skip_rows", [[], [4, 5]])
def test_the_ratings_beside_a_word_do_not_explain_it(skip_rows):
    sheet = table("Hazard | Likelihood | Severity", *("Hardly|5", "Sure|2") * 2)
    with pytest.raises(Invalid, match="stands for: Hardly, Sure"):
        modes(read(xlsx(Press=sheet, Store=sheet), skip_rows=skip_rows))
