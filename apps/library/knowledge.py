"""Sitting the knowledge test. The right answers stay on the server, also after marking."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from random import SystemRandom
from typing import Any

from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import history
from apps.core.errors import Conflict, Invalid
from apps.core.models import Change
from apps.library.models import Attempt, Question
from apps.library.starter import in_readers_language

QUESTIONS_ASKED = 10
# The score raises a member's weight, so a pass cannot be retaken until it reads 100.
PASS_STANDS_FOR = timedelta(days=30)

paper_marked = Signal()
"""Sent with the `user` who has a new result."""

_random = SystemRandom()


@dataclass(frozen=True)
class AskedQuestion:
    text: str
    answers: list[str]


def latest_result(user_id: int | None) -> Attempt | None:
    return Attempt.objects.filter(user_id=user_id).exclude(score=None).first() if user_id else None


def scores_of(user_ids: Iterable[int]) -> list[tuple[int, int]]:
    """(user id, score) of each marked sitting, oldest first."""
    sittings = Attempt.objects.filter(user__in=list(user_ids)).order_by("id")
    return [
        (user, score) for user, score in sittings.values_list("user", "score") if score is not None
    ]


def retake_from(user: User) -> datetime | None:
    """When a recent pass stops standing in the way of another try."""
    result = latest_result(user.pk)
    if result and result.passed and result.finished_at:
        moment = result.finished_at + PASS_STANDS_FOR
        return moment if moment > timezone.now() else None
    return None


def question_count() -> int:
    return min(Question.objects.filter(in_use=True).count(), QUESTIONS_ASKED)


def open_attempt(user: User) -> Attempt | None:
    return Attempt.objects.filter(user=user, score=None).first()


def questions_of(attempt: Attempt) -> list[AskedQuestion]:
    return [
        AskedQuestion(in_readers_language(q["text"]), [*map(in_readers_language, q["answers"])])
        for q in attempt.paper
    ]


@transaction.atomic
def start(user: User) -> Attempt:
    """Starting again gives the same paper, so nobody can look for an easier one."""
    _lock(user)
    if attempt := open_attempt(user):
        return attempt
    if retake_from(user):
        raise Conflict(_("You passed the test recently, and that score stands for now."))
    bank = list(Question.objects.filter(in_use=True))
    if not bank:
        raise Conflict(_("The test has no questions. An OHS specialist can add them."))
    drawn = _random.sample(bank, min(len(bank), QUESTIONS_ASKED))
    return Attempt.objects.create(user=user, paper=[_shuffled(question) for question in drawn])


def finish(user: User, attempt_id: int, choices: Sequence[int]) -> Attempt:
    """Mark the paper. `choices` holds the index of the answer given to each question."""
    attempt = _mark(user, attempt_id, choices)
    paper_marked.send(Attempt, user=user)  # with the account unlocked, since this locks projects
    return attempt


@transaction.atomic
def _mark(user: User, attempt_id: int, choices: Sequence[int]) -> Attempt:
    _lock(user)
    attempt = open_attempt(user)
    if attempt is None or attempt.pk != attempt_id:
        raise Conflict(_("This test has already been handed in."))
    paper = attempt.paper
    if len(choices) != len(paper) or any(
        choice not in range(len(q["answers"])) for q, choice in zip(paper, choices, strict=True)
    ):
        raise Invalid(_("Choose one answer to each question."), place="answers")
    right = sum(q["right"] == choice for q, choice in zip(paper, choices, strict=True))
    attempt.score = int(100 * right / len(paper) + 0.5)
    attempt.finished_at = timezone.now()
    attempt.save()
    history.entry(user, Change.Verb.CREATE, attempt, after={"score": attempt.score}).save()
    return attempt


def _lock(user: User) -> None:
    User.objects.select_for_update(no_key=True).get(pk=user.pk)


def _shuffled(question: Question) -> dict[str, Any]:
    answers = _random.sample(question.answers, len(question.answers))
    right = answers.index(question.right_answer)
    return {"text": question.text, "answers": answers, "right": right}
