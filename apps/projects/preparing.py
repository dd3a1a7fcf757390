"""Slow work for a write is done before the lock, which on SQLite holds up every project."""

import time
from collections.abc import Callable
from typing import Generic, TypeVar

from django.utils.translation import gettext as _

from apps.core.collector import collector_paused
from apps.core.errors import Conflict
from apps.core.models import Change
from apps.projects.access import Access, Actor, Right, access_to
from apps.projects.models import Project

T = TypeVar("T")
R = TypeVar("R")

ATTEMPTS = 3
# Work this quick is done again under the lock, so that a lively room cannot keep it out.
QUICK_SECONDS = 0.5


class _Overtaken(Exception):
    """No refusal, so that it passes every form on its way out of the transaction."""


class Prepared(Generic[T]):
    """What `work` made of the project as it was."""

    def __init__(self, access: Access, work: Callable[[Access], T]) -> None:
        self._work, self._state = work, _state_of(access.project)
        start = time.thread_time()
        self._outcome = work(access)
        self._is_quick = time.thread_time() - start < QUICK_SECONDS

    def under_lock(self, access: Access) -> T:
        """The outcome for the project as it is now. `access` was read under the lock."""
        if (state := _state_of(access.project)) != self._state:
            if not self._is_quick:
                raise _Overtaken
            self._outcome, self._state = self._work(access), state
        return self._outcome


def prepare_then(
    user: Actor,
    project_id: int,
    right: Right,
    work: Callable[[Access], T],
    write: Callable[[Prepared[T]], R],
) -> R:
    """`work` only reads. `write` opens the transaction. Both run again if an edit came between."""
    for _attempt in range(ATTEMPTS):
        try:
            with collector_paused():
                return write(Prepared(access_to(user, project_id, right), work))
        except _Overtaken:
            continue
    message = _(
        "Others kept changing the project while this was being prepared, so nothing was saved. "
        "Try again when they have finished."
    )
    raise Conflict(message, code="stale")


def _state_of(project: Project) -> tuple[object, ...]:
    """Every edit moves it."""
    entries = Change.objects.filter(project_id=project.pk).values_list("pk", flat=True)
    return project.version, project.last_moment, entries.first()
