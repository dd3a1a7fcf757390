import numpy as np
import pytest

from apps.results.comparison.ranks import FULL_RANKINGS, get_comparison
from apps.results.comparison.words import comparison_sentences
from tests import factories
from tests.sensitivity.studies import imported, rated, refs

pytestmark = pytest.mark.django_db


def compared(people):
    return get_comparison(people.facilitator, people.project.pk)


def test_the_yarn_mill_in_words(mill):
    assert comparison_sentences(compared(mill))[:4] == [
        "6 failure modes are in the top 10 of every method: 15, 11, 46, 8, 18, 49.",
        "The methods differ on first place. It goes to one of these: 15, 46.",
        "“Grey, equal weights” departs furthest from RPN3, with a correlation of 0.87.",
        "45 (Safety chain and sensor can be defeated) has rank 10 by “PROMETHEE”, "
        "but rank 36 by “Grey, equal weights”.",
    ]


def test_a_correlation_is_pearsons_on_average_ranks(mill):
    comparison = compared(mill)

    def averaged(key):
        ranks = [row["ranks"][key] for row in comparison["failure_modes"]]
        return [rank + (ranks.count(rank) - 1) / 2 for rank in ranks]

    assert comparison["methods"] == [*FULL_RANKINGS, "action_priority"]
    for a, others in comparison["correlations"].items():
        for b, rho in others.items():
            assert rho == pytest.approx(np.corrcoef(averaged(a), averaged(b))[0, 1])


def test_mean_best_and_worst_are_over_the_full_rankings(mill):
    first = compared(mill)["failure_modes"][0]

    assert (first["ref"], first["best"], first["worst"]) == ("15", 1, 2)
    assert first["mean"] == pytest.approx(15 / 8)


def test_ahp_rpn_joins_once_a_shortlist_is_compared():
    assert "ahp_rpn" in compared(imported(factories.case("shoe-soles")))["methods"]


def test_methods_that_agree_say_so_and_the_unrated_come_last():
    comparison = compared(rated([None], [(2, 2, 2)], [(9, 9, 9)]))

    assert refs(comparison["failure_modes"]) == ["3", "2", "1"]
    assert comparison["failure_modes"][-1]["mean"] is None
    assert comparison_sentences(comparison) == [
        "Every method puts 3 (Hazard 3) first.",
        "Every method gives much the same order as RPN3. The least alike is “RPN1”, "
        "with a correlation of 1.00.",
    ]


def test_a_high_action_priority_that_rpn3_lets_wait_is_named():
    sentences = comparison_sentences(compared(rated([(10, 10, 10)], [(6, 9, 1)])))

    assert (
        sentences[-1] == "1 failure mode has a high action priority, though RPN3 lets it wait: 2."
    )


@pytest.mark.parametrize(
    ("rows", "sentences"),
    [
        ([[None]], []),
        ([[(5, 5, 5)]], ["Only one failure mode is rated, so there are no orders to compare."]),
        ([[(9, 9, 9)]] * 2, ["Under every method these share first place: 1, 2."]),
    ],
)
def test_with_little_to_compare(rows, sentences):
    assert comparison_sentences(compared(rated(*rows))) == sentences
