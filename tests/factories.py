"""Rows for tests, written straight to the database."""

import json
from dataclasses import dataclass
from io import BytesIO
from itertools import count
from pathlib import Path

from django.db.models import F
from PIL import Image

from apps.accounts.models import User
from apps.projects.models import FailureMode, Member, Project, Rating, Round

ROOT = Path(__file__).resolve().parent.parent
PASSWORD = "spindle-and-bobbin-42"

_numbers = count(1)


def case(name):
    """One of the examples as a dict, such as yarn-mill, or a study from tests/cases."""
    paths = (ROOT / folder / f"{name}.json" for folder in ("apps/exchange/examples", "tests/cases"))
    return json.loads(next(path for path in paths if path.exists()).read_text("utf-8"))


def make_user(username=None, **fields):
    return User.objects.create_user(
        username or f"user{next(_numbers)}", password=PASSWORD, **fields
    )


def make_member(project, user=None, **fields):
    key = fields.pop("key", f"M{next(_numbers)}")
    fields.setdefault("name", f"Member {key}")
    fields.setdefault("rates", fields.get("role") != "viewer")
    return Member.objects.create(project=project, user=user, key=key, **fields)


def make_failure_mode(project, **fields):
    position = project.failure_modes.count()
    fields = {"ref": str(position + 1), "name": f"Hazard {position + 1}"} | fields
    return FailureMode.objects.create(project=project, position=position, **fields)


def set_stage(project, stage):
    """Move to a stage, opening or closing the latest round to match."""
    Project.objects.filter(pk=project.pk).update(stage=stage, version=F("version") + 1)
    project.refresh_from_db()
    latest = project.rounds.last() or Round.objects.create(project=project, number=1)
    latest.is_open = stage == "rating"
    latest.save()


def rate(member, failure_mode, occurrence, severity, detection, **fields):
    project = member.project
    latest = project.rounds.last() or Round.objects.create(project=project, number=1)
    return Rating.objects.create(
        round=latest,
        member=member,
        failure_mode=failure_mode,
        occurrence=occurrence,
        severity=severity,
        detection=detection,
        **fields,
    )


def photo_bytes(size=(64, 48), colour="orange", kind="JPEG", **options):
    output = BytesIO()
    Image.new("RGB", size, colour).save(output, kind, **options)
    return output.getvalue()


@dataclass
class Team:
    """A project in set-up with three failure modes. The people are users, the seats members."""

    project: Project
    facilitator: User
    member: User
    teammate: User
    viewer: User
    outsider: User
    failure_modes: list

    def seat(self, user):
        return self.project.members.get(user=user)


def make_team(**project_fields):
    project = Project.objects.create(**{"name": "Press shop"} | project_fields)
    users = [make_user() for _ in range(5)]
    for user, role in zip(users, ["facilitator", "member", "member", "viewer"], strict=False):
        make_member(project, user, role=role)
    return Team(project, *users, [make_failure_mode(project) for _ in range(3)])
