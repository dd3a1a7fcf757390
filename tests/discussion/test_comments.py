import pytest
from django.urls import reverse

from apps.core.errors import Blind, Conflict, Forbidden, Invalid, NotFound
from apps.core.models import Change, Job
from apps.projects.models import Comment
from apps.rating.discussion import selectors, services
from tests import factories


def say(team, user, text="The guard rattles"):
    return services.add_comment(user, team.project.pk, team.failure_modes[0].pk, text)


def page_url(team):
    return reverse("discussion:failure_mode", args=[team.project.pk, team.failure_modes[0].pk])


def test_a_double_click_adds_one_comment_and_no_recalculation(team):
    assert say(team, team.member) == say(team, team.member)
    say(team, team.teammate)
    names = [
        comment.author_name for comment in selectors.list_comments(team.viewer, team.project.pk)
    ]
    assert names == [team.seat(team.member).name, team.seat(team.teammate).name]
    assert (Change.objects.count(), Job.objects.count()) == (2, 0)


@pytest.mark.parametrize("text", ["", " \n", None, 7, "a\0", "x" * 5001])
def test_a_bad_comment_is_refused(team, text):
    with pytest.raises(Invalid) as refusal:
        say(team, team.member, text)
    assert refusal.value.place == "text"


def test_who_may_comment_and_when(team):
    with pytest.raises(Forbidden):
        say(team, team.viewer)
    with pytest.raises(NotFound):
        services.add_comment(
            team.member, team.project.pk, factories.make_team().failure_modes[0].pk, "Hello"
        )
    factories.set_stage(team.project, "closed")
    with pytest.raises(Conflict):
        say(team, team.member)
    factories.set_stage(team.project, "rating")
    with pytest.raises(Blind):
        say(team, team.member)
    with pytest.raises(Blind):
        selectors.list_comments(team.facilitator, team.project.pk)


def test_its_author_or_a_facilitator_removes_a_comment(team, client_of):
    def remove(user, comment):
        url = reverse("discussion:delete_comment", args=[team.project.pk, comment.pk])
        return client_of(user).post(url).status_code

    first, second = say(team, team.member, "One"), say(team, team.member, "Two")
    assert [remove(user, first) for user in (team.outsider, team.teammate)] == [404, 403]
    assert [remove(team.member, first), remove(team.facilitator, second)] == [302, 302]
    assert not Comment.objects.exists()


def test_a_comment_stays_text(team, client_of):
    page = client_of(team.member).post(page_url(team), {"text": "<b>Çelik</b>"}, follow=True)
    assert "&lt;b&gt;Çelik&lt;/b&gt;" in page.text


@pytest.mark.parametrize("stage", ["rating", "closed"])
def test_a_comment_that_comes_too_late_is_handed_back(team, client_of, stage):
    factories.set_stage(team.project, stage)
    page = client_of(team.member).post(page_url(team), {"text": "A long thought"})
    assert page.status_code in (400, 409)
    assert "A long thought" in page.text
    assert not Comment.objects.exists()
