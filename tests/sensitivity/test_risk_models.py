import pytest
from django.urls import reverse

from apps.core.errors import Conflict, Invalid
from apps.library.risk_models.factors import FACTORS
from apps.projects.models import Project, Rating
from apps.results.selectors import get_result
from apps.sensitivity import selectors, services
from apps.sensitivity.models import Analysis
from tests import factories

WITH_WEIGHTS = ("classic", "action_priority")
WITHOUT = ("fine_kinney", "matrix")


@pytest.fixture
def people(team, risk_model):
    """Two raters, a level apart, and hazards from harmless to the worst."""
    Project.objects.filter(pk=team.project.pk).update(risk_model=risk_model)
    team.project = project = Project.objects.get(pk=team.project.pk)
    factories.set_stage(project, "discussion")
    for steps_down in (0, 1, 3, 8):
        row = factories.make_failure_mode(project)
        for apart, user in enumerate((team.facilitator, team.member)):
            levels = {
                FACTORS[factor.key].field: max(len(factor.levels) - steps_down - apart, 1)
                for factor in project.worded_model.factors
            }
            Rating.objects.create(
                round=project.rounds.last(), member=team.seat(user), failure_mode=row, **levels
            )
    return team


@pytest.mark.parametrize("risk_model", [*WITH_WEIGHTS, *WITHOUT])
def test_a_simulation_without_noise_gives_the_models_own_answer(people, analyse):
    rows = get_result(people.facilitator, people.project.pk)["failure_modes"]
    assert {"act_now", "planned"} <= {row["priority"] for row in rows}
    found = analyse(people, "simulation", draws=5, move_probability=0, concentration=None).result
    assert {row["ref"]: (row["p50"], row["act_now"]) for row in found["failure_modes"]} == {
        row["ref"]: (row["risk"]["rank"], row["priority"] == "act_now") for row in rows
    }


@pytest.mark.parametrize("risk_model", [*WITH_WEIGHTS, *WITHOUT])
def test_every_analysis_that_applies_counts_for_the_verdict(
    people, risk_model, run_jobs, client_of
):
    user, pk = people.facilitator, people.project.pk
    started = services.start_all(user, pk)
    run_jobs()
    verdict = selectors.get_verdict(user, pk)
    kinds = ["members", "simulation"] if risk_model in WITHOUT else Analysis.Kind.values
    assert ([each.kind for each in verdict.analyses], verdict.missing) == (kinds, [])
    for url in (reverse("sensitivity:index", args=[pk]), *(a.get_absolute_url() for a in started)):
        page = client_of(user).get(url)
        assert page.status_code == 200
        assert risk_model not in WITHOUT or "RPN" not in page.text


@pytest.mark.parametrize("risk_model", ["action_priority", "fine_kinney"])
def test_the_simulations_page_names_each_rows_band(people, analyse, client_of):
    rows = get_result(people.facilitator, people.project.pk)["failure_modes"]
    found = analyse(people, "simulation", draws=5)
    bands = {row["ref"]: row["band"] for row in found.result["failure_modes"]}
    assert bands == {row["ref"]: row["risk"]["band"] for row in rows}
    page = client_of(people.facilitator).get(found.analysis.get_absolute_url()).text
    assert ("band-green" in page, "Planned" in page) == (True, False)
    assert "A move between bands on the same side is not counted." in page


@pytest.mark.parametrize("risk_model", WITHOUT)
def test_weights_are_not_varied_where_there_are_none(people):
    user, pk = people.facilitator, people.project.pk
    for kind in ("scenarios", "sweeps"):
        with pytest.raises(Conflict, match="no weights"):
            services.start_analysis(user, pk, kind)
    with pytest.raises(Conflict, match="no weights"):
        services.add_scenario(user, pk, "Even", {"O": 1, "S": 1, "D": 1})
    with pytest.raises(Invalid, match="rpn3"):
        services.start_analysis(user, pk, "members", {"method": "rpn3"})
