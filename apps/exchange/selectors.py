from django.utils.translation import gettext as _

from apps.core.errors import Forbidden
from apps.core.snapshots import consistent_read
from apps.exchange.reading import read_whole_study
from apps.exchange.writing import Json, as_json
from apps.projects.access import Access, Actor, Right, access_to


def access_to_export(user: Actor, project_id: int) -> Access:
    """An export ties ratings to names, so only a facilitator gets one."""
    access = access_to(user, project_id)
    access.require_revealed()
    access.require(Right.FACILITATE)
    is_administrator = access.user.is_overseeing and access.user.is_superuser
    if access.project.anonymous and not is_administrator:
        message = _(
            "This project shows ratings without names, and the file would name them. Take a "
            "report instead, or ask an administrator to export it in the admin panel."
        )
        raise Forbidden(message, code="anonymous")
    return access


def export_study(user: Actor, project_id: int) -> Json:
    with consistent_read():
        return as_json(read_whole_study(access_to_export(user, project_id).project))
