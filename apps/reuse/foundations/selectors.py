"""Whoever cannot open the foundation learns nothing of it, not even whether it still exists."""

from dataclasses import dataclass

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.core.errors import Conflict, NotFound
from apps.projects.access import Access, Actor, access_to, revealed_projects, visible_projects
from apps.projects.models import Project, Revision
from apps.reuse.foundations.comparison import Comparison
from apps.reuse.foundations.revisions import Frozen, approved
from apps.reuse.foundations.things import ACTION, SYMBOL, own_things, parent_of, title_of
from apps.reuse.models import Foundation


@dataclass(frozen=True)
class Standing:
    link: Foundation
    origin: Project | None
    """Only for a reader who can open it."""
    newest: Revision | None

    @property
    def is_behind(self) -> bool:
        return self.newest is not None and self.newest.number > self.link.reviewed


@dataclass(frozen=True)
class Removal:
    """One that was taken, and can be undone."""

    id: int
    title: str


def standing_of(access: Access) -> Standing | None:
    link = Foundation.objects.filter(project=access.project).first()
    if link is None:
        return None
    link.project = access.project
    origin = visible_projects(access.user).filter(pk=link.origin_id or 0).first()
    return Standing(link, origin, approved(origin).last() if origin else None)


def require_standing(access: Access) -> Standing:
    if standing := standing_of(access):
        return standing
    raise NotFound(_("This project was not started from a foundation."))


def get_standing(user: Actor, project_id: int) -> Standing:
    return require_standing(access_to(user, project_id))


def comparison_of(user: Actor, standing: Standing) -> Comparison:
    origin = standing.origin
    if origin is None or standing.newest is None:
        message = _("The foundation is not among the projects that you can open.")
        raise Conflict(message, code="no_foundation")
    origin.hides_head_start = not revealed_projects(user).filter(pk=origin.pk).exists()
    return Comparison(standing.link, origin, Frozen(standing.newest))


def candidates(user: Actor, link: Foundation) -> QuerySet[Project]:
    """The reader's projects that have the very revision from which this one was started."""
    same = Revision.objects.filter(number=link.revision, approved_at=link.approved_at)
    return visible_projects(user).filter(pk__in=same.values("project")).exclude(pk=link.project_id)


def removals(link: Foundation) -> list[Removal]:
    """Not what went with another. All of it is this project's own content."""
    if not link.sources.filter(is_removed=True).exists():
        return []
    sources = list(link.sources.all())
    ours = own_things(link.project, sources)
    removed = {(each.kind, each.key): each for each in sources if each.is_removed}
    found = []
    for at, source in removed.items():
        if own := ours.get(at):
            above = [parent_of(at[0], own.facts), ("element", own.facts.get("work_element", ""))]
            deleted = [each for each in above if each in ours and not ours[each].is_live]
            if not own.is_live and not any(at[0] == ACTION or each in removed for each in deleted):
                found.append(Removal(source.pk, title_of(at[0], own.facts)))
        elif at[0] == SYMBOL:
            found.append(Removal(source.pk, at[1]))
    return found
