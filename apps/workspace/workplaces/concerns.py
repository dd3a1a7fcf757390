"""What needs attention at a person's workplaces, counted only in projects that they can open."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from django.db.models import Count, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.actions.models import Action, LinkedIncident
from apps.actions.selectors import overdue
from apps.actions.tallies import tallies_of
from apps.incidents.selectors import new_by_workplace
from apps.projects.access import Actor, revealed_projects, visible_projects
from apps.projects.models import Project
from apps.workplaces.models import Workplace
from apps.workspace.attention import expiring


@dataclass(frozen=True)
class Concern:
    label: StrOrPromise
    tone: str
    route: str = ""
    """A project's page that deals with it, unless it is the workplace's own."""
    query: str = ""


# The most pressing first. The pages and the API show whatever is listed here.
CONCERNS = {
    "expired": Concern(_("Expired assessments"), "danger", "approvals:record"),
    "reported": Concern(_("Newly reported"), "danger"),
    "overdue": Concern(_("Overdue actions"), "danger", "actions:action_plan", "?show=overdue"),
    "undecided": Concern(_("Undecided risks"), "warning", "actions:action_plan", "?show=undecided"),
    "review": Concern(_("Review needed"), "warning", "actions:action_plan", "?show=review"),
    "expiring": Concern(_("Due for renewal"), "warning", "approvals:record"),
}


@dataclass
class Overview:
    workplace: Workplace
    counts: Counter[str] = field(default_factory=Counter)
    """By the keys of CONCERNS."""
    by_project: dict[int, Counter[str]] = field(default_factory=dict)
    """The active projects that this person can open."""
    blind: set[int] = field(default_factory=set)
    """Those of them whose risks are not counted."""
    others: int = 0
    """How many active projects they cannot open. Nothing else is told of these."""
    valid_until: date | None = None
    """The earliest."""

    @property
    def concerns(self) -> list[tuple[Concern, int]]:
        return [(each, self.counts[key]) for key, each in CONCERNS.items() if self.counts[key]]

    @property
    def urgency(self) -> list[bool]:
        """Sorts the most pressing first."""
        return [not self.counts[key] for key in CONCERNS]

    def concerns_of(self, project_id: int) -> list[tuple[Concern, int, str]]:
        """Each with its count and its address."""
        counts = self.by_project.get(project_id, Counter())
        return [
            (each, counts[key], reverse(each.route, args=[project_id]) + each.query)
            for key, each in CONCERNS.items()
            if counts[key]
        ]


def overviews(user: Actor, workplaces: Iterable[Workplace]) -> list[Overview]:
    """Of workplaces that the user may see, in a fixed number of queries."""
    found = {workplace.pk: Overview(workplace) for workplace in workplaces}
    active = Project.objects.filter(belongs_to__in=list(found), archived=False).order_by()
    own = active.filter(pk__in=visible_projects(user).values("pk"))
    revealed = active.filter(pk__in=revealed_projects(user).values("pk"))
    own_ids, revealed_ids = (set(each.values_list("pk", flat=True)) for each in (own, revealed))
    counts = _counts_by_project(own, revealed)
    for pk, workplace_id, valid_until in active.values_list("pk", "belongs_to", "valid_until"):
        overview = found[workplace_id]
        if pk not in own_ids:
            overview.others += 1
            continue
        overview.by_project[pk] = counts[pk]
        overview.counts.update(counts[pk])
        overview.valid_until = min(filter(None, (valid_until, overview.valid_until)), default=None)
        if pk not in revealed_ids:
            overview.blind.add(pk)
    for workplace_id, number in new_by_workplace(list(found)).items():
        found[workplace_id].counts["reported"] = number
    return list(found.values())


def _counts_by_project(
    own: QuerySet[Project], revealed: QuerySet[Project]
) -> dict[int, Counter[str]]:
    counts: dict[int, Counter[str]] = defaultdict(Counter)
    today = timezone.localdate()
    for pk, valid_until in expiring(own).values_list("pk", "valid_until"):
        counts[pk]["expired" if valid_until and valid_until < today else "expiring"] = 1
    late = overdue(Action.objects.filter(failure_mode__project__in=own)).order_by()
    for pk, number in late.values_list("failure_mode__project").annotate(Count("pk")):
        counts[pk]["overdue"] = number
    links = LinkedIncident.objects.awaiting_review().filter(failure_mode__project__in=own)
    rows = Count("failure_mode", distinct=True)
    for pk, number in links.order_by().values_list("failure_mode__project").annotate(rows):
        counts[pk]["review"] = number
    for pk, number in tallies_of(revealed).values_list("project", "undecided"):
        counts[pk]["undecided"] = number
    return counts
