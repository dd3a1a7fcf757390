"""A risk that becomes graver without being rated itself. Rows 1 and 2 are sibling causes."""

from datetime import timedelta

import pytest
from django.utils.timezone import localdate

from apps.actions import services as actions
from apps.actions.plan import get_plan
from apps.exchange.scoring import score_study
from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.exchange.studyfile.parser import parse_study
from apps.projects.services.projects import update_project
from apps.rating import services
from apps.rating.services import agreeing
from apps.results.selectors import get_result
from apps.structure import services as structure
from apps.worksheets.services import merge_worksheet
from tests.factories import make_member, make_user
from tests.rating.test_shared_severity import Shop
from tests.worksheets.round_trip import Export

AFTER = {"S": 5, "O": 3, "D": 2}


class FollowedShop(Shop):
    def act(self, ref, levels=AFTER):
        action = actions.add_action(*self.at, self.ids[ref], text="Guard it", status="done")
        services.save_after_rating(self.user, self.project.pk, action.pk, levels)
        return actions.reveal_rerating(*self.at, action.pk)

    def accept(self, ref):
        until = localdate() + timedelta(30)
        return actions.accept_risk(*self.at, self.ids[ref], reason="Rare", until=until)

    def agree(self, ref, severity):
        agreeing.agree(*self.at, self.ids[ref], {"S": severity, "O": 4, "D": 3})

    def rate_again(self, ref, **levels):
        self.ask_again(ref)
        self.save(ref, **levels)
        services.reveal(*self.at)

    def move(self, ref, **how):
        return structure.move(*self.at, "chain", self.ids[ref], self.failure, **how)

    def checked(self, ref):
        """The row's result, once the study file and its import have given the same."""
        row, study = self.result(ref), export_study(*self.at)
        twin = get_result(self.boss, import_study(self.boss, study).pk)
        for other in (score_study(parse_study(study)), twin):
            [same] = [each for each in other["failure_modes"] if each["ref"] == str(ref)]
            assert same["today"] == row["today"]
            assert lapses(same) == lapses(row)
        return row

    def today(self, ref):
        return self.checked(ref)["today"]["team"]


def lapses(row):
    return [(each["lapsed"], each["awaits_decision"]) for each in row["acceptances"]]


@pytest.fixture
def shop(db):
    shop = FollowedShop()
    shop.rate_both()
    shop.save(3, S=8, O=2, D=2)
    services.reveal(*shop.at)
    return shop


def test_a_later_round_raises_the_severity_after_a_siblings_action(shop):
    shop.act(2)
    shop.accept(2)
    shop.rate_again(1, S=10)
    row = shop.checked(2)
    assert row["today"]["team"] == AFTER | {"S": 10}
    assert row["today"]["after_action"]
    assert (row["today"]["raised"], lapses(row)) == (True, [(True, True)])
    assert row["actions"][0]["before"]["team"] == {"S": 8, "O": 2, "D": 6}
    shop.rate_again(1, S=8)
    assert shop.today(2) == AFTER


@pytest.mark.parametrize("level", [7, 8])
def test_a_severity_that_its_raters_knew_of_changes_nothing(shop, level):
    shop.act(2)
    shop.rate_again(1, S=level)
    assert shop.today(2) == AFTER


def test_an_action_rated_after_the_raise_lowers_it(shop):
    shop.rate_again(1, S=10)
    shop.act(2)
    assert shop.today(2) == AFTER


def test_a_new_cause_raises_it_too(shop):
    shop.act(1)
    shop.act(2)
    shop.ids[6] = structure.add_chain(*shop.at, shop.failure, cause="Cold part").pk
    shop.rate_again(6, S=10, O=1, D=1)
    assert shop.today(1) == shop.today(2) == AFTER | {"S": 10}


def test_a_sole_rater_raises_it_and_then_rates_the_cause_itself(db):
    shop = FollowedShop(alone=True)
    shop.rate_both()
    shop.act(2)
    shop.save(1, S=10)
    assert shop.today(2) == AFTER | {"S": 10}
    shop.save(2, O=2)
    assert shop.today(2) == {"S": 10, "O": 2, "D": 6}


def test_a_worksheet_raises_it(db):
    shop = FollowedShop(alone=True)
    shop.rate_both()
    shop.act(2)
    shop.project.members.filter(user=shop.boss).update(user=None)
    shop.project.members.filter(user=shop.user).update(role="facilitator")
    shop.boss, shop.at = shop.user, (shop.user, shop.project.pk)
    file = Export(shop.user, shop.project)
    file.set("1", {next(name for name in file.header if name.startswith("Severity")): "10"})
    merge_worksheet(*shop.at, file.content)
    assert shop.today(2) == AFTER | {"S": 10}


def test_a_siblings_agreement_raises_it_where_the_cause_had_its_own(shop):
    shop.agree(2, 8)
    shop.act(2)
    shop.agree(1, 10)
    assert shop.today(2) == AFTER | {"S": 10}
    shop.agree(2, 10)
    assert shop.today(2) == {"S": 10, "O": 4, "D": 3}


def test_so_does_the_end_of_a_milder_agreement(shop):
    shop.agree(1, 5)
    shop.act(2)
    agreeing.withdraw_agreement(*shop.at, shop.ids[1])
    assert shop.today(2) == AFTER | {"S": 8}


@pytest.mark.parametrize("acted", [False, True])
@pytest.mark.parametrize("graver", ["agreed", "rated"])
def test_a_move_under_a_graver_severity_lapses_an_acceptance_until_undone(shop, graver, acted):
    if graver == "agreed":
        shop.agree(1, 9)
    else:
        shop.rate_again(1, S=9)
    if acted:
        shop.act(3)
    shop.accept(3)
    before = shop.today(3)
    token = shop.move(3, take_gravest=True).token
    assert (shop.today(3), lapses(shop.result(3))) == (before | {"S": 9}, [(True, True)])
    structure.undo_move(*shop.at, token)
    assert (shop.today(3), lapses(shop.result(3))) == (before, [(False, False)])


def test_a_move_that_makes_it_no_graver_keeps_an_acceptance(shop):
    shop.agree(1, 8)
    shop.act(3)
    shop.accept(3)
    shop.move(3)
    assert (shop.today(3), lapses(shop.result(3))) == (AFTER, [(False, False)])


def test_it_lapses_when_the_sibling_with_a_milder_agreed_severity_goes(shop):
    shop.agree(1, 4)
    shop.accept(2)
    structure.delete(*shop.at, "chain", shop.ids[1])
    assert lapses(shop.checked(2)) == [(True, True)]


@pytest.mark.parametrize("decision", ["accept", "add an action"])
def test_it_lapses_when_the_action_that_lowered_the_risk_is_taken_back(shop, decision):
    def hazard():
        return next(h for h in get_plan(*shop.at).hazards if h.failure_mode.pk == shop.ids[3])

    action = shop.act(3)
    shop.accept(3)
    actions.update_action(*shop.at, action.pk, status="open")
    assert (hazard().acceptance, hazard().needs_decision) == (None, True)
    if decision == "accept":
        shop.accept(3)
    else:
        actions.add_action(*shop.at, shop.ids[3], text="Another guard")
    assert not hazard().needs_decision


def test_weights_and_thresholds_are_no_new_standing(mill):
    mill.rate_in_a_round("2", [(2, 2, 2), (3, 3, 3), (5, 5, 5)])
    mill.accept("2")
    before = mill.hazard("2").today["team"]["S"]
    for rater, weight in zip(mill.raters, (1, 1, 8), strict=True):
        mill.project.members.filter(user=rater).update(weight=weight)
    update_project(mill.facilitator, mill.pk, rpn3_threshold=0.1)
    assert mill.hazard("2").today["team"]["S"] > before
    assert mill.hazard("2").acceptance
    update_project(mill.facilitator, mill.pk, rpn3_threshold=0.99)
    assert mill.hazard("2").acceptance


@pytest.mark.parametrize(("level", "today"), [(8, 5), (10, 10)])
def test_a_member_who_did_not_rate_after_the_action_raises_it_too(db, level, today):
    shop = FollowedShop()
    other = make_user()
    make_member(shop.project, other)
    shop.rate_both()
    services.save_ratings(other, shop.project.pk, {shop.ids[2]: {"S": 6, "O": 2, "D": 2}})
    services.reveal(*shop.at)
    shop.act(2)
    shop.accept(2)
    shop.ask_again(1)
    services.save_ratings(other, shop.project.pk, {shop.ids[1]: {"S": level, "O": 2, "D": 2}})
    services.reveal(*shop.at)
    assert shop.today(2) == AFTER | {"S": today}
    assert lapses(shop.result(2)) == [(today == 10, today == 10)]


def test_it_lapses_when_the_median_rises_and_the_mean_does_not(db):
    shop = FollowedShop(risk_model="fine_kinney", rating_scale="ten_point")
    raters = [shop.user, make_user(), make_user()]
    for user in raters[1:]:
        make_member(shop.project, user)
    for user, level in zip(raters, (6, 6, 0.5), strict=True):
        services.save_ratings(user, shop.project.pk, {shop.ids[5]: {"O": level, "F": 6, "S": 7}})
    services.reveal(*shop.at)
    action = shop.act(5, {"O": 3, "F": 6, "S": 7})
    shop.accept(5)
    assert lapses(shop.checked(5)) == [(False, False)]
    actions.update_action(*shop.at, action.pk, status="open")
    row = shop.checked(5)
    assert (row["today"]["score"], lapses(row)) == (252, [(True, True)])
