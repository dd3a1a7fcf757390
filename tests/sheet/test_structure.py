"""The sheet's cells that place a row in the structure. Row 0 is a chain, and row 4 is not."""

from types import SimpleNamespace

import pytest

from apps.exchange.services import import_study
from tests.factories import make_member, make_user
from tests.sheet.test_sheet import Sheet
from tests.structured_study import structured_study

FUNCTION, SYMBOL, WORK = "structure.function", "structure.symbol", "structure.work_element"


@pytest.fixture
def team(db):
    user = make_user()
    return SimpleNamespace(user=user, project=import_study(user, structured_study()))


@pytest.fixture
def sheet(team, client_of):
    return Sheet(client_of(team.user), team)


def column(sheet, field):
    return [row["values"][field] for row in sheet.read()["rows"]]


def test_a_function_is_shared_and_a_work_element_is_not(sheet, team):
    sheet.type({FUNCTION: "Seat it", SYMBOL: "", WORK: "Setter"})
    sheet.type({WORK: "press"}, row=1)
    assert column(sheet, FUNCTION) == ["Seat it"] * 3 + ["Close the housing", ""]
    assert column(sheet, WORK) == ["Setter", "Press", "", "", ""]
    assert team.project.elements.filter(level="work").count() == 2
    assert sheet.type({FUNCTION: "Mine"}, row=2)["theirs"] == "Seat it"


def test_a_function_places_a_flat_row_with_its_texts(sheet):
    assert sheet.type({SYMBOL: "◆"}, row=4)["errors"][0]["field"] == f"rows[0].{SYMBOL}"
    row = sheet.type({FUNCTION: "Label the box", SYMBOL: "◆"}, row=4)
    texts = [row["values"][name] for name in ("item", "name", "effect", SYMBOL)]
    assert row["owners"]
    assert texts == ["Packing", "Wrong label", "Sent back", "◆"]


def test_a_member_cannot_reword_the_structure(team, client_of):
    sheet = Sheet(client_of(make_member(team.project, make_user()).user), team)
    assert sheet.type({FUNCTION: "Mine"})["code"] == "forbidden"
    assert sheet.type({WORK: "Mine"})["code"] == "forbidden"


def test_an_agreed_severity_is_typed_once_for_all_causes(sheet):
    sheet.type({"rating.S": "10", "rating.O": "4", "rating.D": "3"})
    rows = sheet.read()["rows"]
    assert [row["values"]["rating.S"] for row in rows] == ["10", "10", "", "", ""]
    marked = ["Agreed severity: 10" in str(row["score"]["badges"]) for row in rows]
    assert marked == [False, True, False, False, False]
