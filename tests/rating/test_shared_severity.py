"""One severity for the chains of a failure mode, on every path. Rows 1 and 2 are siblings."""

from datetime import timedelta

import pytest
from django.utils.timezone import localdate

from apps.actions import services as actions
from apps.core.errors import Conflict, Invalid
from apps.exchange.scoring import score_study
from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.exchange.studyfile import schema
from apps.exchange.studyfile.parser import parse_study
from apps.projects.models import AgreedRating, Member, Project, Rating
from apps.rating import selectors, services
from apps.rating.services import agreeing
from apps.rating.services.storing import Tap
from apps.reports.pdf import rating_forms
from apps.reports.structured.ratings import Ratings
from apps.results.selectors import current_rows
from apps.structure import services as structure
from apps.worksheets.services import merge_worksheet
from tests.factories import make_member, make_user
from tests.structured_study import structured_study
from tests.worksheets.round_trip import Export


class Shop:
    def __init__(self, *, alone=False, **settings):
        study = structured_study()
        study["settings"] |= settings
        for row in study["failure_modes"]:
            row.pop("ratings", None)
        self.boss, self.user = make_user(), make_user()
        self.project = import_study(self.boss, study)
        self.at = self.boss, self.project.pk
        self.project.members.update(rates=False)
        self.member = make_member(self.project, self.user, name="Ben")
        self.ids = {int(ref): pk for ref, pk in self.project.failure_modes.values_list("ref", "pk")}
        self.failure = self.project.failures.get(key="shallow").pk
        if not alone:
            make_member(self.project)
            services.open_round(*self.at)

    def save(self, ref, how=None, **levels):
        user = self.boss if how and "paper_of" in how else self.user
        services.save_ratings(user, self.project.pk, {self.ids[ref]: levels}, **how or {})

    def rate_both(self):
        self.save(1, S=8, O=4, D=3)
        self.save(2, O=2, D=6)

    def stored(self, ref):
        rows = Rating.objects.filter(member=self.member, failure_mode=self.ids[ref])
        return list(rows.order_by("round__number").values_list("severity", "occurrence"))

    def shown(self, ref):
        return selectors.own_ratings(self.user, self.project.pk, [self.ids[ref]])[self.ids[ref]]

    def ask_again(self, ref):
        services.reveal(*self.at)
        services.open_round(*self.at, "chosen", [self.ids[ref]])

    def result(self, ref):
        return current_rows(Project.objects.get(pk=self.project.pk))[self.ids[ref]]

    def done(self):
        members = selectors.get_progress(*self.at).members
        return next(each.done for each in members if each.member == self.member)


@pytest.fixture
def shop(db):
    return Shop()


def test_severity_is_given_once_and_changed_on_any_chain(shop):
    shop.save(1, S=8, O=4, D=3)
    assert (shop.shown(2).values, shop.done()) == ({"S": 8}, 1)
    shop.save(2, O=2, D=6)
    shop.save(2, S=9)
    assert (shop.stored(1), shop.stored(2), shop.stored(3)) == ([(9, 4)], [(9, 2)], [])
    assert shop.done() == 2


@pytest.mark.parametrize(("model", "level"), [("fine_kinney", 40), ("matrix", 4)])
def test_a_sole_rater_in_other_models(db, model, level):
    shop = Shop(alone=True, risk_model=model, rating_scale="ten_point")
    shop.save(1, S=1, O=1)
    shop.save(2, S=level, O=3)
    assert shop.shown(1).values == {"S": level, "O": 1}


def test_a_batch_cannot_give_two(shop):
    answers = {shop.ids[1]: {"S": 8}, shop.ids[2]: {"S": 7}}
    with pytest.raises(Invalid) as refused:
        services.save_ratings(shop.user, shop.project.pk, answers)
    assert (refused.value.place, shop.stored(1)) == (f"{shop.ids[2]}.S", [])


def test_the_later_tap_wins_across_chains(shop):
    heard = Project.objects.get(pk=shop.project.pk).last_moment
    shop.save(2, {"tap": Tap("tablet", 1, heard)}, S=9)
    with pytest.raises(Conflict, match="newer answer"):
        shop.save(1, {"tap": Tap("phone", 1, heard)}, S=3)
    shop.save(1, {"tap": Tap("phone", 2, heard)}, O=5)
    assert (shop.stored(1), shop.stored(2)) == ([(9, 5)], [(9, None)])


@pytest.mark.parametrize("how", [{}, {"withdraw": True}])
def test_taking_one_cause_back_leaves_the_other_whole(shop, how):
    shop.rate_both()
    shop.save(1, how, S=None, O=None, D=None)
    assert shop.stored(2) == [(8, 2)]
    shop.save(2, S=9)
    assert shop.stored(1) == [(None, None)]


def test_paper_neither_replaces_nor_probes_a_members_severity(shop):
    shop.save(1, S=8, O=4, D=3)
    paper = {"paper_of": shop.member.pk}
    for level in (7, 8):
        with pytest.raises(Conflict, match="severity themself"):
            shop.save(2, paper, S=level)
    shop.save(2, paper, O=2, D=6)
    assert shop.stored(2) == [(8, 2)]


def test_a_seats_next_holder_cannot_read_it_through_a_sibling(shop):
    shop.save(1, S=8, O=4, D=3)
    now = Project.objects.get(pk=shop.project.pk).last_moment
    Member.objects.filter(pk=shop.member.pk).update(seated_at=now)
    assert (shop.shown(2).values, shop.shown(2).hidden) == ({}, ["S"])
    shop.save(2, O=2)
    assert "S" not in shop.shown(2).values


@pytest.mark.parametrize(("level", "kept"), [(8, [(8, 2)]), (10, [(8, 2), (10, 2)])])
def test_a_sibling_left_out_of_a_round_follows_at_the_reveal(shop, level, kept):
    shop.rate_both()
    shop.ask_again(1)
    shop.save(1, S=level)
    assert (shop.stored(2), shop.done()) == ([(8, 2)], 1)
    services.reveal(*shop.at)
    assert shop.stored(2) == kept
    copy = import_study(shop.boss, export_study(*shop.at))
    assert Rating.objects.filter(member__project=copy, severity=level).count() >= 2


def test_it_does_not_put_the_siblings_done_action_out_of_date(shop):
    shop.rate_both()
    services.reveal(*shop.at)
    actions.add_action(*shop.at, shop.ids[2], text="Blow it out", status="done")
    shop.ask_again(1)
    shop.save(1, S=10)
    services.reveal(*shop.at)
    assert shop.stored(2) == [(8, 2), (10, 2)]
    [action] = shop.result(2)["actions"]
    assert (action["superseded"], action["before"]["team"]["S"]) == (False, 8)


def test_agreed_ratings_share_it_until_a_round_finds_it_graver(shop):
    shop.rate_both()
    services.reveal(*shop.at)
    agreeing.agree(*shop.at, shop.ids[1], {"S": 5, "O": 4, "D": 3})
    agreeing.agree(*shop.at, shop.ids[2], {"S": 7, "O": 2, "D": 6})
    standing = AgreedRating.objects.filter(ended_at=None)
    assert sorted(standing.values_list("severity", "occurrence")) == [(7, 2), (7, 4)]
    shop.ask_again(1)
    shop.save(1, S=10)
    services.reveal(*shop.at)
    assert not standing.exists()


@pytest.mark.parametrize(("own", "agreed", "letters"), [(3, 10, "LH"), (10, 3, "HL")])
def test_an_agreed_severity_reaches_a_cause_that_is_not_agreed(shop, own, agreed, letters):
    shop.save(1, S=own, O=4, D=3)
    shop.save(2, O=6, D=6)
    services.reveal(*shop.at)
    agreeing.agree(*shop.at, shop.ids[1], {"S": agreed, "O": 1, "D": 1})
    row = shop.result(2)
    assert row["team"] == row["today"]["team"] == {"S": agreed, "O": 6, "D": 6}
    assert (row["today"]["score"], row["flagged"], row["agreed"]) == (letters[1], True, False)
    from_file = score_study(parse_study(export_study(*shop.at)))["failure_modes"][1]
    assert from_file["today"] == row["today"]
    agreeing.withdraw_agreement(*shop.at, shop.ids[1])
    assert (shop.result(2)["today"]["score"], shop.stored(2)) == (letters[0], [(own, 6)])


def test_the_siblings_pages_say_where_its_severity_comes_from(shop, client_of):
    shop.rate_both()
    services.reveal(*shop.at)
    agreeing.agree(*shop.at, shop.ids[1], {"S": 10, "O": 4, "D": 3})
    client, project = client_of(shop.boss), shop.project.get_absolute_url()
    page = client.get(f"{project}discussion/{shop.ids[2]}/")
    assert "severity at no. 1: 10." in page.text
    assert page.context["settle_form"].initial == {"S": "10"}
    assert "With the agreed severity" in client.get(f"{project}results/{shop.ids[2]}/").text
    assert "Agreed severity: 10" in client.get(f"{project}worksheet/").text


def test_it_lapses_the_siblings_acceptance_and_leaves_its_action_waiting(shop):
    shop.rate_both()
    services.reveal(*shop.at)
    actions.add_action(*shop.at, shop.ids[2], text="Blow it out", status="done")
    actions.accept_risk(*shop.at, shop.ids[2], reason="Rare", until=localdate() + timedelta(30))
    before = shop.result(2)
    agreeing.agree(*shop.at, shop.ids[1], {"S": 10, "O": 4, "D": 3})
    row = shop.result(2)
    assert [each["acceptances"][0]["lapsed"] for each in (before, row)] == [False, True]
    assert not row["actions"][0]["superseded"]


@pytest.mark.parametrize(("agreed", "today"), [(8, 5), (10, 10)])
def test_a_rating_after_an_action_takes_it_only_if_it_was_raised_since(shop, agreed, today):
    shop.rate_both()
    services.reveal(*shop.at)
    action = actions.add_action(*shop.at, shop.ids[2], text="Guard the shaft", status="done")
    services.save_after_rating(shop.user, shop.project.pk, action.pk, {"S": 5, "O": 1, "D": 2})
    actions.reveal_rerating(*shop.at, action.pk)
    agreeing.agree(*shop.at, shop.ids[1], {"S": agreed, "O": 4, "D": 3})
    assert shop.result(2)["today"]["team"] == {"S": today, "O": 1, "D": 2}
    agreeing.withdraw_agreement(*shop.at, shop.ids[1])
    assert shop.result(2)["today"]["team"]["S"] == 5


def test_it_lowers_no_severity_that_the_team_did_not_see_and_the_form_says_so(shop):
    shop.save(2, S=10, O=2, D=6)
    services.reveal(*shop.at)
    agreeing.agree(*shop.at, shop.ids[1], {"S": 4, "O": 4, "D": 3})
    rows = [shop.result(1), shop.result(2)]
    assert [row["team"]["S"] for row in rows] == [4, 10]
    printed = Ratings(shop.project.worded_model, stacked=True)
    assert printed.discord(rows).text.endswith("The gravest is 10.")
    assert printed.discord(rows[:1]) is None


def test_new_and_restored_causes_have_the_present_severity(shop):
    shop.rate_both()
    structure.delete(*shop.at, "chain", shop.ids[2])
    shop.save(1, S=9)
    structure.restore(*shop.at, "chain", shop.ids[2])
    shop.ids[6] = structure.add_chain(*shop.at, shop.failure, cause="Cold part").pk
    shop.save(6, O=1, D=1)
    assert (shop.stored(2), shop.stored(6)) == ([(9, 2)], [(9, 1)])


def test_a_move_overwrites_no_severity_unasked(shop):
    shop.rate_both()
    shop.save(3, S=10, O=1, D=1)
    move = (*shop.at, "chain", shop.ids[3], shop.failure)
    with pytest.raises(Conflict, match="once the ratings are revealed"):
        structure.move(*move)
    services.reveal(*shop.at)
    with pytest.raises(Conflict, match="another severity"):
        structure.move(*move)
    structure.move(*move, take_gravest=True)
    assert [shop.stored(ref) for ref in (1, 2, 3)] == [[(10, 4)], [(10, 2)], [(10, 1)]]


def test_undoing_a_move_puts_the_severities_back_unless_they_were_rated_since(shop):
    shop.rate_both()
    shop.save(3, S=10, O=1, D=1)
    services.reveal(*shop.at)
    for ref, level in ((1, 7), (3, 9)):
        agreeing.agree(*shop.at, shop.ids[ref], {"S": level, "O": 4, "D": 3})
    move = (*shop.at, "chain", shop.ids[3], shop.failure)
    token = structure.move(*move, take_gravest=True).token
    for _twice in range(2):
        structure.undo_move(*shop.at, token)
    assert [shop.stored(ref) for ref in (1, 2, 3)] == [[(8, 4)], [(8, 2)], [(10, 1)]]
    assert [shop.result(ref)["today"]["team"]["S"] for ref in (1, 2, 3)] == [7, 7, 9]
    token = structure.move(*move, take_gravest=True).token
    agreeing.agree(*shop.at, shop.ids[2], {"S": 9, "O": 1, "D": 1})
    with pytest.raises(Conflict, match="changed since the move"):
        structure.undo_move(*shop.at, token)


def test_a_worksheet_changes_it_for_all_or_is_refused(db):
    user = make_user()
    project = import_study(user, structured_study())
    file = Export(user, project)
    column = next(name for name in file.header if name.startswith("Severity"))
    file.set("1", {column: "9"})
    file.set("2", {column: "7"})
    with pytest.raises(Invalid, match="share its severity"):
        merge_worksheet(user, project.pk, file.content)
    file.set("2", {column: "8"})
    merge_worksheet(user, project.pk, file.content)
    assert list(Rating.objects.values_list("severity", flat=True)) == [9, 9]


def test_a_study_file_that_disagrees_is_kept_with_a_warning():
    study = structured_study()
    assert not parse_study(study).warnings
    study["failure_modes"][1]["ratings"] = {"A": {"O": 4, "S": 3, "D": 3}}
    [warning] = parse_study(study).warnings
    assert "failure_modes[1].ratings.A.S" in warning


def test_the_paper_form_has_one_box_for_it():
    study = parse_study(structured_study())
    table = rating_forms._failure_modes(study, schema.Round(number=1))
    assert [row.cells[2] is None for row in table.rows] == [True, False, True, True, True]
    assert rating_forms.write_rating_forms(study, study.members).startswith(b"%PDF")
