"""The one thing that a participant should do next. The facilitator follows the checklist."""

from dataclasses import dataclass

from django.db.models import F
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.actions.models import Action
from apps.actions.models.queries import actions_of
from apps.approvals.selectors import awaiting_signature
from apps.projects.access import Access
from apps.projects.models import Project
from apps.projects.selectors.comparisons import Topic
from apps.projects.selectors.team import Team
from apps.projects.views.own_tasks import own_tasks
from apps.rating.selectors.progress import waiting_for


@dataclass(frozen=True)
class Turn:
    title: str
    text: str
    button: str
    url: str


def turn_of(people: Team) -> Turn | None:
    """What holds up the others comes first."""
    access = people.access
    if access.can_facilitate:
        return None
    turn = _rating(access) or _approval(access) or _questions(people) or _own_action(access)
    return turn or _meanwhile(access)


def _rating(access: Access) -> Turn | None:
    project = access.project
    waiting = next((w for w in waiting_for(access.user) if w.project == project), None)
    if waiting is None:
        return None
    if waiting.action:
        url = reverse("actions:after", args=[project.pk, waiting.action.pk])
        title = _("An action is done. How large is the risk now?")
        return Turn(title, waiting.action.text, _("Rate again"), url)
    left = ngettext("%(count)s left to rate", "%(count)s left to rate", waiting.left)
    url = reverse("rating:rate", args=[project.pk])
    return Turn(_("It is your turn to rate"), left % {"count": waiting.left}, _("Rate now"), url)


def _approval(access: Access) -> Turn | None:
    if not awaiting_signature(access.user).filter(pk=access.project.pk).exists():
        return None
    url = reverse("approvals:record", args=[access.project.pk])
    text = _("You are named as an approver of this assessment.")
    return Turn(_("Approve the record"), text, _("Read the record"), url)


def _questions(people: Team) -> Turn | None:
    """They are optional, so after the reveal they no longer stand in front of the discussion.

    The shortlist does, since it is mostly picked from the ranking.
    """
    access = people.access
    seat = next((seat for seat in people.raters if seat.member == access.member), None)
    if seat is None or access.project.is_closed:
        return None
    tasks = own_tasks(people, seat)
    if access.project.stage == Project.Stage.DISCUSSION:
        tasks = [task for task in tasks if task.topic == Topic.FAILURE_MODES]
    task = next((task for task in tasks if task.is_due), None)
    return Turn(task.name, task.hint, _("Answer"), task.url) if task else None


def _own_action(access: Access) -> Turn | None:
    own = actions_of(access.project).filter(owner=access.member, status__in=Action.UNFINISHED)
    action = own.order_by(F("due_on").asc(nulls_last=True), "pk").first()
    if action is None:
        return None
    title = _("You have an action to carry out")
    return Turn(title, action.text, _("Open the action"), action.get_absolute_url())


def _meanwhile(access: Access) -> Turn | None:
    project = access.project
    if project.is_under_discussion:
        text = _("See where the team agrees and where it does not.")
        url = reverse("discussion:reveal", args=[project.pk])
        return Turn(_("The ratings are revealed"), text, _("Go to the discussion"), url)
    if project.is_closed or not access.can_rate:
        return None
    text = _("The next page moves on by itself when the facilitator is ready.")
    button = _("Wait for the reveal") if project.has_open_round else _("Wait for the start")
    return Turn(_("You are done for now"), text, button, reverse("rating:rate", args=[project.pk]))
