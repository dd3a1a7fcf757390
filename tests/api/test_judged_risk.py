"""A client can ask for ratings and show a band under each risk model."""

import pytest

from apps.exchange.services import import_study
from tests import factories
from tests.api.tools import Caller
from tests.results.studies import small_study


@pytest.mark.parametrize(
    ("key", "rating", "score", "band", "priority"),
    [
        ("hybrid", (10, 10, 1), pytest.approx(0.679, abs=5e-4), "planned", "planned"),
        ("classic", (8, 7, 1), 56, "planned", "planned"),
        ("action_priority", (8, 7, 1), "H", "high", "act_now"),
        ("fine_kinney", (0.5, 6, 40), 120, "medium", "planned"),
        ("matrix", (3, 5), 15, "high", "act_now"),
    ],
)
def test_the_risk_today_and_its_definitions(db, key, rating, score, band, priority):
    user = factories.make_user()
    api = Caller(user, project_id=import_study(user, small_study(key, [rating], [])).pk)
    is_overlooked = key in ("hybrid", "classic")

    result = api.get_results()
    row = result["failure_modes"][0]
    assert (result["risk_model"], row["overlooked"]) == (key, is_overlooked)
    assert row["risk"] == {"score": score, "rank": 1, "band": band}
    assert result["counts"]["bands_today"][band] == 1
    assert [each["ref"] for each in api.list_ranking(band=band)["results"]] == ["1"]
    assert [each["ref"] for each in api.list_ranking(ordering="-today")["results"]] == ["1", "2"]
    assert bool(api.get_working(failure_mode_id=row["id"])["second_opinion"]) == is_overlooked

    rated, unrated = api.list_action_plan()["results"]
    assert rated["today"] == {"score": score, "band": band, "priority": priority}
    assert rated["needs_decision"]
    assert unrated["today"] == {"score": None, "band": None, "priority": "unrated"}

    model = api.get_definitions()["risk_model"]
    [named] = [each for each in model["bands"] if each["key"] == band]
    assert (model["key"], named["act_now"]) == (key, priority == "act_now")
    for factor, given in zip(model["factors"], rating, strict=True):
        assert given in [level["rating"] for level in factor["levels"]]
        assert row["team"][factor["key"]] == given
