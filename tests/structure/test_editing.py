import pytest

from apps.core import limits
from apps.core.errors import Conflict, Invalid, NotFound, TooLarge
from apps.projects.services import worksheet
from apps.projects.text_fields import shown_in_project
from apps.structure import consequences, selectors, services


def test_a_structure_is_built_from_the_top(team):
    at = (team.facilitator, team.project.pk)
    assert "prevention_controls" not in shown_in_project(team.project)
    whole = services.add(*at, "element", None, name="Line")
    last = services.add(*at, "element", whole.pk, name="Pack")
    step = services.add(*at, "element", whole.pk, number="10", name="Cut", before_id=last.pk)
    saw = services.add(*at, "element", step.pk, name="Saw", kind="machine")
    function = services.add(*at, "function", step.pk, text="Cut to length")
    services.add(*at, "failure", function.pk, name="Too short")
    tree = selectors.tree(*at)
    assert [each.label for each in tree.elements()] == ["Line", "10 Cut", "Saw", "Pack"]
    assert [(c.row.item, c.row.name) for c in tree.chains()] == [("10 Cut", "Too short")]
    assert saw.level == "work"
    assert "prevention_controls" in shown_in_project(team.project)
    with pytest.raises(Invalid, match="Only a process"):
        services.add(*at, "control_line", function.pk)


def test_what_does_not_fit_is_refused(pump, other, monkeypatch):
    before = pump.outline()
    for why, service, arguments, texts in [
        ("no elements under", services.add, ("element", pump["press"]), {"name": "x"}),
        ("has a kind", services.add, ("element", pump["line"]), {"name": "x", "kind": "person"}),
        ("blank", services.add, ("element", None), {"name": " "}),
        ("belongs to a function", services.add, ("failure", pump["push"]), {"name": "x"}),
        ("special symbols", services.update, ("function", pump["seat"]), {"symbol": "?"}),
        ("part of itself", services.move, ("element", pump["line"], pump["press"]), {}),
        ("part of itself", services.move, ("element", pump["op10"], pump["op10"]), {}),
        ("own level", services.move, ("element", pump["op10"], pump["op20"]), {}),
        ("own level", services.move, ("element", pump["op10"], None), {}),
        ("own level", services.move, ("function", pump["seat"], pump["press"]), {}),
        ("this project", services.move, ("element", pump["op10"], other["line"]), {}),
        ("this project", services.move, ("chain", pump["1"], other["leak"]), {}),
        ("this project", services.set_origin, (pump["1"], other["press"]), {}),
        ("at a work element", services.set_origin, (pump["1"], pump["op10"]), {}),
        ("another element", services.set_origin, (pump["1"], pump["press"], pump["seat"]), {}),
        ("elsewhere|else", services.move, ("chain", pump["1"], None), {"before_id": pump["4"]}),
    ]:
        with pytest.raises(Invalid, match=why):
            service(*pump.at, *arguments, **texts)
    with pytest.raises(NotFound):
        services.delete(*pump.at, "element", other["line"])
    monkeypatch.setattr(limits, "STRUCTURE_PARTS", 4)
    with pytest.raises(TooLarge):
        services.add(*pump.at, "element", None, name="One too many")
    assert pump.outline() == before


@pytest.mark.parametrize(
    ("kind", "key", "parent", "order", "item"),
    [
        ("element", "op10", "line", "41235", "OP10 Press the bearing"),
        ("function", "seat", "op20", "41235", "OP20 Seal"),
        ("failure", "shallow", "close", "34125", "OP20 Seal"),
        ("chain", "1", "leak", "23415", "OP20 Seal"),
        ("chain", "1", None, "23451", "OP10 Press the bearing"),
    ],
)
def test_a_move_takes_its_rows_along_and_can_be_undone(pump, kind, key, parent, order, item):
    before, rows = pump.outline(), {*pump.project.failure_modes.values_list("item", "work_element")}
    move = services.move(*pump.at, kind, pump[key], parent and pump[parent])
    assert ("".join(pump.column("ref")), pump.row("1").item) == (order, item)
    assert pump.row("1").ratings.count() == 1
    for _twice in range(2):
        services.undo_move(*pump.at, move.token)
    assert pump.outline() == before
    assert {*pump.project.failure_modes.values_list("item", "work_element")} == rows


def test_undoing_a_placement_gives_the_row_its_own_texts_back(pump, other):
    move = services.move(*pump.at, "chain", pump["5"], pump["leak"], before_id=pump["4"])
    assert pump.outline()[-2:] == [("OP20", "Leaks", "5"), ("OP20", "Leaks", "4")]
    with pytest.raises(Invalid):
        services.undo_move(*other.at, move.token)
    services.undo_move(*pump.at, move.token)
    row = pump.row("5")
    assert (row.failure, row.item, row.effect) == (None, "Packing", "Sent back")
    assert pump.row("4").name == "Leaks"


def test_an_undo_leaves_a_later_move_alone(pump):
    first = services.move(*pump.at, "chain", pump["1"], pump["leak"])
    services.move(*pump.at, "chain", pump["1"], pump["tilted"])
    with pytest.raises(Conflict):
        services.undo_move(*pump.at, first.token)


def test_a_delete_says_what_goes_and_its_undo_brings_back_just_that(pump):
    worksheet.delete_failure_mode(*pump.at, pump["3"])
    before = pump.outline()
    preview = consequences.of_delete(*pump.at, "element", pump["op10"])
    assert preview.sentence == (
        "These go with it: 1 element, 2 functions, 2 failure modes, 2 causes, 2 ratings, "
        "1 action, 1 control plan line."
    )
    assert services.delete(*pump.at, "element", pump["op10"]) == preview
    assert pump.column("ref") == ["4", "5"]
    assert [(kind, node.key) for kind, node in selectors.deleted(*pump.at)] == [("element", "op10")]
    services.restore(*pump.at, "element", pump["op10"])
    assert pump.outline() == before
    assert consequences.of_delete(*pump.at, "element", pump["op10"]) == preview


def test_a_chain_comes_back_only_with_both_its_failure_mode_and_its_work_element(pump):
    assert services.delete(*pump.at, "element", pump["press"]).rated_chains == 1
    services.delete(*pump.at, "failure", pump["shallow"])
    services.restore(*pump.at, "element", pump["press"])
    assert pump.column("ref") == ["3", "4", "5"]
    services.restore(*pump.at, "failure", pump["shallow"])
    assert pump.column("ref") == ["1", "2", "3", "4", "5"]


def test_characteristics_follow_their_symbol(pump):
    symbol = selectors.symbols(*pump.at).get()
    services.update_symbol(*pump.at, symbol.pk, symbol="CC")
    assert selectors.node(*pump.at, "function", pump["seat"]).symbol == "CC"
    with pytest.raises(Invalid, match="already"):
        services.add_symbol(*pump.at, "CC")
    with pytest.raises(Conflict, match="Seat the bearing"):
        services.delete_symbol(*pump.at, symbol.pk)
    services.delete(*pump.at, "function", pump["seat"])
    services.delete_symbol(*pump.at, symbol.pk)
    assert services.restore(*pump.at, "function", pump["seat"]).symbol == ""
