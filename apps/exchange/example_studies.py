"""What a new installation starts with: four published studies and a model-written one."""

from pathlib import Path
from typing import Any

from django.db import transaction

from apps.accounts.models import User
from apps.core.models import Change
from apps.exchange.services import seat_facilitator, store_study
from apps.exchange.studyfile.parser import parse_study
from apps.projects.editing import Edit
from apps.projects.models import Member, Project

FOLDER = Path(__file__).parent / "examples"
# The project list shows the last of these first.
EXAMPLES = ("shoe-soles", "assembly-line", "radiator", "metal-shop", "yarn-mill")


def load_examples() -> list[Project]:
    """Add those that are not there yet, and return them."""
    present = set(Project.objects.exclude(example="").values_list("example", flat=True))
    added = [
        store_study(None, parse_study((FOLDER / f"{name}.json").read_bytes()), {}, example=name)
        for name in EXAMPLES
        if name not in present
    ]
    if (
        administrator := User.objects.filter(is_superuser=True, is_active=True)
        .order_by("pk")
        .first()
    ):
        hand_over_examples(administrator)
    return added


def hand_over_examples(user: User, **_signal: Any) -> None:
    """A superuser facilitates every example that nobody else does. Also runs at sign-in."""
    if not user.is_superuser:
        return
    facilitated = Member.objects.filter(role=Member.Role.FACILITATOR, user__isnull=False)
    orphans = Project.objects.exclude(example="").exclude(pk__in=facilitated.values("project"))
    with transaction.atomic():
        for project in orphans.select_for_update(no_key=True).order_by("pk"):
            edit = Edit(project, user)
            if seat := project.members.filter(user=user).first():
                edit.update(seat, role=Member.Role.FACILITATOR)
            else:
                edit.log(Change.Verb.CREATE, seat_facilitator(project, user))
            edit.finish(rescore=False)
