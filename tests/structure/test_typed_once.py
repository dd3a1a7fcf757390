import pytest

from apps.actions.services import duplicate_failure_mode, duplicate_item
from apps.core.errors import Conflict, Forbidden, Invalid
from apps.core.models import Change
from apps.projects.services import worksheet
from apps.projects.signals import chains_joined
from apps.structure import services, tree
from tests.factories import make_member, make_user


def test_a_change_to_one_chain_reaches_its_siblings_and_their_history(pump):
    worksheet.update_failure_mode(*pump.at, pump["1"], name="Short", effect="Noise", cause="Wear")
    assert pump.column("name") == ["Short", "Short", "Tilted", "Leaks", "Wrong label"]
    assert (pump.row("2").effect, pump.row("2").cause) == ("Noise", "Chips in the bore")
    assert pump.outline()[0] == ("OP10", "Short", "1")
    entry = Change.objects.get(failure_mode_id=pump["2"])
    assert (entry.before["name"], entry.after["name"]) == ("Too shallow", "Short")


def test_a_batch_that_repeats_the_old_text_in_a_sibling_keeps_the_new(pump):
    changes = [
        worksheet.RowChange(pump["1"], {"name": "Short"}),
        worksheet.RowChange(pump["2"], {"name": "Too shallow", "cause": "Dirt"}),
    ]
    rows = worksheet.update_failure_modes(*pump.at, changes)
    assert [row.name for row in rows] == pump.column("name")[:2] == ["Short", "Short"]


@pytest.mark.parametrize(
    ("item", "number", "name"),
    [("OP10 Fit", "OP10", "Fit"), ("OP15 Fit", "OP15", "Fit"), ("Fit it", "", "Fit it")],
)
def test_a_chains_item_renames_its_element(pump, item, number, name):
    worksheet.update_failure_mode(*pump.at, pump["3"], item=item)
    assert pump.column("item")[:4] == [item, item, item, "OP20 Seal"]
    assert pump.project.elements.values_list("number", "name").get(key="op10") == (number, name)


@pytest.mark.parametrize("item", ["", "OP20 Seal"])
def test_a_chain_cannot_leave_its_element_by_its_item(pump, item):
    with pytest.raises(Invalid) as refusal:
        worksheet.update_failure_mode(*pump.at, pump["3"], item=item)
    assert (refusal.value.place, pump.row("3").item) == ("item", "OP10 Press the bearing")


def test_rewording_the_structure_reaches_the_rows(pump):
    services.update(*pump.at, "element", pump["op20"], number="OP30")
    services.update(*pump.at, "failure", pump["leak"], effect="A puddle")
    assert (pump.row("4").item, pump.row("4").effect) == ("OP30 Seal", "A puddle")
    with pytest.raises(Conflict, match="A puddle"):
        services.update(*pump.at, "failure", pump["leak"], effect="x", expected={"effect": "Oil"})


def test_a_member_adds_a_cause_but_does_not_reword_what_others_share(pump):
    at = (make_member(pump.project, make_user()).user, pump.project.pk)
    chain = services.add_chain(*at, pump["shallow"], cause="Cold part", key="k")
    assert services.add_chain(*at, pump["shallow"], cause="Cold part", key="k") == chain
    assert pump.column("ref") == ["1", "2", "6", "3", "4", "5"]
    assert (chain.item, chain.effect) == ("OP10 Press the bearing", "Noise\nThe shaft seizes")
    with pytest.raises(Forbidden):
        worksheet.update_failure_mode(*at, chain.pk, name="Mine")
    with pytest.raises(Forbidden):
        services.delete(*at, "failure", pump["shallow"])


def test_a_restored_chain_catches_up(pump):
    worksheet.delete_failure_mode(*pump.at, pump["2"])
    worksheet.update_failure_mode(*pump.at, pump["1"], name="Short")
    services.delete(*pump.at, "element", pump["line"])
    worksheet.restore_failure_mode(*pump.at, pump["2"])
    assert pump.outline() == [("OP10", "Short", "2")]


def test_a_duplicate_is_another_cause(pump):
    copy = duplicate_failure_mode(*pump.at, pump["1"])
    assert (copy.failure_id, copy.work_function_id) == (pump["shallow"], pump["push"])
    assert copy.actions.get().kind == "prevention"


def test_a_duplicated_item_has_a_structure_of_its_own(pump):
    duplicate_item(*pump.at, pump["1"], item="OP15 Second bearing")
    first, copy, _last = tree.of_project(pump.project).wholes[0].children
    [function] = copy.functions
    assert (copy.number, function.symbol, len(function.control_lines)) == ("OP15", "◆", 1)
    assert [len(failure.chains) for failure in function.failures] == [2, 1]
    chain = function.failures[0].chains[0]
    assert (chain.row.item, chain.work_element.parent) == ("OP15 Second bearing", copy)
    assert first.label == "OP10 Press the bearing"


def test_every_way_of_joining_a_failure_mode_is_announced(pump):
    heard = []

    def listen(chains, **_signal):
        heard.append([chain.ref for chain in chains])

    chains_joined.connect(listen)
    services.add_chain(*pump.at, pump["leak"])
    services.move(*pump.at, "chain", pump["5"], pump["leak"])
    services.delete(*pump.at, "failure", pump["shallow"])
    services.restore(*pump.at, "failure", pump["shallow"])
    chains_joined.disconnect(listen)
    assert heard == [["6"], ["5"], ["1", "2"]]
