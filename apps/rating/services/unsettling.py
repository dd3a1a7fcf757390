"""Takes back what `sharing.settle_severity` changed, by the history that it wrote."""

from collections.abc import Collection

from django.db.models import Model
from django.utils.translation import gettext as _

from apps.core.clashes import basis_of
from apps.core.errors import Blind, Conflict
from apps.core.models import Change
from apps.projects.editing import Edit
from apps.projects.models import AgreedRating, Rating
from apps.projects.reminding import request_reminders

_MODELS: dict[str, type[Model]] = {m._meta.label_lower: m for m in (Rating, AgreedRating)}


def entries_of(edit: Edit) -> list[int]:
    """Of a finished edit. Unlike the levels themselves, these ids may be shown to anyone."""
    return [change.pk for change in edit.changes if change.subject in _MODELS]


def state_of(failure_id: int | None) -> str:
    """Of a shared failure mode's ratings. Keyed, so it gives none of them away."""
    here, said = {"failure_mode__failure": failure_id}, ("pk", *Rating.LEVEL_FIELDS, "note")
    ratings = Rating.objects.filter(**here).order_by("pk").values_list(*said)
    agreed = AgreedRating.objects.filter(**here).order_by("pk").values_list(*said, "ended_at")
    return basis_of(list(ratings), list(agreed))


def take_back(edit: Edit, entries: Collection[int], failure_id: int | None, state: str) -> None:
    if edit.project.is_blind:
        raise Blind(_("Rating is blind, so severities can be put back only after the reveal."))
    if state != state_of(failure_id):
        message = _(
            "This failure mode's ratings have changed since the move, so the earlier severities "
            "cannot be put back. Move the row in the outline instead."
        )
        raise Conflict(message, code="stale")
    for change in Change.objects.filter(pk__in=entries, **edit.scope).order_by("-pk"):
        row = _MODELS[change.subject]._default_manager.get(pk=change.subject_id)
        if change.verb == Change.Verb.CREATE:
            edit.delete(row)
        else:
            edit.update(row, constraints=False, **change.before)
    request_reminders(edit)
