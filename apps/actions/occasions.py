"""Which actions, acceptances and hazards people should be reminded of, day by day."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import NamedTuple, cast
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from apps.actions import selectors
from apps.actions.hazards import Hazard
from apps.actions.models import Acceptance, Action
from apps.actions.models.groups import once
from apps.actions.models.queries import answers_to_rerating
from apps.actions.plan import hazards_in
from apps.core import bulk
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
    """Those of `projects`, from today to `last_day`. Each names only people who can open it.

    A day has the `steady` ones and its own `dated` ones, which cost no further query.
    """

    def __init__(self, projects: QuerySet[Project], last_day: date) -> None:
        self.projects = projects.filter(archived=False)
        self.hazards = hazards_in(self.projects)
        self.actions = (
            Action.objects.filter(failure_mode__project__in=self.projects)
            .select_related("failure_mode")
            .only("owner", "group", "due_on", "next_check_on", "failure_mode__project")
        )
        self.teams: dict[int, list[Member]] = defaultdict(list)
        for member in reachable_members().filter(project__in=self.projects):
            self.teams[member.project_id].append(member)
        self._due = [
            *selectors.overdue(self.actions, last_day),
            *selectors.due_soon(self.actions, last_day),
        ]
        self._to_check = list(selectors.checks_due(self.actions, last_day))
        acceptances = Acceptance.objects.filter(
            failure_mode__in=FailureMode.objects.filter(project__in=self.projects)
        )
        self._ending = _ending_by(acceptances, last_day + ACCEPTANCE_NOTICE)
        # Only where an acceptance begins or ends in these days can a hazard's standing change.
        days = (timezone.localdate() - timedelta(days=1), last_day)
        turning = acceptances.filter(Q(accepted_on__range=days) | Q(until__range=days))
        self._turning: dict[int, list[Acceptance]] = defaultdict(list)
        for one in bulk.read(acceptances.filter(failure_mode__in=turning.values("failure_mode"))):
            self._turning[one.failure_mode_id].append(one)
        self._steady_hazards: list[tuple[Project, Hazard]] = []
        self._dated_hazards: list[tuple[Project, Hazard]] = []
        for project, hazards in self.hazards.items():
            for hazard in hazards:
                is_dated = hazard.failure_mode.pk in self._turning
                (self._dated_hazards if is_dated else self._steady_hazards).append(
                    (project, hazard)
                )
        self._lapsed = _lapsed_acceptances(self._steady_hazards)

    def steady(self) -> Iterator[Occasion]:
        yield from self._assignments()
        yield from self._reratings()
        yield from self._hazards(self._steady_hazards)

    def dated(self, day: date) -> Iterator[Occasion]:
        hazards = [
            (project, hazard.on(day, self._turning[hazard.failure_mode.pk]))
            for project, hazard in self._dated_hazards
        ]
        yield from self._work(day)
        yield from self._checks(day)
        yield from self._acceptances(day, self._lapsed | _lapsed_acceptances(hazards))
        yield from self._hazards(hazards)

    def _assignments(self) -> Iterator[Occasion]:
        for action in once(self.actions).filter(status__in=Action.UNFINISHED).exclude(owner=None):
            yield self._about(action, self._owner(action), "ASSIGNED")

    def _work(self, today: date) -> Iterator[Occasion]:
        for action in self._due:
            day = cast(date, action.due_on)
            if day < today:
                people = self._owner(action) | self.facilitators(action.failure_mode.project_id)
                yield self._about(action, people, "OVERDUE", day)
            elif day <= today + selectors.DUE_SOON:
                yield self._about(action, self._responsible(action), "DUE", day)

    def _checks(self, today: date) -> Iterator[Occasion]:
        for action in self._to_check:
            if (day := cast(date, action.next_check_on)) <= today + selectors.DUE_SOON:
                kind = "CHECK_OVERDUE" if day < today else "CHECK"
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

    def _acceptances(self, today: date, lapsed: set[int]) -> Iterator[Occasion]:
        for pk, failure_mode_id, project_id, until in self._ending:
            if until <= today + ACCEPTANCE_NOTICE and pk not in lapsed:
                kind = "ACCEPTANCE_ENDED" if until < today else "ACCEPTANCE_ENDS"
                people = self.facilitators(project_id)
                yield Occasion(people, kind, until, failure_mode_id, failure_mode_id)

    def _hazards(self, hazards: Iterable[tuple[Project, Hazard]]) -> Iterator[Occasion]:
        """One that needs a decision, or that its newest rating has made grave."""
        for project, hazard in hazards:
            pk, is_raised = hazard.failure_mode.pk, hazard.today and hazard.today["raised"]
            if hazard.lapsed_acceptance and hazard.has_open_lapse:
                kind, subject = "ACCEPTANCE_LAPSED", hazard.lapsed_acceptance.pk
            elif hazard.today and hazard.today["band"] is None and not hazard.is_flagged:
                continue  # undecided for its incident, which its facilitator has just linked
            elif hazard.needs_decision or (is_raised and not hazard.acceptance):
                kind, subject = _why_grave(hazard), pk
            else:
                continue
            people = self.facilitators(project.pk)
            if project.stage == Project.Stage.SETUP and project.head_start_member_id:
                # One person's own ratings, which the others must not see before their round.
                people = {one for one in people if one.pk == project.head_start_member_id}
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


def _ending_by(acceptances: QuerySet[Acceptance], day: date) -> list[tuple[int, int, int, date]]:
    """Not one that was renewed, nor one that an action has taken over from."""
    same_hazard = Q(failure_mode=OuterRef("failure_mode"))
    renewed = Acceptance.objects.filter(same_hazard, until__gt=OuterRef("until"))
    acted_on = Action.objects.filter(
        same_hazard, status__in=Action.FINISHED, done_on__gt=OuterRef("accepted_on")
    )
    ending = acceptances.filter(~Exists(renewed), ~Exists(acted_on), until__lte=day)
    return list(ending.values_list("pk", "failure_mode", "failure_mode__project", "until"))


def _lapsed_acceptances(hazards: Iterable[tuple[Project, Hazard]]) -> set[int]:
    return {each.lapsed_acceptance.pk for _project, each in hazards if each.lapsed_acceptance}


def _why_grave(hazard: Hazard) -> str:
    if hazard.is_urgent:
        return "ACT_NOW"
    return "OVERLOOKED" if hazard.is_overlooked else "FLAGGED"
