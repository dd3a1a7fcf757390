import pytest

from apps.exchange.services import import_study
from apps.results.heat_map import heat_map, heat_maps
from apps.results.selectors import result_of
from apps.results.wording import why_overlooked
from tests import factories
from tests.results.studies import small_study
from tests.yarn_mill import make_mill

pytestmark = pytest.mark.django_db


def scored(study):
    project = import_study(factories.make_user(), study)
    return result_of(project), project.worded_model


def filled(found):
    return {
        (cell.probability.value, cell.severity.value): (
            [row["ref"] for row in cell.rows],
            cell.band.key,
        )
        for line in found.lines
        for cell in line
        if cell.rows
    }


def test_a_matrix_colours_every_cell_by_its_own_product():
    [found] = heat_maps(*scored(factories.case("bakery")))
    assert found.cells_decide
    assert [[cell.band.colour for cell in line] for line in found.lines] == [
        ["yellow", "orange", "red", "red", "dark_red"],
        ["yellow", "orange", "orange", "red", "red"],
        ["yellow", "yellow", "orange", "orange", "red"],
        ["yellow", "yellow", "yellow", "orange", "orange"],
        ["green", "yellow", "yellow", "yellow", "yellow"],
    ]
    for cell in (cell for line in found.lines for cell in line):
        assert {row["risk"]["band"] for row in cell.rows} <= {cell.band.key}


def test_where_a_third_factor_counts_a_cell_takes_its_worst_band():
    study = small_study("fine_kinney", [(3, 0.5, 15)], [(3, 10, 15)], [(0.1, 1, 1)], [])
    [found] = heat_maps(*scored(study))
    assert filled(found) == {(3, 15): (["1", "2"], "very_high"), (0.1, 1): (["3"], "very_low")}
    assert (found.lines[0][0].band, found.unplaced) == (None, 1)


def test_a_mean_goes_to_the_nearest_level_and_half_goes_up():
    study = small_study("classic", [(4, 9, 1), (5, 10, 1)], [(1, 2, 1), (1, 2, 1), (2, 3, 1)])
    [found] = heat_maps(*scored(study))
    assert filled(found) == {(5, 10): (["1"], "planned"), (1, 2): (["2"], "planned")}


def test_levels_that_lie_unevenly_apart_are_near_by_their_values():
    votes = [("ML", "VL", "L"), ("M", "VH", "L")]  # 3 and 5; 1 and 10
    [found] = heat_maps(*scored(small_study("classic", votes, rating_scale="seven_term")))
    assert list(filled(found)) == [(5, 5)]


def test_a_rating_after_an_action_moves_a_hazard_today_only():
    mill = make_mill()
    mill.finish_and_rate(mill.action("46"), [(1, 1, 1)] * 3)
    before, today = heat_maps(result_of(mill.project, fresh=True), mill.project.worded_model)
    assert (1, 1) not in filled(before)
    assert filled(today)[1, 1] == (["46"], "planned")


def test_an_overlooked_hazard_is_marked_in_its_cell_and_says_why():
    document, model = scored(small_study("hybrid", [(10, 10, 1)], [(5, 4, 6)]))
    fall, other = document["failure_modes"]
    corner = heat_map([fall, other], model, "today").lines[0][-1]
    assert (corner.band.key, corner.overlooked) == ("planned", 1)
    assert why_overlooked(fall, model) == (
        "The team rated occurrence 10, severity 10 and detection 1, which gives action priority "
        "H (high), but this project's risk model does not say “Act now”."
    )
    assert why_overlooked(other, model) == ""
