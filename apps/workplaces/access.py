"""Who may see a workplace, and who may change it. Belonging to one opens none of its projects."""

from dataclasses import dataclass

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core.errors import Forbidden, NotFound
from apps.projects.access import Actor, find, visible_projects
from apps.projects.models import Project
from apps.workplaces.models import Person, Workplace


@dataclass(frozen=True)
class WorkplaceAccess:
    user: User
    workplace: Workplace
    person: Person | None  # None only in the admin panel

    @property
    def can_manage(self) -> bool:
        return self.user.is_overseeing or bool(self.person and self.person.manages)

    @property
    def projects(self) -> QuerySet[Project]:
        """Only those that this person can open anyway. Some may be blind."""
        return visible_projects(self.user).filter(belongs_to=self.workplace)

    @property
    def context(self) -> dict[str, object]:
        return {"workplace": self.workplace, "workplace_access": self}

    def require_manager(self) -> None:
        if not self.can_manage:
            raise Forbidden(_("Only those who manage this workplace can do that."))


def visible_workplaces(user: Actor) -> QuerySet[Workplace]:
    if not isinstance(user, User) or user.is_guest:
        return Workplace.objects.none()
    if user.is_overseeing:
        return Workplace.objects.all()
    return Workplace.objects.filter(pk__in=Person.objects.filter(user=user).values("workplace"))


def managed_workplaces(user: Actor) -> QuerySet[Workplace]:
    workplaces = visible_workplaces(user)
    if not isinstance(user, User) or user.is_overseeing:
        return workplaces
    managing = Person.objects.filter(user=user, manages=True)
    return workplaces.filter(pk__in=managing.values("workplace"))


def access_to_workplace(
    user: Actor, workplace_id: int, *, manage: bool = False, lock: bool = False
) -> WorkplaceAccess:
    """NotFound for an outsider, who must not learn that the workplace exists; else Forbidden.

    Lock a workplace before any of its projects, never after.
    """
    if not isinstance(user, User) or user.is_guest:
        raise NotFound
    rows = Workplace.objects.select_for_update(no_key=True) if lock else Workplace.objects.all()
    workplace = find(rows, workplace_id)
    access = WorkplaceAccess(user, workplace, workplace.people.filter(user=user).first())
    if access.person is None and not user.is_overseeing:
        raise NotFound
    if manage:
        access.require_manager()
    return access
