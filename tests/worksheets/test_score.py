"""`fmea score`. None of these tests may touch the database."""

import csv
import json
import os
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from tests import factories
from tests.worksheets.sheets import PLAIN, text_file, xlsx

SAMPLES = Path(os.environ.get("FMEA_SAMPLE_WORKSHEETS", ""))


@pytest.fixture
def score(tmp_path, capsys):
    def score(data, *options):
        (path := tmp_path / "file").write_bytes(data)
        call_command("score", str(path), *options)
        return capsys.readouterr()

    return score


def classic(output):
    return [mode["scores"]["classic"] for mode in json.loads(output.out)["failure_modes"]]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_study_file(score, encoding):
    output = score(json.dumps(factories.case("yarn-mill")).encode(encoding), "--json")
    mode = json.loads(output.out)["failure_modes"][45]
    assert (mode["ref"], mode["ranks"]["rpn1"]) == ("46", 1)
    assert mode["scores"]["rpn3"] == pytest.approx(0.4839, abs=5e-5)
    assert "inconsistent" in output.err


def test_the_table_is_in_the_order_of_work_and_has_every_method(score):
    header, *rows = score(json.dumps(factories.case("yarn-mill")).encode()).out.splitlines()
    assert [row.split()[1] for row in rows[:3]] == ["15", "11", "46"]
    assert {"rpn3", "classic", "fuzzy_topsis", "promethee", "action_priority"} < {*header.split()}


def test_a_worksheet_says_how_it_was_read(score):
    data = xlsx(Main=PLAIN, Old="Failure mode | S | O | D\nHose bursts | 4 | 7 | 6")
    output = score(data, "--json")
    assert classic(output) == [48, 90]
    assert "Read sheet “Main”" in output.err
    assert "“Old” has rated rows too" in json.loads(output.out)["warnings"][0]
    assert classic(score(data, "--json", "--sheet", "Old")) == [168]


def test_each_guess_can_be_overruled(score):
    data = text_file("[Draft]\nx | a | b | c\nLeak | 1 | 3 | 2\nSum | 1 | 1 | 1\nRust | 2 | 2 | 2")
    options = "--header-rows 2 --column A=name --column B=S --column C=O --column D=D"
    options += " --scale five_point --reverse S --skip-rows 5 --keep-rows 4 --json"
    assert classic(score(data, *options.split())) == [30, 5]


def test_a_study_file_is_scored_under_another_model_of_its_factors(score):
    data = json.dumps(factories.case("yarn-mill")).encode()
    result = json.loads(score(data, "--json", "--model", "classic").out)
    assert result["risk_model"] == "classic"
    assert all(
        mode["risk"]["score"] == mode["scores"]["classic"] for mode in result["failure_modes"]
    )
    with pytest.raises(CommandError, match="They fit: hybrid, classic, action_priority"):
        score(data, "--model", "matrix")


def test_the_options_for_other_kinds_of_sheet(score):
    sheet = "Tehlike | O | F | Ş\nKesik | 10 | Hep | 7"
    options = "--model fine_kinney --all-sheets --on-boundary lower --column C=F --word F:hep=1"
    output = score(xlsx(Press=sheet, Store=sheet), "--json", *options.split())
    risks = [mode["risk"] for mode in json.loads(output.out)["failure_modes"]]
    assert [(risk["score"], risk["band"]) for risk in risks] == [(70, "low")] * 2
    assert "Risk model: Fine-Kinney" in output.err


def test_a_files_text_cannot_steer_the_terminal(score):
    study = factories.case("radiator")
    study["failure_modes"][0]["name"] = "\x1b[2JLeak"
    assert "\x1b" not in score(json.dumps(study).encode()).out


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (b'{"format": "fmea-study", ', [], "not valid JSON"),
        (b"[]", [], "not a study file"),
        (b'{"format": "fmea-study"}', ["--unrated"], "options are for worksheets"),
        (text_file("Failure mode|Severity|Occurrence\nLeak|8|3"), [], "detection.*--unrated"),
        (xlsx(PLAIN), ["--sheet", "Other"], "The sheets are: Sheet1"),
        (text_file(PLAIN), ["--reverse", "X"], "reversed_factors"),
    ],
    ids=range(6),
)
def test_bad_input_gets_one_message_and_nothing_else(score, capsys, data, options, message):
    with pytest.raises(CommandError, match=message):
        score(data, *options)
    assert capsys.readouterr() == ("", "")


def test_json_that_is_broken_at_its_start_is_known_by_its_name(tmp_path):
    (path := tmp_path / "study.json").write_text("// a comment\n{}")
    with pytest.raises(CommandError, match="line 1, column 1"):
        call_command("score", str(path))


def test_a_missing_file():
    with pytest.raises(CommandError, match="No such file"):
        call_command("score", "missing.xlsx")


@pytest.mark.skipif(not SAMPLES.name, reason="FMEA_SAMPLE_WORKSHEETS names no folder")
def test_the_sample_worksheets_give_their_totals(score):
    for sample in csv.DictReader((SAMPLES / "expected.csv").read_text("utf-8").splitlines()):
        data, options = (
            (SAMPLES / sample["file"]).read_bytes(),
            ["--json", "--sheet", sample["sheet"]],
        )
        if not sample["rated_rows"]:
            with pytest.raises(CommandError, match=r"past the scale|are letters"):
                score(data, *options)
            continue
        rated = list(filter(None, classic(score(data, *options))))
        expected = int(sample["rated_rows"]), float(sample["sum_of_classic_rpn"])
        assert (len(rated), round(sum(rated), 1)) == expected, sample["file"]


@pytest.mark.skipif(not SAMPLES.name, reason="FMEA_SAMPLE_WORKSHEETS names no folder")
def test_the_samples_in_its_subfolders_give_their_models_and_totals(score):
    for listing in SAMPLES.glob("*/expected.csv"):
        for sample in csv.DictReader(listing.read_text("utf-8").splitlines()):
            data = (listing.parent / sample["file"]).read_bytes()
            result = json.loads(score(data, "--json", *sample["flags"].split()).out)
            rows = result["failure_modes"]
            rated = [
                row["scores"]["classic"] or row["risk"]["score"]
                for row in rows
                if row["risk"]["rank"]
            ]
            assert (len(rated), round(sum(rated), 1), rows[0]["name"]) == (
                int(sample["rated_rows"]),
                float(sample["sum_of_products"]),
                sample["first_name"],
            )
            if rated:
                assert result["risk_model"] == sample["kind"].replace("sod", "hybrid")
