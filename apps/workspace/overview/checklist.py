"""The session as a list of steps: what is done, what is missing and who is holding it up."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.actions.hazards import Hazard, worst_first
from apps.actions.models.queries import actions_of
from apps.actions.plan import ActionPlan, plan_of
from apps.actions.selectors import overdue
from apps.core.figures import listed
from apps.projects.access import Access
from apps.projects.competence import needs_facilitator
from apps.projects.models import Member, Project, Round
from apps.projects.selectors.team import Team
from apps.rating.rounds import rates_alone
from apps.rating.selectors.progress import Progress, get_progress
from apps.results.schema import StudyResult

NAMES_SHOWN = 5
TOP_SHOWN = 5


@dataclass(frozen=True)
class ChecklistItem:
    title: str
    state: str
    done: bool
    button: str = ""
    url: str = ""
    optional: bool = False
    is_next: bool = False


@dataclass(frozen=True)
class Checklist:
    steps: list[ChecklistItem]
    hazards: list[Hazard]
    """Those with a score, by the risk that is left today. There are none while rating is blind."""

    @property
    def top(self) -> list[Hazard]:
        """The worst, and then those that their low place would hide."""
        buried = [one for one in self.hazards[TOP_SHOWN:] if one.is_overlooked]
        buried.sort(key=lambda hazard: not hazard.needs_decision)
        return self.hazards[:TOP_SHOWN] + buried[:TOP_SHOWN]

    @property
    def overlooked_count(self) -> int:
        return sum(hazard.is_overlooked for hazard in self.hazards)

    @property
    def urgent_count(self) -> int:
        return sum(hazard.is_urgent for hazard in self.hazards)

    @property
    def rated_again_count(self) -> int:
        return sum(bool(hazard.today and hazard.today["after_action"]) for hazard in self.hazards)


def checklist(people: Team) -> Checklist:
    access = people.access
    project = access.project
    progress = get_progress(access.user, project.pk)
    plan = None if project.is_blind else plan_of(project)
    hazards = by_risk_today(plan) if plan else []
    result = plan.document if plan and hazards else None
    steps = [
        _worksheet(access),
        _team(access, people),
        _competence(access, people),
        _comparisons(access, people),
        _rating_aloud(access, progress, result) or _rating(access, progress),
        _discussion(access, people, result),
        _review(access, plan) if plan and result else None,
        _actions(access, plan if result else None),
        _action_ratings(access, hazards),
        _approval(access),
    ]
    shown = [step for step in steps if step and not _was_passed_over(project, step)]
    return Checklist(_mark_next(project, shown), hazards)


def by_risk_today(plan: ActionPlan) -> list[Hazard]:
    return worst_first(each for each in plan.hazards if each.today and each.today["band"])


def _was_passed_over(project: Project, step: ChecklistItem) -> bool:
    return project.is_closed and step.optional and not step.done


def _mark_next(project: Project, steps: list[ChecklistItem]) -> list[ChecklistItem]:
    due = next((step for step in steps if not step.done and not step.optional), None)
    return [replace(step, is_next=step is due and not project.is_closed) for step in steps]


def _url(name: str, access: Access, *arguments: object) -> str:
    return reverse(name, args=[access.project.pk, *arguments])


def _waiting_for(members: Iterable[Member]) -> str:
    names = [member.label for member in members]
    return _("Waiting for %(names)s.") % {"names": listed(names, most=NAMES_SHOWN)}


def _worksheet(access: Access) -> ChecklistItem:
    count = access.project.failure_modes.count()
    if count:
        state = ngettext(
            "%(count)d failure mode is listed.", "%(count)d failure modes are listed.", count
        ) % {"count": count}
    else:
        state = _("Type or paste the failure modes, or bring in a spreadsheet.")
    url = _url("projects:worksheet", access)
    return ChecklistItem(
        _("List what can go wrong"), state, bool(count), _("Open the worksheet"), url
    )


def _team(access: Access, people: Team) -> ChecklistItem:
    count = len(people.raters)
    absent = [one.member for one in people.raters if not one.has_joined]
    in_setup = access.project.stage == Project.Stage.SETUP
    if count == 1 and access.can_rate:
        state = _("You are the only one rating. Add others for a team's ranking, or go on alone.")
    elif not count:
        state = _("Nobody takes part in rating yet.")
    else:
        state = ngettext("%(count)d person rates.", "%(count)d people rate.", count)
        state %= {"count": count}
        if absent and (in_setup or access.project.is_blind):
            state = f"{state} {_waiting_for(absent)}"
    done = bool(count) and (not in_setup or (count > 1 and not absent))
    url = _url("projects:team", access)
    is_alone = access.can_facilitate and access.project.members.count() == 1
    button = _("Invite someone") if is_alone else _("Open the team")
    return ChecklistItem(_("Form the team"), state, done, button, url, optional=bool(count))


def _competence(access: Access, people: Team) -> ChecklistItem | None:
    if len(people.raters) < 2:
        return None
    missing = [s.member for s in people.raters if not s.has_competence and not s.needs_retraining]
    done = True
    if people.basis == "competence":
        state = _("Votes are weighted by competence.")
    elif people.basis == "direct":
        state = _("Votes have the weights that the facilitator set.")
    elif not people.asks_competence:
        state = _("Every vote counts the same.")
    else:
        done = False
        state = f"{people.why_equal} {_waiting_for(missing)}" if missing else people.why_equal
    button, url = _("See the weights"), _url("projects:team", access)
    may_answer = access.can_facilitate or not needs_facilitator(access.project)
    if access.member and access.member in missing and may_answer and not done:
        button, url = _("Answer"), _url("projects:competence", access, access.member.pk)
    return ChecklistItem(_("Weigh the votes"), state, done, button, url, optional=True)


def _comparisons(access: Access, people: Team) -> ChecklistItem | None:
    model, title = access.project.worded_model, _("Say what matters most")
    if not model.rules.weighs_factors:
        return None
    named = {"factors": model.factor_list}
    if access.project.factor_weights:
        return ChecklistItem(
            title, _("The weights of the three factors are fixed in the settings."), True
        )
    if people.has_fixed_weights:
        return ChecklistItem(
            title, _("The reveal has fixed the weights of this anonymous project."), True
        )
    missing = [one.member for one in people.raters if not one.compared_factors]
    done = bool(people.raters) and not missing
    if done:
        state = _("Everyone has compared %(factors)s.") % named
    else:
        state = _("Three quick questions on %(factors)s.") % named
        if len(people.raters) > 1:
            state = f"{state} {_waiting_for(missing)}"
    if not access.can_rate:
        return ChecklistItem(title, state, done, optional=True)
    button = _("Answer") if access.member in missing else _("Review")
    url = _url("projects:compare", access, "factors")
    return ChecklistItem(title, state, done, button, url, optional=True)


def _rating_aloud(
    access: Access, progress: Progress, result: StudyResult | None
) -> ChecklistItem | None:
    """Where agreed ratings take the place of a round, nobody's own are awaited."""
    rated = [row for row in result["failure_modes"] if row["risk"]["band"]] if result else []
    agreed = sum(row["agreed"] for row in rated)
    if not agreed or (agreed < len(rated) and len(progress.members) > 1):
        return None
    state = _("Rated: %(done)d of %(total)d.") % {"done": len(rated), "total": progress.total}
    link = _("Open the discussion"), _url("discussion:reveal", access)
    return ChecklistItem(_("Rate aloud, together"), state, len(rated) == progress.total, *link)


def _rating(access: Access, progress: Progress) -> ChecklistItem:
    project = access.project
    alone = access.can_rate and len(progress.members) == 1
    own_turn = any(entry.member == access.member for entry in progress.unfinished)
    rate = (_("Rate now"), _url("rating:rate", access))
    room = (_("Open the room screen"), _url("rating:room", access))
    waiting = _waiting_for(entry.member for entry in progress.unfinished)
    title = _("Rate, each on their own")

    if progress.round:
        if progress.round.scope == Round.Scope.ACTIONS:
            title = _("Rate the actions, each on their own")
        state = waiting if progress.unfinished else _("Everyone has finished. Time to reveal.")
        link = rate if own_turn else room if access.can_facilitate else ("", "")
        return ChecklistItem(title, f"{progress.round}: {state}", False, *link)
    if alone:
        counts = {"done": progress.members[0].done, "total": progress.total}
        state = _("Rated: %(done)d of %(total)d.") % counts
        done = bool(progress.total) and not own_turn
        if project.is_closed and not done:
            return ChecklistItem(_("Rate"), state, done)
        return ChecklistItem(_("Rate"), state, done, _("Review") if done else rate[0], rate[1])
    if project.stage == Project.Stage.SETUP:
        if access.can_facilitate:
            return ChecklistItem(title, _("Start the rating when the list is ready."), False, *room)
        return ChecklistItem(title, _("The facilitator has not started the rating yet."), False)
    silent = [entry.member.label for entry in progress.members if not entry.done]
    if not silent or project.is_closed:
        return ChecklistItem(title, _("The ratings are in."), True)
    state = _("No ratings yet from %(names)s.") % {"names": listed(silent, most=NAMES_SHOWN)}
    # An imported worksheet has one rater, and the team that is added to it has still to rate.
    is_team_rating = len(progress.members) - len(silent) > 1
    return ChecklistItem(
        title, state, False, *_new_round(access, Round.Scope.ALL), optional=is_team_rating
    )


def _new_round(access: Access, scope: str) -> tuple[str, str]:
    if not access.can_facilitate:
        return "", ""
    return _("Open another round"), f"{_url('rating:start', access)}?scope={scope}"


def _discussion(access: Access, people: Team, result: StudyResult | None) -> ChecklistItem | None:
    if len(people.raters) < 2:
        return None
    title = _("Reveal and discuss")
    if result is None:
        return ChecklistItem(
            title, _("The team talks through the ratings on which it differs."), False
        )
    state = _("Disputed: %(disputed)d. Flagged for grave harm: %(flagged)d.") % result["counts"]
    if overlooked := result["counts"]["overlooked"]:
        state = f"{state} {_('Overlooked: %(number)s') % {'number': overlooked}}."
    return ChecklistItem(
        title, state, True, _("Open the discussion"), _url("discussion:reveal", access)
    )


def _review(access: Access, plan: ActionPlan) -> ChecklistItem | None:
    if not (count := len(plan.showing("review"))):
        return None
    state = ngettext(
        "%(count)d failure mode has not been rated since an incident.",
        "%(count)d failure modes have not been rated since an incident.",
        count,
    ) % {"count": count}
    link = _new_round(access, Round.Scope.CHOSEN)
    if access.project.is_closed and access.can_facilitate:
        link = _("Start a new revision"), _url("approvals:reopen", access)
    return ChecklistItem(_("Review after the incidents"), state, False, *link)


def _actions(access: Access, plan: ActionPlan | None) -> ChecklistItem:
    title = _("Plan the actions")
    if plan is None:
        return ChecklistItem(
            title, _("Decide what to do about the most urgent failure modes."), False
        )
    waiting = plan.showing("undecided")
    undecided = len(waiting)
    if any(hazard.is_overlooked for hazard in waiting):
        state = ngettext(
            "%(count)d urgent, flagged or overlooked failure mode needs a decision.",
            "%(count)d urgent, flagged or overlooked failure modes need a decision.",
            undecided,
        ) % {"count": undecided}
    elif undecided:
        state = ngettext(
            "%(count)d urgent or flagged failure mode needs a decision.",
            "%(count)d urgent or flagged failure modes need a decision.",
            undecided,
        ) % {"count": undecided}
    else:
        state = _("Every urgent or flagged failure mode has an action, or its risk is accepted.")
    if late := overdue(actions_of(access.project)).count():
        sentence = ngettext("%(count)d action is overdue.", "%(count)d actions are overdue.", late)
        state = f"{state} {sentence % {'count': late}}"
    url = _url("actions:action_plan", access)
    return ChecklistItem(title, state, not undecided, _("Open the action plan"), url)


def _action_ratings(access: Access, hazards: list[Hazard]) -> ChecklistItem | None:
    steps = [step for hazard in hazards for step in hazard.steps if not step.action.is_dropped]
    steps = list({step.action.group or step.action.pk: step for step in steps}.values())
    if not steps:
        return None
    rated = sum(step.scores is not None and step.scores["burden"] is not None for step in steps)
    title = _("Rate the actions")
    state = _("Rated: %(done)d of %(total)d.") % {"done": rated, "total": len(steps)}
    if rated == len(steps):
        return ChecklistItem(title, state, True)
    if access.project.worded_model.figures:  # its score is made of the risk and the burden
        purpose = _("Cheap and pressing fixes then move up the order of work.")
        state = f"{purpose} {state}"
    elif not rated:
        return None
    if rates_alone(access.member):
        link = (_("Rate now"), _url("rating:actions", access))
    else:
        link = _new_round(access, Round.Scope.ACTIONS)
    return ChecklistItem(title, state, False, *link, optional=True)


def _approval(access: Access) -> ChecklistItem:
    closed = access.project.is_closed
    state = (
        _("Approved and frozen.") if closed else _("The approvers sign, and the report is printed.")
    )
    url = _url("approvals:record", access)
    return ChecklistItem(_("Approve the record"), state, closed, _("Open the record"), url)
