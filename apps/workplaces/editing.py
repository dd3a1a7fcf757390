"""The gate for writes to a workplace. A change, its history and its projects commit together."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction

from apps.core.models import Change
from apps.projects.access import Actor
from apps.projects.editing import LoggedWrites
from apps.workplaces.access import WorkplaceAccess, access_to_workplace
from apps.workplaces.models import Workplace
from apps.workplaces.records import keep_projects_in_step


class WorkplaceEdit(LoggedWrites):
    """Entries go into the workplace's history. `actor` is None for someone with no account."""

    def __init__(self, workplace: Workplace, actor: Actor | None) -> None:
        super().__init__(actor)
        self.workplace = workplace

    @property
    def scope(self) -> dict[str, int]:
        return {"workplace_id": self.workplace.pk}

    def finish(self) -> None:
        Change.objects.bulk_create(self.changes, batch_size=500)
        if any(change.subject.startswith("workplaces.") for change in self.changes):
            keep_projects_in_step(self.workplace, self.actor)


class UserWorkplaceEdit(WorkplaceEdit):
    def __init__(self, access: WorkplaceAccess) -> None:
        super().__init__(access.workplace, access.user)
        self.access = access


@contextmanager
def editing_workplace(
    user: Actor, workplace_id: int, *, manage: bool = True
) -> Iterator[UserWorkplaceEdit]:
    """Lock the workplace and check the user's right. Read what you change inside this block."""
    with transaction.atomic():
        edit = UserWorkplaceEdit(access_to_workplace(user, workplace_id, manage=manage, lock=True))
        yield edit
        edit.finish()
