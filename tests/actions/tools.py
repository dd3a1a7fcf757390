from datetime import timedelta

from django.utils import timezone

from apps.actions.services import add_action


def in_days(days):
    return timezone.localdate() + timedelta(days=days)


def add(team, user=None, **fields):
    """An action on the first failure mode, owned by `team.member`."""
    fields = {"text": "Fit a guard", "owner": team.seat(team.member)} | fields
    return add_action(user or team.facilitator, team.project.pk, team.failure_modes[0].pk, **fields)
