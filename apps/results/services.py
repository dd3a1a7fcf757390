from django.utils.translation import gettext as _

from apps.core.errors import Conflict
from apps.projects.access import Actor
from apps.projects.editing import editing
from apps.results.models import Result


def dismiss_notice(user: Actor, project_id: int, notice_version: int) -> None:
    """`notice_version` is that of the notice the user read: a longer one must be read too."""
    with editing(user, project_id, rescore=False, when_closed=True) as edit:
        edit.access.require_revealed()
        result = Result.objects.filter(pk=project_id).first()
        if result is None or result.notice is None:
            return
        if result.notice["version"] != notice_version:
            raise Conflict(_("More failure modes have moved since. Read the notice again."))
        edit.update(result, notice_dismissed=True)
