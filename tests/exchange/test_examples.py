import csv

import pytest

from apps.exchange.example_studies import EXAMPLES, load_examples
from apps.exchange.scoring import score_study
from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.exchange.studyfile.parser import parse_study
from apps.projects.access import visible_projects
from apps.projects.models import Project
from tests.factories import ROOT, case, make_user


def holds(whole, part):
    """Everything in `part` stands in `whole`, in the same order and with the same types."""
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part and type(whole) is type(part)


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_exports_as_it_came(db, name):
    user = make_user()
    exported = export_study(user, import_study(user, case(name)).pk)
    assert holds(exported, case(name))
    assert exported["members"] == case(name)["members"]
    assert set(exported) - set(case(name)) <= {"stage", "experts"}


def test_the_yarn_mill_scores_without_a_database():
    rows = score_study(parse_study(case("yarn-mill")))["failure_modes"]
    with (ROOT / "tests/cases/yarn-mill.expected.csv").open(encoding="utf-8") as file:
        expected = list(csv.DictReader(file))
    for key in ("rpn1", "rpn2", "rpn3"):
        scores = [row["scores"][key] for row in rows]
        assert scores == pytest.approx([float(row[key]) for row in expected], abs=1e-6)


def test_examples_load_once_and_go_to_the_first_superuser_who_signs_in(client_of):
    assert len(load_examples()) == 5
    assert load_examples() == []
    worker, first, second = make_user(), *(make_user(is_superuser=True) for _ in range(2))
    for user in (worker, first, second, first):
        client_of(user)
    assert [visible_projects(user).count() for user in (worker, first, second)] == [0, 5, 0]
    assert Project.objects.first().example == "yarn-mill"


def test_a_superuser_who_is_there_already_gets_the_examples_at_once(db):
    administrator = make_user(is_superuser=True)
    load_examples()
    assert visible_projects(administrator).count() == 5
