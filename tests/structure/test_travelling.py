import pytest

from apps.core.errors import Invalid
from apps.exchange.selectors import export_study
from apps.exchange.services import copy_project
from apps.exchange.studyfile.parser import parse_study
from apps.structure import services, tree
from tests.structured_study import structured_study


def drawn(grown):
    return [
        [(each.key, each.label, each.kind) for each in grown.elements()],
        [(each.key, each.symbol, len(each.control_lines)) for each in grown.functions()],
        [
            (c.failure.effects, c.row.ref, c.work_function and c.work_function.key)
            for c in grown.chains()
        ],
        [chain.row.ref for chain in grown.unplaced],
        grown.symbols,
    ]


def test_a_project_its_file_and_its_copy_give_the_same_tree(pump, django_assert_num_queries):
    services.move(*pump.at, "element", pump["op10"], pump["line"])
    services.delete(*pump.at, "function", pump["push"])
    services.delete(*pump.at, "failure", pump["tilted"])
    with django_assert_num_queries(6):
        own = drawn(tree.of_project(pump.project))
    effects = ["Noise", "The shaft seizes"]
    assert own[2] == [(["Oil is lost"], "4", None), (effects, "1", None), (effects, "2", None)]
    study = export_study(*pump.at)
    assert study["version"] == 2
    assert drawn(tree.of_study(parse_study(study))) == own
    copy = copy_project(*pump.at, "Copy")
    assert drawn(tree.of_project(copy)) == own
    assert export_study(pump.user, copy.pk)["structure"] == study["structure"]


@pytest.mark.parametrize(
    ("part", "index", "key", "value"),
    [
        ("elements", 0, "parent", "press"),
        ("elements", 1, "parent", "op10"),
        ("elements", 1, "parent", "nowhere"),
        ("elements", 2, "id", "op10"),
        ("elements", 1, "kind", "person"),
        ("functions", 0, "element", "seat"),
        ("functions", 0, "symbol", "?"),
        ("failures", 0, "function", "push"),
        ("control_plan", 0, "function", "op10"),
        ("failure_modes", 0, "failure", "seat"),
        ("failure_modes", 1, "name", "Something else"),
        ("failure_modes", 1, "item", "OP20 Seal"),
        ("failure_modes", 0, "work_element", "op10"),
        ("failure_modes", 0, "work_function", "seat"),
    ],
)
def test_a_fault_in_a_files_structure_is_named_by_its_place(part, index, key, value):
    study = structured_study()
    (study | study["structure"])[part][index][key] = value
    with pytest.raises(Invalid) as refusal:
        parse_study(study)
    assert refusal.value.place.removeprefix("structure.") == f"{part}[{index}].{key}"
