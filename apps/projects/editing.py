"""The one gate for writes to a project.

A change, its history, the project's next version and the recalculation job commit together.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import Model
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core import history, jobs
from apps.core.dates import require_plausible
from apps.core.errors import Conflict
from apps.core.models import Change
from apps.core.validation import validate
from apps.projects import chains
from apps.projects.access import Access, Actor, Right, access_to
from apps.projects.models import Project

M = TypeVar("M", bound=Model)

RECALCULATE = "recalculate"

# The kinds of row that a rating page shows, or that decide who rates.
_ON_SHEETS = {
    "projects.project",
    "projects.member",
    "projects.element",
    "projects.function",
    "projects.failure",
    "projects.failuremode",
    "projects.failuremodephoto",
    "actions.action",
    "actions.actionphoto",
    "actions.linkedincident",
}


class LoggedWrites:
    """Validates, saves and logs. `constraints=False` leaves those checks to the database."""

    def __init__(self, actor: Actor | None) -> None:
        self.actor = actor
        self.changes: list[Change] = []

    @property
    def scope(self) -> dict[str, int]:
        """Whose history shows these writes."""
        raise NotImplementedError

    def create(self, instance: M, *, constraints: bool = True, is_entered: bool = True) -> M:
        """`is_entered=False` is for what was stored elsewhere, and must open as it is."""
        validate(instance, constraints=constraints)
        if is_entered:
            require_plausible(vars(instance))
        instance.save()
        self.log(Change.Verb.CREATE, instance, after=history.filled(instance))
        return instance

    def create_many(self, instances: Sequence[M]) -> Sequence[M]:
        """The caller has checked the constraints, which here would cost queries for each row."""
        for instance in instances:
            validate(instance, constraints=False)
            require_plausible(vars(instance))
        if instances:
            type(instances[0])._default_manager.bulk_create(instances, batch_size=500)
        for instance in instances:
            self.log(Change.Verb.CREATE, instance, after=history.filled(instance))
        return instances

    def update(self, instance: M, *, constraints: bool = True, **values: Any) -> M:
        """Saves and logs only if something differs, so a repeated request changes nothing."""
        before, after = history.apply(instance, values, constraints=constraints)
        if after:
            instance.save(update_fields={*values, *after})
            self.log(Change.Verb.UPDATE, instance, before=before, after=after)
            self.after_update(instance, list(after))
        return instance

    def after_update(self, instance: Model, changed: list[str]) -> None:
        """For what must follow a saved change."""

    def delete(self, instance: Model) -> None:
        self.log(Change.Verb.DELETE, instance, before=history.filled(instance))
        instance.delete()

    def log(
        self,
        verb: Change.Verb,
        instance: Model,
        *,
        before: dict[str, Any] | None = None,
        after: dict[str, Any] | None = None,
    ) -> None:
        """For a write made some other way, such as a bulk update."""
        self.changes.append(
            history.entry(self.actor, verb, instance, before=before, after=after, **self.scope)
        )


class Edit(LoggedWrites):
    def __init__(self, project: Project, actor: Actor | None, *, rescore: bool = True) -> None:
        super().__init__(actor)
        self.rescore = rescore
        self.project = project
        self._written: set[str] = set()

    @property
    def scope(self) -> dict[str, int]:
        return {"project_id": self.project.pk}

    def after_update(self, instance: Model, changed: list[str]) -> None:
        chains.spread(self, instance, changed)

    def next_moment(self) -> datetime:
        """Now, yet later than every moment given before, even if the clock has been set back."""
        last, now = self.project.last_moment, timezone.now()
        self.project.last_moment = max(now, last + timedelta.resolution) if last else now
        return self.project.last_moment

    def make_way_for(self, subject: str) -> None:
        """Before a batch writes entries on this subject itself, so that history stays in order."""
        self._write_history()
        self._written.add(subject)

    def _write_history(self) -> None:
        unsaved = [change for change in self.changes if change._state.adding]
        Change.objects.bulk_create(unsaved, batch_size=500)
        self._written.update(change.subject for change in self.changes)

    def finish(self, *, rescore: bool = True) -> None:
        if not self.changes and not self._written:
            return
        self.next_moment()  # so that no row of this edit is dated after a later edit's moment
        self._write_history()
        project = self.project
        project.updated_at = timezone.now()
        project.version += rescore
        project.sheet_version += bool(self._written & _ON_SHEETS)
        project.save(update_fields=["updated_at", "version", "sheet_version", "last_moment"])
        if rescore:
            request_recalculation(project)


class UserEdit(Edit):
    def __init__(self, access: Access, *, rescore: bool = True) -> None:
        super().__init__(access.project, access.user, rescore=rescore)
        self.access = access

    def require_open(self) -> None:
        if self.project.is_closed:
            message = _("This project is approved and closed. Start a new revision to change it.")
            raise Conflict(message, code="closed")


@contextmanager
def editing(
    user: Actor,
    project_id: int,
    right: Right = Right.FACILITATE,
    *,
    rescore: bool = True,
    when_closed: bool = False,
) -> Iterator[UserEdit]:
    """Lock the project and check the user's right. Read what you change inside this block.

    `rescore=False` is for a change that no result shows. `when_closed=True` is for what goes on
    after approval, such as following up actions.
    """
    with transaction.atomic():
        edit = UserEdit(access_to(user, project_id, right, lock=True), rescore=rescore)
        if not when_closed:
            edit.require_open()
        yield edit
        edit.finish(rescore=edit.rescore)


@contextmanager
def creating(user: Actor | None, project: Project, *, is_entered: bool = True) -> Iterator[Edit]:
    """Save a new project, to be filled in the same transaction."""
    with transaction.atomic():
        edit = Edit(project, user)
        edit.create(project, is_entered=is_entered)
        yield edit
        edit.finish()


def request_recalculation(project: Project) -> None:
    # Nothing is computed from blind ratings, so there is nothing to leak. The reveal catches up.
    if not project.has_open_round:
        jobs.enqueue(RECALCULATE, project_id=project.pk, key=f"{RECALCULATE}:{project.pk}")
