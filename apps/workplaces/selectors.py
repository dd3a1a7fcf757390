from django.db.models import QuerySet

from apps.core.errors import NotFound
from apps.core.models import Change, Image
from apps.projects.access import Actor
from apps.projects.models import Member, Project
from apps.workplaces.access import WorkplaceAccess, access_to_workplace


def logo(user: Actor, workplace_id: int) -> Image:
    if image := access_to_workplace(user, workplace_id).workplace.logo:
        return image
    raise NotFound


def list_changes(user: Actor, workplace_id: int) -> QuerySet[Change]:
    """Newest first. What happens in its projects is in their own history."""
    return Change.objects.filter(workplace_id=access_to_workplace(user, workplace_id).workplace.pk)


def projects_to_add(access: WorkplaceAccess) -> QuerySet[Project]:
    """Those that this person facilitates, and that belong to no workplace yet."""
    seats = Member.objects.filter(user=access.user, role=Member.Role.FACILITATOR)
    return Project.objects.filter(
        pk__in=seats.values("project"), belongs_to=None, archived=False, example=""
    )
