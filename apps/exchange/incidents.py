"""The incidents on a project's failure modes, to and from a study file. It names no reporter."""

from collections import defaultdict
from collections.abc import Mapping

from django.utils import timezone

from apps.actions.models import LinkedIncident
from apps.exchange.studyfile import schema
from apps.projects.models import Project

_SAME = ("happened_on", "text", "cause", "ranked_then", "severity_then")


def read_incidents(project: Project) -> dict[int, list[schema.Incident]]:
    """By the id of their failure mode."""
    links = LinkedIncident.objects.filter(failure_mode__project=project)
    found: dict[int, list[schema.Incident]] = defaultdict(list)
    if not links:
        return found
    waiting = set(links.awaiting_review().values_list("pk", flat=True))
    severity = project.worded_model.severity
    for link in links:
        incident = schema.Incident.model_construct(
            **{name: getattr(link, name) for name in _SAME},
            harm=severity.rating_at(link.harm),
            review_needed=link.pk in waiting,
        )
        found[link.failure_mode_id].append(incident)
    return found


def store_incidents(project: Project, study: schema.StudyFile, ids: Mapping[str, int]) -> None:
    """After the ratings, which must not pass for a later review."""
    severity, now = study.worded_model.severity, timezone.now()
    since = max(now, project.last_moment or now)
    LinkedIncident.objects.bulk_create(
        (
            LinkedIncident(
                failure_mode_id=ids[mode.ref],
                harm=severity.position_of(each.harm),
                review_from=since if each.review_needed else None,
                **each.pick(*_SAME),
            )
            for mode in study.failure_modes
            for each in mode.incidents
        ),
        batch_size=1000,
    )
