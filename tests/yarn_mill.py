"""The yarn mill as a project whose people can sign in, for tests of follow-up and approval."""

from dataclasses import dataclass
from datetime import timedelta

import pytest
from django.utils import timezone

from apps.accounts.models import User
from apps.actions import services as actions
from apps.actions.models import Action
from apps.actions.plan import get_plan
from apps.approvals import services as approvals
from apps.exchange.services import import_study
from apps.projects.models import Project
from apps.rating.services import open_round, reveal, save_after_rating, save_ratings
from tests import factories

# The thesis's ratings of failure mode 46 once its tank was replaced.
AFTER_46 = [(2, 3, 2), (2, 4, 2), (1, 3, 2)]


@dataclass
class Mill:
    project: Project
    facilitator: User
    raters: list
    employer: User
    """A viewer, and the only approver."""
    outsider: User

    @property
    def pk(self):
        return self.project.pk

    def seat(self, user):
        return self.project.members.get(user=user)

    def failure_mode(self, ref):
        return self.project.failure_modes.get(ref=ref)

    def action(self, ref):
        return Action.objects.filter(failure_mode=self.failure_mode(ref)).earliest("pk")

    def update(self, action, **fields):
        return actions.update_action(self.facilitator, self.pk, action.pk, **fields)

    def finish_and_rate(self, action, ratings=AFTER_46, **fields):
        self.update(action, status="done", **fields)
        for user, levels in zip(self.raters, ratings, strict=False):
            save_after_rating(user, self.pk, action.pk, dict(zip("OSD", levels, strict=True)))

    def rate_in_a_round(self, ref, ratings):
        pk = self.failure_mode(ref).pk
        open_round(self.facilitator, self.pk, "chosen", [pk])
        for user, levels in zip(self.raters, ratings, strict=False):
            save_ratings(user, self.pk, {pk: dict(zip("OSD", levels, strict=True))})
        reveal(self.facilitator, self.pk)

    def add_action(self, ref, text):
        return actions.add_action(self.facilitator, self.pk, self.failure_mode(ref).pk, text=text)

    def accept(self, ref, reason="Minor harm"):
        until = timezone.localdate() + timedelta(days=90)
        pk = self.failure_mode(ref).pk
        return actions.accept_risk(self.facilitator, self.pk, pk, reason=reason, until=until)

    def hazard(self, ref):
        hazards = get_plan(self.facilitator, self.pk).hazards
        return next(each for each in hazards if each.failure_mode.ref == ref)

    def approve(self):
        return approvals.approve(self.employer, self.pk)

    def reopen(self, reason="accident", **fields):
        return approvals.reopen(self.facilitator, self.pk, reason=reason, **fields)


def make_mill(**changes):
    facilitator, employer, outsider, *raters = (factories.make_user() for _ in range(6))
    project = import_study(facilitator, factories.case("yarn-mill") | changes)
    for number, user in enumerate(raters, start=1):
        project.members.filter(key=f"DM{number}").update(user=user)
    factories.make_member(
        project, employer, key="E", name="The employer", role="viewer", approver=True, title="Owner"
    )
    return Mill(project, facilitator, raters, employer, outsider)


@pytest.fixture
def mill(db):
    return make_mill()
