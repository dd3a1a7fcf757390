"""What a specialist makes of a report. A project takes a link even while it is closed."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.actions.models import LinkedIncident
from apps.core import limits
from apps.core.errors import Conflict, Forbidden, Invalid, NotFound
from apps.core.images import store_images
from apps.incidents.models import Incident
from apps.incidents.reminding import request_review_reminders
from apps.incidents.selectors import incidents_of, projects_to_link, require_reviewer
from apps.incidents.services.reporting import prepare_photo, require_past
from apps.incidents.then import Standing, standing_at
from apps.projects.access import Actor, find
from apps.projects.checks import check_text, only_known, tidy
from apps.projects.editing import Edit, editing
from apps.projects.models import FailureMode
from apps.projects.numbering import unused_refs
from apps.projects.services.worksheet import require_room
from apps.workplaces.access import access_to_workplace
from apps.workplaces.editing import UserWorkplaceEdit, editing_workplace

CORRECTABLE = ("department", "happened_on", "happened_at")


@contextmanager
def _reviewing(
    user: Actor, workplace_id: int, incident_id: int
) -> Iterator[tuple[UserWorkplaceEdit, Incident]]:
    with editing_workplace(user, workplace_id, manage=False) as edit:
        require_reviewer(edit.access)
        yield edit, find(incidents_of(edit.access), incident_id)
        request_review_reminders()


def link_incident(
    user: Actor,
    workplace_id: int,
    incident_id: int,
    *,
    project_id: int,
    harm: Any,
    failure_mode_id: int | None = None,
    new_hazard: str = "",
    cause: str = "",
    text: str = "",
) -> LinkedIncident:
    """To a hazard, or to a new one with the name `new_hazard`. It replaces an earlier link.

    `harm` is a level of the project's severity, as a rating is written, or None for a near miss.
    `text` is what the team reads: the report's own words, unless it is given.
    """
    for place, value in {"new_hazard": new_hazard, "cause": cause, "text": text}.items():
        check_text(value, limits.TEXT_LENGTH, place=place)
    name = tidy(new_hazard)
    if bool(name) == (failure_mode_id is not None):
        message = _("Either choose a hazard or name a new one.")
        raise Invalid(message, place="failure_mode")
    with _reviewing(user, workplace_id, incident_id) as (at_workplace, incident):
        old = incident.link if incident.status == Incident.Status.LINKED else None
        is_same_project = old is not None and old.failure_mode.project_id == project_id
        if not (is_same_project or projects_to_link(at_workplace.access).filter(pk=project_id)):
            message = _("Choose one of this workplace's projects that you facilitate.")
            raise Invalid(message, place="project")
        is_same_hazard = bool(
            old
            and is_same_project
            and (old.failure_mode_id == failure_mode_id or old.failure_mode.name == name)
        )
        if not is_same_hazard:
            _remove_link(at_workplace, incident)
        with editing(user, project_id, when_closed=True) as edit:
            values = {
                "text": tidy(text) or (old.text if old else incident.text),
                "cause": tidy(cause),
                "harm": edit.project.worded_model.severity.position_of(harm, place="harm"),
            }
            if old and is_same_hazard:
                if values["harm"] != old.harm:  # the team judged it on another account of the harm
                    values["review_from"] = edit.next_moment()
                return edit.update(old, constraints=False, **values)
            if failure_mode_id is None:
                hazard = _add_hazard(edit, name=name, item=incident.department, cause=tidy(cause))
                then = Standing(LinkedIncident.Ranking.NOT_LISTED)
            else:
                hazard = _hazard_with_room(edit, failure_mode_id)
                then = standing_at(edit.project, hazard.pk, incident.moment)
            link = LinkedIncident(
                failure_mode=hazard,
                happened_on=incident.happened_on,
                ranked_then=then.ranking,
                severity_then=then.severity,
                review_from=edit.next_moment(),
                **values,
            )
            edit.create(link, constraints=False)
        at_workplace.update(
            incident, link=link, dismissed_at=None, dismissal_reason="", constraints=False
        )
        return link


def dismiss_incident(user: Actor, workplace_id: int, incident_id: int, reason: str) -> None:
    check_text(reason, limits.TEXT_LENGTH, place="reason")
    with _reviewing(user, workplace_id, incident_id) as (edit, incident):
        if not tidy(reason):
            raise Invalid(_("Say what the reason is."), place="reason")
        _require_unlinked(incident)
        _remove_link(edit, incident)
        at = incident.dismissed_at or timezone.now()
        edit.update(incident, dismissed_at=at, dismissal_reason=tidy(reason), constraints=False)


def undo_review(user: Actor, workplace_id: int, incident_id: int) -> None:
    """Take back a link or a dismissal. A hazard that was made of it stays, as do its actions."""
    with _reviewing(user, workplace_id, incident_id) as (edit, incident):
        _remove_link(edit, incident)
        edit.update(incident, dismissed_at=None, dismissal_reason="", constraints=False)


def correct_incident(user: Actor, workplace_id: int, incident_id: int, /, **values: Any) -> None:
    """Where and when. Nobody changes the reporter's words."""
    only_known(values, CORRECTABLE)
    with _reviewing(user, workplace_id, incident_id) as (edit, incident):
        edit.update(incident, constraints=False, **{k: tidy(v) for k, v in values.items()})
        require_past(incident.happened_on, timezone.localdate(incident.reported_at))
        if any(change.after.keys() - {"department"} for change in edit.changes):
            _require_unlinked(incident)  # its link holds how the hazard stood at that moment
            _remove_link(edit, incident)


def set_photo(user: Actor, workplace_id: int, incident_id: int, data: bytes | None) -> None:
    require_reviewer(access_to_workplace(user, workplace_id))  # before the slow part
    image = None if data is None else prepare_photo(data)
    with _reviewing(user, workplace_id, incident_id) as (_edit, incident):
        if image:
            store_images(image)
        incident.photo_id = image.sha256 if image else None
        incident.save(update_fields=["photo"])


def delete_incident(user: Actor, workplace_id: int, incident_id: int) -> None:
    """Its words and name go at once, and its photo within a day."""
    with _reviewing(user, workplace_id, incident_id) as (edit, incident):
        if incident.status != Incident.Status.DISMISSED:
            raise Conflict(_("Only a dismissed report can be deleted."), code="not_dismissed")
        edit.delete(incident)


def _require_unlinked(incident: Incident) -> None:
    if incident.status == Incident.Status.LINKED:
        raise Conflict(_("This report is linked to a hazard. Undo that first."), code="linked")


def _remove_link(at_workplace: UserWorkplaceEdit, incident: Incident) -> None:
    """A link under a deleted hazard needs no right in its project: nobody sees it."""
    if (link := incident.link) is None:
        return
    at_workplace.update(incident, link=None, constraints=False)
    if link.failure_mode.deleted_at:
        link.delete()
        return
    try:
        user = at_workplace.access.user
        with editing(user, link.failure_mode.project_id, when_closed=True) as edit:
            edit.delete(link)
    except (NotFound, Forbidden):
        message = _("This report is linked in a project that you do not facilitate.")
        raise Forbidden(message) from None


def _hazard_with_room(edit: Edit, failure_mode_id: int) -> FailureMode:
    hazard = edit.project.failure_modes.filter(pk=failure_mode_id).first()
    if hazard is None:
        raise Invalid(_("Choose failure modes of this project."), place="failure_mode")
    if hazard.incidents.count() >= limits.INCIDENTS_PER_FAILURE_MODE:
        message = _("A hazard holds at most %(limit)d incidents.")
        raise Invalid(message % {"limit": limits.INCIDENTS_PER_FAILURE_MODE}, place="failure_mode")
    return hazard


def _add_hazard(edit: Edit, **texts: str) -> FailureMode:
    """The worksheet's own service refuses a closed project."""
    project = edit.project
    require_room(project, 1)
    last = FailureMode.with_deleted.filter(project=project).aggregate(at=Max("position"))["at"]
    position, ref = 0 if last is None else last + 1, next(unused_refs(project, set()))
    return edit.create(FailureMode(project=project, position=position, ref=ref, **texts))
