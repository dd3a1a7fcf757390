"""An agreed rating stands in for the members', until a later judgement or its withdrawal."""

from datetime import timedelta

import pytest
from django.utils import timezone

from apps.actions.services import accept_risk
from apps.core.errors import Conflict, Forbidden, Invalid
from apps.exchange.scoring import score_study
from apps.exchange.selectors import export_study
from apps.exchange.services import copy_project, import_study
from apps.exchange.studyfile.parser import parse_study
from apps.projects.models import AgreedRating
from apps.projects.services.projects import create_project, update_project
from apps.rating import services as rating
from apps.rating.services.agreeing import NOTHING_AGREED, agree, withdraw_agreement
from apps.results.selectors import get_result
from tests.factories import case, make_failure_mode, make_user
from tests.scoring.studies import right_risks

MILD, GRAVE = {"O": 1, "F": 1, "S": 1}, {"O": 10, "F": 10, "S": 40}


def scored(study):
    return {row["ref"]: row for row in score_study(parse_study(study))["failure_modes"]}


class Shop:
    def __init__(self):
        self.user = make_user()
        self.project = import_study(self.user, case("metal-shop"))
        self.who = self.user, self.project.pk

    def pk(self, ref):
        return self.project.failure_modes.get(ref=ref).pk

    def row(self, ref):
        rows = get_result(*self.who, fresh=True)["failure_modes"]
        row = next(row for row in rows if row["ref"] == ref)
        assert scored(export_study(*self.who))[ref]["today"] == row["today"]
        return row


@pytest.fixture
def shop(db):
    return Shop()


@pytest.mark.parametrize(("name", "key"), [("metal-shop", "fine_kinney"), ("bakery", "matrix")])
def test_the_workplace_files_give_their_right_answers(name, key):
    rows = scored(case(name))
    for right in right_risks(name, key):
        row = rows[right["ref"]]
        score, rank = (kind(right[k]) if right[k] else None for k, kind in RIGHT)
        assert row["risk"] == {"score": score, "rank": rank, "band": right["band"] or None}
        assert (row["priority"], row["flagged"]) == (right["priority"], right["flagged"] == "true")
        assert row["scores"]["rpn3"] is None


RIGHT = (("score", float), ("rank", int))


def test_it_counts_as_everyones_rating_in_every_method_and_in_the_bounds():
    agreed, alike, levels = case("yarn-mill"), case("yarn-mill"), {"O": 10, "S": 10, "D": 10}
    agreed["failure_modes"][3]["agreed"] = levels
    alike["failure_modes"][3]["ratings"] = {each["id"]: levels for each in alike["members"]}
    agreed, alike = scored(agreed), scored(alike)
    assert [ref for ref, row in agreed.items() if row.pop("agreed")] == ["4"]
    for ref, row in agreed.items():
        assert (row["scores"], row["risk"]) == (alike[ref]["scores"], alike[ref]["risk"])


def test_it_can_raise_a_flag_but_takes_none_away(shop):
    assert shop.row("5")["risk"]["score"] == 21
    agree(*shop.who, shop.pk("5"), MILD, "The stacks are low")
    row = shop.row("5")
    assert (row["risk"]["score"], row["flagged"], row["today"]["raised"]) == (1, True, False)
    agree(*shop.who, shop.pk("7"), GRAVE)
    row = shop.row("7")
    assert (row["today"]["score"], row["flagged"], row["today"]["raised"]) == (4000, True, True)
    assert row["today"]["raters"] == 3


def test_a_round_ends_it_only_if_it_asked_for_the_row(shop):
    agree(*shop.who, shop.pk("1"), MILD)
    rating.open_round(*shop.who, "chosen", [shop.pk("1")])
    with pytest.raises(Conflict, match="A round is open"):
        agree(*shop.who, shop.pk("2"), MILD)
    rating.reveal(*shop.who)
    row = shop.row("1")
    assert (row["agreed"], row["today"]["score"], row["today"]["raised"]) == (False, 900, True)
    assert shop.row("4")["agreed"]
    rating.open_round(*shop.who)
    rating.reveal(*shop.who)
    assert not shop.row("4")["agreed"]
    assert AgreedRating.objects.count() == 2


def test_it_follows_an_action_and_gives_way_to_it_again():
    study = case("metal-shop")
    action = {"text": "Guard it", "status": "done", "ratings_after": {"A": MILD}}
    study["failure_modes"][3]["actions"] = [action]
    row = scored(study)["4"]
    assert (row["actions"][0]["before"]["score"], row["today"]["score"]) == (252, 1)


def test_withdrawn_it_leaves_what_stood_before(db):
    study, shop = case("metal-shop"), Shop()
    action = {"text": "Guard it", "status": "done", "ratings_after": {"A": MILD}}
    study["failure_modes"][0]["actions"] = [action]
    shop.project = import_study(shop.user, study | {"name": "Guarded"})
    shop.who = shop.user, shop.project.pk
    for ref, before in (("1", 1), ("8", None)):
        agree(*shop.who, shop.pk(ref), GRAVE)
        assert shop.row(ref)["today"]["score"] == 4000
        for _twice in range(2):
            withdraw_agreement(*shop.who, shop.pk(ref))
        assert shop.row(ref)["today"]["score"] == before


def test_a_worse_one_lapses_an_acceptance(shop):
    until = timezone.localdate() + timedelta(days=30)
    accept_risk(*shop.who, shop.pk("7"), accepted_by="Employer", reason="Minor", until=until)
    agree(*shop.who, shop.pk("7"), {"O": 0.5, "F": 6, "S": 1})
    assert not shop.row("7")["acceptances"][0]["lapsed"]
    agree(*shop.who, shop.pk("7"), GRAVE)
    assert shop.row("7")["acceptances"][0]["awaits_decision"]


def test_twice_is_once_and_an_old_page_is_refused(shop):
    first = agree(*shop.who, shop.pk("1"), MILD, replaces=NOTHING_AGREED)
    assert agree(*shop.who, shop.pk("1"), MILD, replaces=NOTHING_AGREED) == first
    with pytest.raises(Conflict, match="has changed"):
        agree(*shop.who, shop.pk("1"), GRAVE, replaces=NOTHING_AGREED)
    agree(*shop.who, shop.pk("1"), GRAVE, replaces=first.pk)
    with pytest.raises(Conflict, match="has changed"):
        withdraw_agreement(*shop.who, shop.pk("1"), replaces=first.pk)


@pytest.mark.parametrize(
    ("levels", "place"), [(MILD | {"D": 1}, "D"), ({"O": 1, "S": 1}, "F"), (MILD | {"S": 2}, "S")]
)
def test_wrong_factors_and_levels_are_refused_with_their_place(shop, levels, place):
    with pytest.raises(Invalid, match=f"^{place}: "):
        agree(*shop.who, shop.pk("1"), levels)
    study = case("metal-shop")
    study["failure_modes"][0]["agreed"] = levels
    with pytest.raises(Invalid, match=rf"^failure_modes\[0\]\.agreed\.{place}: "):
        parse_study(study)


def test_only_a_facilitator_settles(shop):
    member = make_user()
    shop.project.members.filter(key="A").update(user=member)
    with pytest.raises(Forbidden):
        agree(member, shop.project.pk, shop.pk("1"), MILD)


def test_it_needs_no_round_fixes_the_model_and_gives_way_to_a_sole_rater(db):
    user = make_user()
    project = create_project(user, name="Aloud", risk_model="fine_kinney")
    who, pk = (user, project.pk), make_failure_mode(project).pk
    agree(*who, pk, MILD)
    assert get_result(*who, fresh=True)["failure_modes"][0]["today"]["score"] == 1
    with pytest.raises(Conflict):
        update_project(*who, risk_model="matrix")
    rating.save_ratings(*who, {pk: GRAVE})
    row = get_result(*who, fresh=True)["failure_modes"][0]
    assert (row["agreed"], row["today"]["score"]) == (False, 4000)


def test_a_copy_without_ratings_has_none(shop):
    copy = copy_project(*shop.who, "Next year", with_ratings=False)
    assert not AgreedRating.objects.filter(failure_mode__project=copy).exists()
