"""Which actions, acceptances and hazards people should be reminded of today."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import NamedTuple
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet

from apps.actions import selectors
from apps.actions.hazards import Hazard
from apps.actions.models import Acceptance, Action
from apps.actions.models.groups import once
from apps.actions.models.queries import answers_to_rerating
from apps.actions.plan import hazards_in
from apps.projects.access import reachable_members
from apps.projects.models import FailureMode, Member, Project

ACCEPTANCE_NOTICE = timedelta(days=14)


class Occasion(NamedTuple):
    people: Iterable[Member]
    kind: str
    """The name of a `Reminder.Kind`."""
    day: date | None
    subject_id: int
    failure_mode_id: int | None = None
    action_id: int | None = None


class FollowUpOccasions:
    """Iterate for those of `projects`. Each names only people who can open its project."""

    def __init__(self, projects: QuerySet[Project], today: date) -> None:
        self.projects = projects.filter(archived=False)
        self.today = today
        self.hazards = hazards_in(self.projects)
        self.actions = (
            Action.objects.filter(failure_mode__project__in=self.projects)
            .select_related("failure_mode")
            .only("owner", "group", "due_on", "next_check_on", "failure_mode__project")
        )
        self.teams: dict[int, list[Member]] = defaultdict(list)
        for member in reachable_members().filter(project__in=self.projects):
            self.teams[member.project_id].append(member)

    def __iter__(self) -> Iterator[Occasion]:
        yield from self._work()
        yield from self._checks()
        yield from self._reratings()
        yield from self._acceptances()
        yield from self._hazards()

    def _work(self) -> Iterator[Occasion]:
        for action in once(self.actions).filter(status__in=Action.UNFINISHED).exclude(owner=None):
            yield self._about(action, self._owner(action), "ASSIGNED")
        for action in selectors.due_soon(self.actions, self.today):
            yield self._about(action, self._responsible(action), "DUE", action.due_on)
        for action in selectors.overdue(self.actions, self.today):
            people = self._owner(action) | self.facilitators(action.failure_mode.project_id)
            yield self._about(action, people, "OVERDUE", action.due_on)

    def _checks(self) -> Iterator[Occasion]:
        for action in selectors.checks_due(self.actions, self.today):
            day = action.next_check_on
            kind = "CHECK_OVERDUE" if day and day < self.today else "CHECK"
            yield self._about(action, self._responsible(action), kind, day)

    def _reratings(self) -> Iterator[Occasion]:
        waiting = self.actions.filter(rerating=Action.Rerating.OPEN)
        ratings = answers_to_rerating().filter(action__in=waiting)
        given = set(ratings.values_list("action", "member"))
        asked: dict[UUID | None, set[Member]] = defaultdict(set)
        for action in waiting:
            team = self.teams[action.failure_mode.project_id]
            raters = [one for one in team if one.rates and (action.pk, one.pk) not in given]
            if action.group:  # one reminder, for the first failure mode that each has yet to rate
                raters = [one for one in raters if one not in asked[action.group]]
                asked[action.group].update(raters)
            yield self._about(action, raters, "RATE_AGAIN")

    def _acceptances(self) -> Iterator[Occasion]:
        """Not one that was renewed or has lapsed, nor one that an action has taken over from."""
        lapsed = [h.lapsed_acceptance for hazards in self.hazards.values() for h in hazards]
        same_hazard = Q(failure_mode=OuterRef("failure_mode"))
        renewed = Acceptance.objects.filter(same_hazard, until__gt=OuterRef("until"))
        acted_on = Action.objects.filter(
            same_hazard, status__in=Action.FINISHED, done_on__gt=OuterRef("accepted_on")
        )
        ending = Acceptance.objects.filter(
            ~Exists(renewed),
            ~Exists(acted_on),
            failure_mode__in=FailureMode.objects.filter(project__in=self.projects),
            until__lte=self.today + ACCEPTANCE_NOTICE,
        ).exclude(pk__in=[each.pk for each in lapsed if each])
        for pk, project_id, until in ending.values_list(
            "failure_mode", "failure_mode__project", "until"
        ):
            kind = "ACCEPTANCE_ENDED" if until < self.today else "ACCEPTANCE_ENDS"
            people = self.facilitators(project_id)
            yield Occasion(people, kind, until, pk, pk)

    def _hazards(self) -> Iterator[Occasion]:
        """One that needs a decision, or that its newest rating has made grave."""
        for project, hazards in self.hazards.items():
            people = self.facilitators(project.pk)
            if project.stage == Project.Stage.SETUP and project.head_start_member_id:
                # One person's own ratings, which the others must not see before their round.
                people = {one for one in people if one.pk == project.head_start_member_id}
            for hazard in hazards:
                pk, is_raised = hazard.failure_mode.pk, hazard.today and hazard.today["raised"]
                if hazard.lapsed_acceptance and hazard.has_open_lapse:
                    kind, subject = "ACCEPTANCE_LAPSED", hazard.lapsed_acceptance.pk
                elif hazard.today and hazard.today["band"] is None and not hazard.is_flagged:
                    continue  # undecided for its incident, which its facilitator has just linked
                elif hazard.needs_decision or (is_raised and not hazard.acceptance):
                    kind, subject = _why_grave(hazard), pk
                else:
                    continue
                yield Occasion(people, kind, None, subject, pk)

    def _owner(self, action: Action) -> set[Member]:
        team = self.teams[action.failure_mode.project_id]
        return {member for member in team if member.pk == action.owner_id}

    def facilitators(self, project_id: int) -> set[Member]:
        return {one for one in self.teams[project_id] if one.role == Member.Role.FACILITATOR}

    def _responsible(self, action: Action) -> set[Member]:
        """The facilitators stand in for an owner who cannot be reached here."""
        return self._owner(action) or self.facilitators(action.failure_mode.project_id)

    def _about(
        self, action: Action, people: Iterable[Member], kind: str, day: date | None = None
    ) -> Occasion:
        return Occasion(people, kind, day, action.pk, action.failure_mode_id, action.pk)


def _why_grave(hazard: Hazard) -> str:
    if hazard.is_urgent:
        return "ACT_NOW"
    return "OVERLOOKED" if hazard.is_overlooked else "FLAGGED"
