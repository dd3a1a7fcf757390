"""What the sensitivity pages share."""

from collections.abc import Sequence

from django.urls import reverse
from django.utils.http import urlencode

from apps.projects.access import Access
from apps.sensitivity.outcomes import Json

_MOST_TO_RERATE = 100  # keeps the address within what servers accept


def present_ids(access: Access) -> set[int]:
    """An older analysis may name failure modes that have been deleted since."""
    return set(access.project.failure_modes.values_list("pk", flat=True))


def rerating_url(access: Access, rows: Sequence[Json], present: set[int]) -> str:
    """Where a facilitator opens a blind round of these failure modes; empty for anyone else."""
    ids = [row["id"] for row in rows if row["id"] in present][:_MOST_TO_RERATE]
    if not ids or not access.can_facilitate or access.project.is_closed:
        return ""
    query = urlencode({"failure_mode": ids}, doseq=True)
    return f"{reverse('rating:start', args=[access.project.pk])}?{query}"
