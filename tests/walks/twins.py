"""Two runs of one story that differ only in a secret. Whatever reply differs gives it away."""

import random
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from difflib import unified_diff
from io import BytesIO
from itertools import islice
from unittest.mock import patch
from zipfile import ZipFile

from django.apps import apps
from django.contrib.messages import get_messages
from django.core.management.color import no_style
from django.core.signing import b62_encode
from django.db import connection

from apps.core import jobs
from tests.walks.visitors import undone


class Clock(datetime):
    moment = None

    @classmethod
    def now(cls, tz=None):
        return cls.moment

    @classmethod
    def tick(cls):
        cls.moment += timedelta(seconds=1)


def differences(story, secrets, things, visitors, questions):
    """`story(things, secret)` returns the things to ask about, in `questions` of (who, call)."""
    start, runs = datetime.now(UTC), []
    for secret in secrets:
        with _repeatably(start) as chance:
            told = story(things.but(), secret)
            jobs.run_pending()
            Clock.tick()
            runs.append(replies := {})
            for number, (who, call) in enumerate(questions):
                chance.seed(number)
                replies[who, call.route, number] = _seen(visitors.call(who, call, told))
    first, second = runs
    return {
        f"{who}: {questions[number][1]}": _first_difference(reply, second[who, route, number])
        for (who, route, number), reply in first.items()
        if reply != second[who, route, number]
    }


@contextmanager
def _repeatably(start):
    """The same time, ids and random tokens in each run, so that replies compare byte for byte."""
    Clock.moment, chance = start, random.Random("story")
    signed_at = b62_encode(int(start.timestamp()))
    with (
        undone(),
        patch("django.utils.timezone.datetime", Clock),
        patch("time.time_ns", return_value=0),
        patch("django.core.signing.TimestampSigner.timestamp", return_value=signed_at),
        patch("secrets.choice", chance.choice),
        patch("secrets.token_bytes", chance.randbytes),
        patch("apps.library.knowledge._random", chance),
        connection.cursor() as cursor,
    ):
        for statement in connection.ops.sequence_reset_sql(no_style(), apps.get_models()):
            cursor.execute(statement)  # PostgreSQL does not roll its counters back
        yield chance


def _seen(response):
    assert not response.exc_info, (response.request["PATH_INFO"], response.exc_info[1])
    content = response.content
    if content.startswith(b"PK"):
        with ZipFile(BytesIO(content)) as archive:
            parts = [name for name in archive.namelist() if name != "docProps/core.xml"]
            content = b"\n".join(map(archive.read, parts))
        del response["Content-Length"]
    return [
        str(response.status_code),
        *map(str, get_messages(response.wsgi_request)),
        *content.decode(errors="replace").splitlines(),
        *(f"{name}: {value}" for name, value in response.items() if name != "Expires"),
    ]


def _first_difference(first, second):
    lines = [line for line in unified_diff(first, second, n=0) if line[0] in "+-"]
    return " ".join(" ".join(line.split())[:200] for line in islice(lines, 2, 4))
