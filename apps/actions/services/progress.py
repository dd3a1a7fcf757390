from collections.abc import Mapping
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext as _

from apps.actions.services.actions import record_check, update_action
from apps.actions.services.evidence import add_document, attach_evidence
from apps.core import limits
from apps.core.errors import Conflict
from apps.core.models import Image
from apps.projects.access import Actor


@transaction.atomic
def report_progress(
    user: Actor,
    project_id: int,
    action_id: int,
    changes: Mapping[str, Any],
    *,
    image: Image | None = None,
    caption: str = "",
    document: UploadedFile | None = None,
    finding: str | None = None,
) -> None:
    """Changes, evidence and a check, all or nothing. A `finding`, even empty, records a check."""
    update_action(user, project_id, action_id, **changes)
    if image:
        photo = attach_evidence(user, project_id, action_id, image, caption=caption)
        if caption and photo.caption != caption:
            message = _("This photo is here already, as “%(caption)s”. Remove it to rename it.")
            raise Conflict(message % {"caption": photo.caption}, place="caption")
    if document:
        data = document.read(limits.PDF_BYTES + 1)
        add_document(user, project_id, action_id, data, name=document.name or "")
    if finding is not None:
        record_check(user, project_id, action_id, note=finding)
        if day := changes.get("next_check_on"):  # a typed day beats the one from the period
            update_action(user, project_id, action_id, next_check_on=day)
