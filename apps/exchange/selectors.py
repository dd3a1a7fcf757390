from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.collector import collector_paused
from apps.core.errors import Conflict, Forbidden, Invalid
from apps.core.snapshots import consistent_read
from apps.exchange.reading import read_whole_study
from apps.exchange.studyfile.parser import parse_snapshot
from apps.exchange.writing import Json, as_json, to_bytes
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


@collector_paused()
def export_file(user: Actor, project_id: int) -> tuple[bytes, str]:
    """The study file and its name. One that could not be imported again is refused."""
    study = export_study(user, project_id)
    content = to_bytes(study)
    if len(content) > limits.STUDY_BYTES:
        message = _(
            "With its photos and revisions this project makes a file of %(size)d MB, and one of "
            "at most %(limit)d MB can be imported. An administrator can save and move all of it "
            "with “fmea backup”. A copy of the project leaves the revisions out, and a worksheet "
            "the photos too."
        )
        sizes = {
            "size": -(-len(content) // limits.MEGABYTE),
            "limit": limits.STUDY_BYTES // limits.MEGABYTE,
        }
        raise Conflict(message % sizes, code="not_importable")
    require_readable(study)
    return content, f"{study['name'][:80]}.json"


def require_readable(study: Json) -> None:
    """A project can outgrow a file's counts, such as that of its rounds."""
    try:
        parse_snapshot(study)
    except Invalid as fault:
        message = _(
            "This file could not be imported again (%(fault)s). Change that in the project, or "
            "have an administrator save and move all of it with “fmea backup”."
        )
        raise Conflict(message % {"fault": fault}, code="not_importable") from fault
