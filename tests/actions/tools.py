from datetime import timedelta

from django.utils import timezone
from reportlab.pdfgen.canvas import Canvas

from apps.actions.models import Action
from apps.actions.services import add_action, cover


def in_days(days):
    return timezone.localdate() + timedelta(days=days)


def add(team, user=None, **fields):
    """An action on the first failure mode, owned by `team.member`."""
    fields = {"text": "Fit a guard", "owner": team.seat(team.member)} | fields
    return add_action(user or team.facilitator, team.project.pk, team.failure_modes[0].pk, **fields)


def shared(team, **fields):
    """The two rows of an action that covers the first two failure modes."""
    action = add(team, **fields)
    action = cover(team.facilitator, team.project.pk, action.pk, [team.failure_modes[1].pk])
    return list(Action.objects.filter(group=action.group))


def pdf_bytes(text="Inspected"):
    canvas = Canvas(None, invariant=True)
    canvas.drawString(72, 720, text)
    return canvas.getpdfdata()
