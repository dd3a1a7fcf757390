"""A later round starts from a member's rating after an action. Rows 1 and 2 are siblings."""

import pytest
from django.urls import reverse

from apps.actions import services as actions
from apps.projects.models import Member, Project
from apps.rating import services
from tests.today.test_graver_since import AFTER, FollowedShop

BEFORE = {"S": 8, "O": 7, "D": 6}


@pytest.fixture
def shop(db):
    shop = FollowedShop()
    shop.rate_both()
    for ref in (3, 5):
        shop.save(ref, **BEFORE)
    services.reveal(*shop.at)
    return shop


@pytest.mark.parametrize("ref", [3, 5], ids=["an only cause", "a flat row"])
@pytest.mark.parametrize("after", [AFTER, {"S": 10, "O": 9, "D": 9}], ids=["better", "worse"])
def test_keeping_the_answers_keeps_the_risk_as_it_is_today(shop, ref, after):
    shop.act(ref, after)
    shop.ask_again(ref)
    assert (shop.shown(ref).values, shop.shown(ref).started) == (after, False)
    shop.save(ref)
    services.reveal(*shop.at)
    assert shop.result(ref)["team"] == shop.result(ref)["today"]["team"] == after
    assert shop.stored(ref)[0] == (8, 7)


def test_one_changed_answer_leaves_the_others_as_shown(shop):
    shop.act(5)
    shop.rate_again(5, O=9)
    shop.ask_again(5)
    assert shop.shown(5).values == AFTER | {"O": 9}


@pytest.mark.parametrize(("after", "start"), [(5, 8), (10, 10)])
@pytest.mark.parametrize("order", [(1, 2), (2, 1)])
def test_causes_start_with_one_severity_the_gravest(shop, after, start, order):
    shop.act(2, AFTER | {"S": after})
    services.open_round(*shop.at)
    expected = {1: {"S": start, "O": 4, "D": 3}, 2: AFTER | {"S": start}}
    for ref in order:
        assert shop.shown(ref).values == expected[ref]
        shop.save(ref)
    services.reveal(*shop.at)
    assert {ref: shop.result(ref)["today"]["team"] for ref in order} == expected


def test_a_severity_raised_on_a_sibling_since_is_kept(shop):
    shop.act(2)
    shop.rate_again(1, S=10)
    shop.ask_again(2)
    assert shop.shown(2).values == AFTER | {"S": 10}


def test_only_a_revealed_rating_of_a_done_action_is_a_start(shop):
    action = shop.act(5)
    actions.open_rerating(*shop.at, action.pk)
    services.save_after_rating(shop.user, shop.project.pk, action.pk, {"O": 1}, final=False)
    shop.ask_again(5)
    assert shop.shown(5).values == AFTER
    actions.update_action(*shop.at, action.pk, status="open")
    assert shop.shown(5).values == BEFORE


def test_a_seats_next_holder_cannot_read_an_anonymous_one(shop):
    shop.act(5)
    shop.ask_again(5)
    projects = Project.objects.filter(pk=shop.project.pk)
    projects.update(anonymous=True)
    Member.objects.filter(pk=shop.member.pk).update(seated_at=projects.get().last_moment)
    assert shop.shown(5).values == {}


def test_the_card_says_where_it_starts_and_warns_only_of_later_actions(shop, client_of):
    shop.act(5)
    actions.add_action(*shop.at, shop.ids[5], text="Scan each label", status="done")
    shop.ask_again(5)
    url = reverse("rating:rate", args=[shop.project.pk])
    page = client_of(shop.user).get(url, follow=True).text
    assert 'You last rated it after</dt><dd class="prose">Guard it' in page
    assert "do not allow for it: Scan each label. Rate" in page


def test_a_reveal_during_the_round_leaves_the_start_as_an_open_page_shows_it(shop):
    shop.ask_again(5)
    shop.act(5)
    shop.save(5, O=6)
    assert shop.shown(5).values == BEFORE | {"O": 6}
