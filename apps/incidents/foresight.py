"""Did we foresee it? Counts of a workplace's incidents, by how their hazards stood at the time."""

from dataclasses import dataclass
from datetime import date
from functools import cache

from django.utils.translation import gettext as _

from apps.actions.models import LinkedIncident
from apps.core.errors import Invalid
from apps.incidents.models import Incident
from apps.incidents.selectors import incidents_of, shown
from apps.projects.access import Actor
from apps.scoring.ranking import TOLERANCE
from apps.workplaces.access import access_to_workplace

HANDFUL = 20
"""Below this many, the reader is told to conclude nothing. A rule of thumb, not a test."""
OUTCOMES = (*LinkedIncident.Ranking.values, "unreviewed", "hidden")


@dataclass(frozen=True)
class Foresight:
    counts: dict[str, int]
    """By OUTCOMES. Each incident that was not dismissed is in one."""
    dismissed: int
    compared: int
    """Those with harm, on a hazard that had a severity."""
    worse: list[Incident]
    """Of those, where the harm was above it."""

    @property
    def total(self) -> int:
        return sum(self.counts.values())

    @property
    def too_few(self) -> bool:
        return sum(self.counts[key] for key in ("act_now", "lower", "not_listed")) < HANDFUL

    @property
    def note(self) -> str:
        if self.too_few:
            return _("These are too few to conclude anything about the ranking. Read each one.")
        return _("Only what was reported is counted, and an action may have prevented others.")


def foresight(
    user: Actor, workplace_id: int, since: date | None = None, until: date | None = None
) -> Foresight:
    """Both days count. "hidden" are those in projects that are blind or shut to this reader."""
    access = access_to_workplace(user, workplace_id)
    if since and until and until < since:
        raise Invalid(_("The period ends before it starts."), place="until")
    incidents = incidents_of(access).filter(
        happened_on__range=(since or date.min, until or date.max)
    )
    counts, dismissed, compared, worse = dict.fromkeys(OUTCOMES, 0), 0, 0, []
    severity_in = cache(lambda project: project.worded_model.severity)
    for each in shown(access, incidents):
        link, status = each.ranked_link, each.incident.status
        if status == Incident.Status.DISMISSED:
            dismissed += 1
        elif link is None:
            counts["unreviewed" if status == Incident.Status.NEW else "hidden"] += 1
        else:
            counts[link.ranked_then] += 1
            if link.harm and link.severity_then is not None:
                compared += 1
                harm = severity_in(link.failure_mode.project).level(link.harm).value
                if harm > link.severity_then + TOLERANCE:
                    worse.append(each.incident)
    return Foresight(counts, dismissed, compared, worse)
