import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.core import limits
from apps.core.errors import Conflict, Invalid
from apps.library.models import Profile
from apps.projects.selectors import team as selectors
from apps.projects.services import members
from tests.factories import make_member, make_user, rate


def shares(lead):
    return [seat.share for seat in selectors.team(*lead).raters]


def test_people_join_with_or_without_an_account(team, facilitator, url, history):
    facilitator.post(url("add_member"), {"name": "Çelik", "role": "viewer"})
    facilitator.post(url("add_member"), {"username": team.outsider.username, "role": "member"})
    assert list(team.project.members.values_list("name", "user", "rates"))[4:] == [
        ("Çelik", None, False),
        (str(team.outsider), team.outsider.pk, True),
    ]
    assert [change[0] for change in history("member")] == ["create", "create"]


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({}, "name"),
        ({"username": "nobody"}, "username"),
        ({"name": "A", "role": "facilitator"}, "role"),
        ({"name": "A", "role": "owner"}, "role"),
        ({"name": "A", "weight": float("inf")}, "weight"),
        ({"name": "A", "profile_id": 10**30}, "profile_id"),
        ({"name": "A", "user_id": 1}, "user_id"),
    ],
)
def test_a_bad_member_is_refused_by_field(lead, values, field):
    with pytest.raises(Invalid) as refusal:
        members.add_member(*lead, **values)
    assert refusal.value.place == field


def test_an_account_joins_once_and_the_team_has_a_limit(team, lead, monkeypatch):
    with pytest.raises(Invalid, match="already in the team"):
        members.add_member(*lead, username=team.member.username)
    monkeypatch.setattr(limits, "MEMBERS", 4)
    with pytest.raises(Invalid, match="at most 4"):
        members.add_member(*lead, name="Fifth")


def test_title_and_certificate_number_are_saved(team, facilitator, url, history):
    seat = team.seat(team.member)
    typed = {"title": "Physician", "certificate_number": "İH-204"}
    facilitator.post(
        url("member", seat.pk), {"name": seat.name, "role": "member", "rates": "on"} | typed
    )
    assert history("member") == [("update", dict.fromkeys(typed, ""), typed)]


def test_the_last_facilitator_stays(team, lead, facilitator, url):
    own = team.seat(team.facilitator).pk
    for leave in (members.remove_member, members.end_access):
        with pytest.raises(Conflict):
            leave(*lead, own)
    with pytest.raises(Conflict):
        members.update_member(*lead, own, role="member")
    members.update_member(*lead, team.seat(team.member).pk, role="facilitator")
    assert facilitator.post(url("remove_member", own)).url == reverse("workspace:projects")


def test_someone_who_has_rated_loses_access_but_no_rating(team, lead, client_of, url):
    seat = team.seat(team.member)
    rate(seat, team.failure_modes[0], 2, 9, 4)
    with pytest.raises(Conflict):
        members.remove_member(*lead, seat.pk)
    with pytest.raises(Conflict):
        members.update_member(*lead, seat.pk, role="viewer")
    members.end_access(*lead, seat.pk)
    assert client_of(team.member).get(url("team")).status_code == 404
    client_of(team.facilitator).post(url("member", seat.pk), {"username": team.outsider.username})
    assert team.seat(team.outsider).ratings.get().severity == 9


def test_direct_weights_and_back_to_equal(team, lead, facilitator, url):
    raters = team.project.members.filter(rates=True)
    direct = {f"weights.{seat.pk}": w for seat, w in zip(raters, [2, 1, 1], strict=True)}
    facilitator.post(url("weighting"), {"basis": "direct"} | direct)
    assert shares(lead) == pytest.approx([0.5, 0.25, 0.25])
    assert "50%" in facilitator.get(url("team")).text
    for wrong in ("0", "", "nan"):
        refused = {"basis": "direct"} | dict.fromkeys(direct, wrong)
        assert "errorlist" in facilitator.post(url("weighting"), refused).text
        assert shares(lead) == pytest.approx([0.5, 0.25, 0.25])
    facilitator.post(url("weighting"), {"basis": "equal"})
    assert shares(lead) == pytest.approx([1 / 3] * 3)


def test_a_newcomer_without_a_weight_is_pointed_out(team, lead, facilitator, url):
    raters = team.project.members.filter(rates=True)
    members.set_weighting(*lead, "direct", {seat.pk: 2 for seat in raters})
    assert "are not in use" not in facilitator.get(url("team")).text
    members.add_member(*lead, name="Newcomer")
    assert "are not in use" in facilitator.get(url("team")).text


def test_a_library_profile_is_copied_in(team, facilitator, url):
    profile = Profile.objects.create(
        name="Specialist",
        title="Engineer",
        competence={"experience": 4, "education": 5},
        competence_answers={"experience": 8, "education": 1},
        factor_comparisons=[["S", "O", "strong"]],
    )
    facilitator.post(url("add_member"), {"profile_id": profile.pk, "role": "member"})
    profile.delete()
    member = team.project.members.get(name="Specialist", title="Engineer")
    assert member.competence == {"experience": 4, "education": 5}
    assert member.competence_answers == {"experience": 8}
    assert member.comparisons.get().term == "strong"


def test_the_team_page_costs_no_more_queries_for_more_people(team, facilitator, url):
    with CaptureQueriesContext(connection) as few:
        facilitator.get(url("team"))
    expected = len(few)
    for _ in range(5):
        make_member(team.project, make_user())
    with CaptureQueriesContext(connection) as many:
        facilitator.get(url("team"))
    assert len(many) == expected
