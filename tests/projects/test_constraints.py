"""What the database refuses, even if a service should forget to."""

import pytest
from django.db import IntegrityError, transaction

from apps.projects.models import Comparison, FailureModeComparison, Project
from tests.factories import make_failure_mode, make_member


def test_impossible_rows_are_refused(team):
    project, seat = team.project, team.seat(team.member)
    first, second, _third = team.failure_modes

    def compare(a, b, topic="factors"):
        Comparison.objects.create(member=seat, topic=topic, first=a, second=b, term="weak")

    def compare_rows(a, b):
        FailureModeComparison.objects.create(member=seat, first=a, second=b, term="weak")

    compare("O", "S")
    compare_rows(first, second)
    attempts = [
        lambda: Project.objects.update(zeta=0),
        lambda: Project.objects.update(stage="done"),
        lambda: Project.objects.update(assessed_on="2030-01-02", valid_until="2030-01-01"),
        lambda: make_member(project, key=seat.key),
        lambda: make_member(project, team.member),
        lambda: make_member(project, role="owner"),
        lambda: make_member(project, role="viewer", rates=True),
        lambda: make_member(project, weight=-1),
        lambda: make_failure_mode(project, ref=first.ref),
        lambda: make_failure_mode(project, name=""),
        lambda: compare("S", "O"),
        lambda: compare("D", "D"),
        lambda: compare("experience", "education", topic="competence"),
        lambda: compare_rows(second, first),
        lambda: compare_rows(first, first),
    ]
    for attempt in attempts:
        with pytest.raises(IntegrityError), transaction.atomic():
            attempt()
