"""A workplace's people read its reports. What a project made of one is for that project's team."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import Count, Q, QuerySet
from django.utils.translation import gettext as _

from apps.actions.models import LinkedIncident
from apps.core.errors import Forbidden, NotFound
from apps.core.models import Image
from apps.incidents.models import Incident, IncidentQuerySet, Poster
from apps.projects.access import Actor, find, revealed_projects, seats_of, visible_projects
from apps.projects.models import Member, Project, RecordRole
from apps.workplaces.access import WorkplaceAccess, access_to_workplace
from apps.workplaces.models import Person


@dataclass(frozen=True)
class Shown:
    """An incident as one reader may see it."""

    incident: Incident
    reporter_name: str | None
    """None if it is not for this reader."""
    link: LinkedIncident | None
    """None also where they cannot open its project."""
    is_revealed: bool
    """They may know how its hazard was ranked."""

    @property
    def ranked_link(self) -> LinkedIncident | None:
        return self.link if self.is_revealed else None


def can_review(access: WorkplaceAccess) -> bool:
    """Those who may also read a reporter's name."""
    return access.can_manage or bool(access.person and access.person.role == RecordRole.SPECIALIST)


def reviewers() -> QuerySet[Person]:
    """Of every workplace: those who `can_review`, and can sign in."""
    may = Q(manages=True) | Q(role=RecordRole.SPECIALIST)
    return Person.objects.filter(may, user__is_active=True).order_by()


def require_reviewer(access: WorkplaceAccess) -> None:
    if not can_review(access):
        raise Forbidden(_("Only this workplace's managers and OHS specialists can do that."))


def incidents_of(access: WorkplaceAccess) -> IncidentQuerySet:
    incidents = Incident.objects.filter(workplace=access.workplace).with_status()
    return incidents.select_related("link__failure_mode__project")


def shown(access: WorkplaceAccess, incidents: Iterable[Incident]) -> list[Shown]:
    visible, revealed = (
        set(projects(access.user).values_list("pk", flat=True))
        for projects in (visible_projects, revealed_projects)
    )
    found = []
    for each in incidents:
        link = each.link if each.status == Incident.Status.LINKED else None
        project_id = link and link.failure_mode.project_id
        name = each.reporter_name if can_review(access) else None
        found.append(
            Shown(each, name, link if project_id in visible else None, project_id in revealed)
        )
    return found


def get_incident(access: WorkplaceAccess, incident_id: int) -> Shown:
    return shown(access, [find(incidents_of(access), incident_id)])[0]


def photo(user: Actor, workplace_id: int, incident_id: int) -> Image:
    incidents = access_to_workplace(user, workplace_id).workplace.incidents.all()
    if image := find(incidents, incident_id).photo:
        return image
    raise NotFound


def projects_to_link(access: WorkplaceAccess) -> QuerySet[Project]:
    seats = seats_of(access.user).filter(role=Member.Role.FACILITATOR)
    return access.projects.filter(pk__in=seats.values("project")).order_by("archived", "-pk")


def new_by_workplace(workplace_ids: Iterable[int]) -> dict[int, int]:
    new = Incident.objects.filter(workplace__in=workplace_ids).new().order_by()
    return dict(new.values_list("workplace").annotate(Count("pk")))


def live_poster(access: WorkplaceAccess) -> Poster | None:
    return access.workplace.posters.filter(withdrawn_at=None).first()


def poster_with(secret: str) -> Poster:
    """A withdrawn link and a wrong one get the same answer, which names no workplace."""
    posters = Poster.objects.filter(secret=secret, withdrawn_at=None)
    if poster := posters.select_related("workplace").first():
        return poster
    raise NotFound(
        _("This poster is no longer in use. Look for a newer one, or tell your supervisor.")
    )
