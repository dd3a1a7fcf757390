"""Keeping an anonymous rating from being traced through the weights.

A score is a weighted mean of the members' answers. Give one member nearly all the weight, or change
one member's weight and subtract the two scores, and what is left is that member's answer.
"""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from math import isclose
from statistics import fmean
from typing import Any

from django.apps import apps
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.core.errors import Conflict
from apps.projects.editing import Edit
from apps.projects.models import Comparison, Member, Project, Rating
from apps.projects.weighting import vote_shares

# The widest gap that competence scores, which run from 1 to 5, can give.
MAX_WEIGHT_RATIO = 5

WEIGHTS_ARE_FIXED = gettext_lazy(
    "This project is anonymous and its ratings have been revealed, so the weights are fixed. "
    "A change in the scores would show who gave which rating."
)
RATINGS_STAY = gettext_lazy(
    "This project is anonymous, so its ratings cannot be copied. In a copy, they could be traced "
    "to their authors without the team's knowledge."
)
WEIGHTS_ARE_LOPSIDED = gettext_lazy(
    "In an anonymous project no vote may count more than five times another, or the scores would "
    "show one person's ratings. Make the weights more even."
)


def protected_raters(project: Project, topic: str = Comparison.Topic.FACTORS) -> set[int]:
    """Ids of the members whose anonymous ratings, of hazards or of actions, have been revealed.

    Empty if there is only one, who has nobody to be mistaken for.
    """
    if not project.anonymous:
        return set()
    revealed = _revealed(topic).filter(member__project=project)
    raters = project.members.filter(rates=True, pk__in=revealed.values("member"))
    ids = set(raters.values_list("pk", flat=True))
    return ids if len(ids) > 1 else set()


def _revealed(topic: str) -> QuerySet[Any]:
    on_hazards = topic == Comparison.Topic.FACTORS
    model = Rating if on_hazards else apps.get_model("actions", "ActionRating")  # a later app's
    return model._default_manager.exclude(round__is_open=True)


def has_fixed_comparisons(project: Project, member: Member, topic: str) -> bool:
    """A member's comparisons weigh that member's ratings alone, so a change would isolate them."""
    weighs_ratings = topic in (Comparison.Topic.FACTORS, Comparison.Topic.ACTIONS)
    return weighs_ratings and member.pk in protected_raters(project, topic)


def require_own_answer(project: Project, member: Member, topic: str) -> None:
    """Before a paper form: answering for one member shows which of the ratings were theirs."""
    if not member.user_id or member.pk not in protected_raters(project, topic):
        return
    if _revealed(topic).filter(member=member, from_paper=False).exists():
        message = _(
            "This project is anonymous and %(name)s has rated in person. A paper form would "
            "show which ratings were theirs, so they answer on their own device."
        )
        raise Conflict(message % {"name": member}, code="anonymous")


def is_lopsided(shares: Collection[float]) -> bool:
    return bool(shares) and max(shares) > min(shares) * MAX_WEIGHT_RATIO + 1e-9


def is_even(shares: Collection[float]) -> bool:
    return not shares or isclose(max(shares), min(shares))


def require_balanced_weights(project: Project, *, place: str = "") -> None:
    if project.anonymous and is_lopsided(vote_shares(project).values()):
        raise Conflict(WEIGHTS_ARE_LOPSIDED, place=place, code="anonymous")


@contextmanager
def keeping_weights(edit: Edit, *, team_changes: bool = False) -> Iterator[None]:
    """Around any write that could move an anonymous project's weights. It refuses one that would
    give a rater away.

    With `team_changes`, someone may join or leave: the others then keep the weights they had.
    """
    project = edit.project
    if not project.anonymous:
        yield
        return
    protected, before = protected_raters(project), vote_shares(project)
    yield
    after = vote_shares(project)
    if not project.anonymous or after == before:
        return
    # Such weights come only from a file or an earlier release, and equal ones are the way out.
    if is_lopsided(before.values()) and is_even(after.values()):
        return
    if not _in_proportion(before, after, protected):
        if not team_changes:
            raise Conflict(WEIGHTS_ARE_FIXED, code="anonymous")
        _restore(edit, before)
    if not (team_changes and is_lopsided(before.values())):
        require_balanced_weights(project)


def _in_proportion(before: dict[int, float], after: dict[int, float], ids: Collection[int]) -> bool:
    old_total, new_total = (sum(shares[pk] for pk in ids) for shares in (before, after))
    return all(isclose(before[pk] * new_total, after[pk] * old_total) for pk in ids)


def _restore(edit: Edit, shares: dict[int, float]) -> None:
    """Enter `shares` as direct weights, around 1. A newcomer gets the average."""
    if is_even(shares.values()):
        edit.update(edit.project, member_weighting=Project.MemberWeighting.EQUAL)
        return
    average = fmean(shares.values())
    for rater in edit.project.members.filter(rates=True):
        edit.update(rater, weight=shares.get(rater.pk, average) / average)
    edit.update(edit.project, member_weighting=Project.MemberWeighting.AUTO)
