"""Projects of any size, made inside an installation for tests and benchmarks to work on."""

import json
import random
import time

from django.test import Client

from apps.accounts.models import User
from apps.exchange.services import import_study
from apps.sensitivity.models import Analysis
from apps.sensitivity.services import start_analysis


def made_up_study(members, failure_modes, *, stage, rated):
    draw = random.Random(failure_modes)
    keys = [f"M{number}" for number in range(members)]

    def ratings():
        return {key: {factor: draw.randint(1, 10) for factor in "OSD"} for key in keys}

    return {
        "format": "fmea-study",
        "version": 1,
        "name": f"{failure_modes} failure modes",
        "stage": stage,
        "members": [{"id": key, "name": f"Member {key}"} for key in keys],
        "failure_modes": [
            {
                "ref": str(number + 1),
                "item": f"Machine {number // 10 + 1}",
                "name": f"Guard {number + 1} is left open during cleaning",
                "effect": "A hand is drawn into the rollers",
                "cause": "The interlock is bypassed to save time",
                "ratings": ratings() if rated else {},
            }
            for number in range(failure_modes)
        ],
    }


def make_room(members, failure_modes, *, stage="rating", rated=False):
    """A project whose people are all signed in. Returns what `rooms.Room` needs, as JSON."""
    facilitator = _new_user()
    study = made_up_study(members, failure_modes, stage=stage, rated=rated)
    project = import_study(facilitator, study)
    people = [facilitator]
    for seat in project.members.filter(rates=True):
        seat.user = _new_user()
        seat.save()
        people.append(seat.user)
    room = {
        "project": project.pk,
        "failure_modes": list(project.failure_modes.values_list("pk", flat=True)),
        "people": [{"user": user.pk, "session": _session_of(user)} for user in people],
    }
    return json.dumps(room)


def start_simulation(user_id, project_id):
    return start_analysis(User.objects.get(pk=user_id), project_id, "simulation")


def keep_simulating(user_id, project_id):
    """Start the next simulation as soon as one ends, until this process is killed."""
    while True:
        analysis = start_simulation(user_id, project_id)
        while Analysis.objects.get(pk=analysis.pk).is_under_way:
            time.sleep(0.1)


def _new_user():
    return User.objects.create_user(f"person{User.objects.count() + 1}")


def _session_of(user):
    client = Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client.cookies["sessionid"].value
