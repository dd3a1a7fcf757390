"""When an assessment is due again. The periods are Turkey's; any other date can be set."""

from calendar import monthrange
from datetime import MAXYEAR, date

from django.utils import timezone

from apps.projects.models import Project

RENEWAL_YEARS: dict[str, int] = {
    Project.HazardClass.VERY_HAZARDOUS: 2,
    Project.HazardClass.HAZARDOUS: 4,
    Project.HazardClass.LESS_HAZARDOUS: 6,
}


def renewal_date(assessed_on: date | None, hazard_class: str) -> date | None:
    if assessed_on is None or hazard_class not in RENEWAL_YEARS:
        return None
    year = min(assessed_on.year + RENEWAL_YEARS[hazard_class], MAXYEAR)
    last_day = monthrange(year, assessed_on.month)[1]
    return date(year, assessed_on.month, min(assessed_on.day, last_day))


def has_expired(project: Project) -> bool:
    return project.valid_until is not None and project.valid_until < timezone.localdate()
