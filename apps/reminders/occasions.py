"""What people should be reminded of today, worked out from the projects as they stand."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import cast

from django.db.models import Exists, OuterRef, Q, QuerySet

from apps.actions import selectors
from apps.actions.models import Acceptance, Action
from apps.actions.models.queries import answers_to_rerating
from apps.actions.plan import hazards_in
from apps.approvals.selectors import draft_signatures
from apps.projects.access import reachable_members
from apps.projects.models import FailureMode, Member, Project
from apps.reminders.models import Reminder

Kind = Reminder.Kind

ACCEPTANCE_NOTICE = timedelta(days=14)
RENEWAL_NOTICE = timedelta(days=60)
DAYS_BETWEEN_REPEATS = 7


class Occasions:
    """Iterate for unsaved reminders about `projects`, for everyone who can open them."""

    def __init__(self, projects: QuerySet[Project], today: date) -> None:
        self.projects = projects.filter(archived=False)
        self.today = today
        self.hazards = hazards_in(self.projects)
        self.actions = Action.objects.filter(
            failure_mode__project__in=self.projects
        ).select_related("failure_mode")
        self.teams: dict[int, list[Member]] = defaultdict(list)
        for member in reachable_members().filter(project__in=self.projects):
            self.teams[member.project_id].append(member)

    def __iter__(self) -> Iterator[Reminder]:
        yield from self._work()
        yield from self._checks()
        yield from self._reratings()
        yield from self._acceptances()
        yield from self._renewals()
        yield from self._hazards()
        yield from self._approvals()

    def _work(self) -> Iterator[Reminder]:
        for action in self.actions.filter(status__in=Action.UNFINISHED).exclude(owner=None):
            yield from self._about(action, self._owner(action), Kind.ASSIGNED)
        for action in selectors.due_soon(self.actions, self.today):
            yield from self._about(action, self._responsible(action), Kind.DUE, action.due_on)
        for action in selectors.overdue(self.actions, self.today):
            people = self._owner(action) | self._facilitators(action.failure_mode.project_id)
            yield from self._about(action, people, Kind.OVERDUE, action.due_on)

    def _checks(self) -> Iterator[Reminder]:
        for action in selectors.checks_due(self.actions, self.today):
            day = action.next_check_on
            kind = Kind.CHECK_OVERDUE if day and day < self.today else Kind.CHECK
            yield from self._about(action, self._responsible(action), kind, day)

    def _reratings(self) -> Iterator[Reminder]:
        waiting = self.actions.filter(rerating=Action.Rerating.OPEN)
        ratings = answers_to_rerating().filter(action__in=waiting)
        given = set(ratings.values_list("action", "member"))
        for action in waiting:
            team = self.teams[action.failure_mode.project_id]
            raters = [one for one in team if one.rates and (action.pk, one.pk) not in given]
            yield from self._about(action, raters, Kind.RATE_AGAIN)

    def _acceptances(self) -> Iterator[Reminder]:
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
            kind = Kind.ACCEPTANCE_ENDED if until < self.today else Kind.ACCEPTANCE_ENDS
            people = self._facilitators(project_id)
            yield from self._remind(people, kind, until, pk, failure_mode_id=pk)

    def _renewals(self) -> Iterator[Reminder]:
        ending = self.projects.filter(valid_until__lte=self.today + RENEWAL_NOTICE)
        for pk, until in ending.values_list("pk", "valid_until"):
            kind = Kind.RENEWAL_OVERDUE if until and until < self.today else Kind.RENEWAL
            people = self._facilitators(pk) | {one for one in self.teams[pk] if one.approver}
            yield from self._remind(people, kind, until, pk)

    def _hazards(self) -> Iterator[Reminder]:
        """One that needs a decision, or that its newest rating has made grave."""
        for project, hazards in self.hazards.items():
            people = self._facilitators(project.pk)
            if project.stage == Project.Stage.SETUP and project.head_start_member_id:
                # One person's own ratings, which the others must not see before their round.
                people = {one for one in people if one.pk == project.head_start_member_id}
            for hazard in hazards:
                pk, is_raised = hazard.failure_mode.pk, hazard.today and hazard.today["raised"]
                if hazard.lapsed_acceptance and hazard.has_open_lapse:
                    kind, subject = Kind.ACCEPTANCE_LAPSED, hazard.lapsed_acceptance.pk
                elif hazard.needs_decision or (is_raised and not hazard.acceptance):
                    kind, subject = Kind.ACT_NOW if hazard.is_urgent else Kind.FLAGGED, pk
                else:
                    continue
                yield from self._remind(people, kind, None, subject, failure_mode_id=pk)

    def _approvals(self) -> Iterator[Reminder]:
        unsigned = self.projects.exclude(stage=Project.Stage.CLOSED)
        signed = dict(
            draft_signatures()
            .filter(member__project__in=unsigned)
            .values_list("member", "is_valid")
        )
        for pk in unsigned.values_list("pk", flat=True):
            for member in self.teams[pk]:
                if member.approver and not signed.get(member.pk):
                    kind = Kind.APPROVAL_LAPSED if member.pk in signed else Kind.APPROVE
                    yield from self._remind([member], kind, None, pk)

    def _owner(self, action: Action) -> set[Member]:
        team = self.teams[action.failure_mode.project_id]
        return {member for member in team if member.pk == action.owner_id}

    def _facilitators(self, project_id: int) -> set[Member]:
        return {one for one in self.teams[project_id] if one.role == Member.Role.FACILITATOR}

    def _responsible(self, action: Action) -> set[Member]:
        """The facilitators stand in for an owner who cannot be reached here."""
        return self._owner(action) or self._facilitators(action.failure_mode.project_id)

    def _about(
        self, action: Action, people: Iterable[Member], kind: Kind, day: date | None = None
    ) -> Iterator[Reminder]:
        subject = {"action_id": action.pk, "failure_mode_id": action.failure_mode_id}
        return self._remind(people, kind, day, action.pk, **subject)

    def _remind(
        self, people: Iterable[Member], kind: Kind, day: date | None, pk: int, **subject: int
    ) -> Iterator[Reminder]:
        key = f"{kind.name}:{pk}:{day}"
        if day and kind in (Kind.OVERDUE, Kind.CHECK_OVERDUE):
            key += f":{((self.today - day).days - 1) // DAYS_BETWEEN_REPEATS}"
        for member in people:
            yield Reminder(
                user_id=cast(int, member.user_id),
                project_id=member.project_id,
                key=key,
                kind=kind,
                day=day,
                **subject,
            )
