"""A row that is parsed in part says what the whole one does."""

import pytest

from apps.actions.plan import plan_of
from apps.projects.models import Project
from apps.projects.services.worksheet import add_failure_mode, update_failure_mode
from apps.results import stored_rows
from apps.results.selectors import result_of
from tests.yarn_mill import make_mill

LOOKS_LIKE_KEYS = '"place":7,"risk":{"score":1,"today":{"flagged":true}'


@pytest.fixture(params=["hybrid", "action_priority"])
def project(db, request):
    mill = make_mill(version=2, risk_model=request.param)
    update_failure_mode(mill.facilitator, mill.pk, mill.failure_mode("3").pk, name=LOOKS_LIKE_KEYS)
    add_failure_mode(mill.facilitator, mill.pk, name="Unrated")
    mill.finish_and_rate(mill.action("46"))
    mill.update(mill.action("15"), status="done")
    mill.accept("2")
    mill.rate_in_a_round("2", [(10, 10, 10)] * 3)
    return Project.objects.get(pk=mill.pk)


def test_each_key_and_the_plan_are_as_when_parsed_whole(project):
    whole = result_of(project, fresh=True)["failure_modes"]
    for key in whole[0]:
        lazy = result_of(project, lazily=True)["failure_modes"]
        assert [row[key] for row in lazy] == [row[key] for row in whole]
    assert list(map(dict, lazy)) == whole

    brief, full = plan_of(project, brief=True), plan_of(project)
    assert brief.counts == full.counts
    assert full.counts["undecided"] == full.counts["rate_again"] == 1
    assert brief.hazards == full.hazards


def test_the_plans_counts_parse_only_rows_with_nothing_under_way(project, monkeypatch):
    result_of(project, fresh=True)
    parsed, parse = [], stored_rows.from_json
    monkeypatch.setattr(stored_rows, "from_json", lambda text: parsed.append(text) or parse(text))
    plan = plan_of(project, brief=True)
    assert plan.counts["open"] > 40
    idle = [each for each in plan.hazards if not any(a.status == "open" for a in each.actions)]
    assert len(parsed) <= 2 * len(idle) + 2 < len(plan.hazards)
