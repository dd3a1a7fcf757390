import pytest

from apps.exchange.scoring import score_study
from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.exchange.studyfile.parser import parse_study
from tests.factories import case, make_user


def respelled(name, level, term):
    study = case(name)
    for member in study["members"]:
        member["factor_comparisons"] = [[a, b, term(t)] for a, b, t in member["factor_comparisons"]]
    for mode in study["failure_modes"]:
        for rating in mode["ratings"].values():
            rating.update({factor: level(given) for factor, given in rating.items()})
    return study


@pytest.mark.parametrize(
    ("name", "level", "term"),
    [
        ("assembly-line", str.lower, str.upper),
        ("assembly-line", str.title, str.title),
        ("shoe-soles", float, float),
        ("shoe-soles", str, int),
    ],
)
def test_another_spelling_of_a_level_or_term_means_the_same(db, name, level, term):
    study = respelled(name, level, term)
    assert score_study(parse_study(study)) == score_study(parse_study(case(name)))

    user = make_user()
    assert export_study(user, import_study(user, study).pk) == export_study(
        user, import_study(user, case(name)).pk
    )
