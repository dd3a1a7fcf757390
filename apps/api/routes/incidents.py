from typing import Any

from django.http import HttpResponse
from rest_framework import serializers

from apps.accounts.models import User
from apps.actions.models import LinkedIncident
from apps.api.endpoints import PROJECT, WORKPLACE, route
from apps.api.errors import from_body
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, ordering_by, search_words, select
from apps.api.serializers import Id, Level, Query, Reply, Strict, Upload
from apps.core import limits
from apps.core.errors import NotFound
from apps.core.web import absolute_url
from apps.incidents import selectors
from apps.incidents.foresight import OUTCOMES, Foresight, foresight
from apps.incidents.models import Incident, Poster
from apps.incidents.services import posters, reporting, reviewing
from apps.projects.access import access_to
from apps.workplaces.access import access_to_workplace

INCIDENT = f"{WORKPLACE}incidents/<int:incident_id>/"
HARM = "A level of the project's severity, written as a rating is. Null for a near miss."


def _optional(limit: int, **options: Any) -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, max_length=limit, **options)


class IncidentCorrectionSerializer(Strict):
    department = _optional(limits.NAME_LENGTH)
    happened_on = serializers.DateField(required=False, help_text="Today, unless given.")
    happened_at = serializers.TimeField(required=False, allow_null=True)


class NewIncidentSerializer(IncidentCorrectionSerializer):
    text = serializers.CharField(max_length=limits.TEXT_LENGTH)
    reporter_name = _optional(limits.NAME_LENGTH)
    key = _optional(limits.KEY_LENGTH, help_text="With one, sending it again adds no second copy.")


class NewIncidentLinkSerializer(Strict):
    project = Id(source="project_id")
    failure_mode = Id(source="failure_mode_id", required=False, allow_null=True)
    new_hazard = _optional(limits.TEXT_LENGTH, help_text="A name, in place of `failure_mode`.")
    harm = Level(allow_null=True, help_text=HARM)
    cause = _optional(limits.TEXT_LENGTH)
    text = _optional(limits.TEXT_LENGTH, help_text="For the team. The report's, unless given.")


class IncidentDismissalSerializer(Strict):
    reason = serializers.CharField(max_length=limits.TEXT_LENGTH)


class IncidentLinkSerializer(Reply):
    id = Id()
    project = Id(source="failure_mode.project_id")
    failure_mode = Id()
    happened_on = serializers.DateField()
    text = serializers.CharField()
    cause = serializers.CharField()
    harm = Level(allow_null=True, help_text=HARM)

    def to_representation(self, instance: LinkedIncident) -> Any:
        severity = instance.failure_mode.project.worded_model.severity
        return super().to_representation(instance) | {"harm": severity.rating_at(instance.harm)}


class ProjectIncidentSerializer(IncidentLinkSerializer):
    review_needed = serializers.BooleanField()


class IncidentSerializer(Reply):
    id = Id(source="incident.pk")
    text = serializers.CharField(source="incident.text")
    department = serializers.CharField(source="incident.department")
    happened_on = serializers.DateField(source="incident.happened_on")
    happened_at = serializers.TimeField(source="incident.happened_at", allow_null=True)
    photo = serializers.CharField(source="incident.photo_id", allow_null=True)
    reporter_name = serializers.CharField(
        allow_null=True, help_text="Null unless you are a manager or an OHS specialist there."
    )
    from_poster = serializers.BooleanField(source="incident.from_poster")
    reported_at = serializers.DateTimeField(source="incident.reported_at")
    status = serializers.CharField(source="incident.status", help_text="new, linked or dismissed")
    dismissal_reason = serializers.CharField(source="incident.dismissal_reason")
    link = IncidentLinkSerializer(
        allow_null=True, help_text="Null unless you can open its project."
    )
    ranked_then = serializers.CharField(
        source="ranked_link.ranked_then",
        allow_null=True,
        help_text="act_now, lower, unrated or not_listed. Null also while rating is blind.",
    )
    severity_then = serializers.FloatField(source="ranked_link.severity_then", allow_null=True)


class ForesightCountsSerializer(Reply):
    """`hidden` are linked in projects that are blind, or that you cannot open."""

    def get_fields(self) -> dict[str, Any]:
        return {key: serializers.IntegerField() for key in OUTCOMES}


class ForesightSerializer(Reply):
    counts = ForesightCountsSerializer()
    total = serializers.IntegerField(help_text="Their sum. Dismissed reports are not in it.")
    dismissed = serializers.IntegerField()
    compared = serializers.IntegerField(help_text="Those with harm, on a hazard that was rated.")
    worse = serializers.SerializerMethodField(help_text="Ids of those whose harm was above it.")
    too_few = serializers.BooleanField()
    note = serializers.CharField()

    def get_worse(self, found: Foresight) -> list[int]:
        return [incident.pk for incident in found.worse]


class PosterSerializer(Reply):
    url = serializers.SerializerMethodField()
    created_at = serializers.DateTimeField()

    def get_url(self, poster: Poster) -> str:
        return absolute_url(poster.get_absolute_url(), self.context["request"])


class IncidentQuery(ListQuery):
    status = serializers.ChoiceField(Incident.Status.values, required=False)
    since = serializers.DateField(source="happened_on__gte", required=False)
    until = serializers.DateField(source="happened_on__lte", required=False)
    search = search_words()
    ordering = ordering_by("id", "happened_on", "reported_at")


class PeriodQuery(Query):
    since = serializers.DateField(required=False)
    until = serializers.DateField(required=False)


@operation(query=IncidentQuery, reply=IncidentSerializer)
def list_incidents(user: User, workplace_id: int, query: dict[str, Any]) -> Page:
    """List a workplace's incidents, newest first."""
    access = access_to_workplace(user, workplace_id)
    page = select(selectors.incidents_of(access), query, searched=("text", "department"))
    return page.showing(selectors.shown(access, page.rows))


@operation(body=NewIncidentSerializer, reply=IncidentSerializer, status=201)
def record_incident(user: User, workplace_id: int, body: dict[str, Any]) -> selectors.Shown:
    """Record an incident.

    Only `text` is required.
    """
    incident = reporting.record_incident(user, workplace_id, **body)
    return get_incident.run(user, workplace_id, incident.pk)


@operation(reply=IncidentSerializer)
def get_incident(user: User, workplace_id: int, incident_id: int) -> selectors.Shown:
    """Read an incident."""
    return selectors.get_incident(access_to_workplace(user, workplace_id), incident_id)


@operation(body=IncidentCorrectionSerializer)
def correct_incident(user: User, workplace_id: int, incident_id: int, body: dict[str, Any]) -> None:
    """Correct where or when an incident happened."""
    reviewing.correct_incident(user, workplace_id, incident_id, **body)


@operation()
def delete_incident(user: User, workplace_id: int, incident_id: int) -> None:
    """Delete a dismissed report."""
    reviewing.delete_incident(user, workplace_id, incident_id)


@operation(body=NewIncidentLinkSerializer, reply=IncidentSerializer)
def link_incident(
    user: User, workplace_id: int, incident_id: int, body: dict[str, Any]
) -> selectors.Shown:
    """Link an incident to a hazard, or make a new hazard of it.

    The project may be closed. It replaces an earlier link or dismissal.
    """
    reviewing.link_incident(user, workplace_id, incident_id, **body)
    return get_incident.run(user, workplace_id, incident_id)


@operation(body=IncidentDismissalSerializer, reply=IncidentSerializer)
def dismiss_incident(
    user: User, workplace_id: int, incident_id: int, body: dict[str, Any]
) -> selectors.Shown:
    """Dismiss a report."""
    reviewing.dismiss_incident(user, workplace_id, incident_id, **body)
    return get_incident.run(user, workplace_id, incident_id)


@operation()
def undo_incident_review(user: User, workplace_id: int, incident_id: int) -> None:
    """Take back an incident's link or dismissal."""
    reviewing.undo_review(user, workplace_id, incident_id)


@operation(files=("image/jpeg",))
def get_incident_photo(user: User, workplace_id: int, incident_id: int) -> HttpResponse:
    """Download an incident's photo."""
    image = selectors.photo(user, workplace_id, incident_id)
    return HttpResponse(bytes(image.content), "image/jpeg")


@operation(body=Upload, reply=IncidentSerializer)
def set_incident_photo(
    user: User, workplace_id: int, incident_id: int, body: dict[str, Any]
) -> selectors.Shown:
    """Give an incident a photo, or another one."""
    data = body["file"].read(limits.INCIDENT_PHOTO_BYTES + 1)
    with from_body(renamed={"photo": "file"}):
        reviewing.set_photo(user, workplace_id, incident_id, data)
    return get_incident.run(user, workplace_id, incident_id)


@operation()
def remove_incident_photo(user: User, workplace_id: int, incident_id: int) -> None:
    """Remove an incident's photo."""
    reviewing.set_photo(user, workplace_id, incident_id, None)


@operation(query=PeriodQuery, reply=ForesightSerializer)
def get_foresight(user: User, workplace_id: int, query: dict[str, Any]) -> Foresight:
    """Count a period's incidents by how their hazards were ranked at the time."""
    return foresight(user, workplace_id, **query)


@operation(reply=PosterSerializer)
def get_poster(user: User, workplace_id: int) -> Poster:
    """Read the link of the poster in use."""
    if poster := selectors.live_poster(access_to_workplace(user, workplace_id)):
        return poster
    raise NotFound


@operation(reply=PosterSerializer, status=201)
def make_poster(user: User, workplace_id: int) -> Poster:
    """Make a poster's link, in place of the one in use."""
    return posters.make_poster(user, workplace_id)


@operation()
def withdraw_poster(user: User, workplace_id: int) -> None:
    """Withdraw the poster."""
    posters.withdraw_poster(user, workplace_id)


@operation(query=ListQuery, reply=ProjectIncidentSerializer)
def list_project_incidents(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List the incidents on a project's failure modes, oldest first."""
    failure_modes = access_to(user, project_id).project.failure_modes.all()
    links = LinkedIncident.objects.filter(failure_mode__in=failure_modes)
    page = select(links.select_related("failure_mode__project"), query)
    waiting = set(links.awaiting_review().values_list("pk", flat=True))
    for link in page.rows:
        link.review_needed = link.pk in waiting
    return page


urlpatterns = [
    route(f"{WORKPLACE}incidents/", "incidents", get=list_incidents, post=record_incident),
    route(INCIDENT, "incident", get=get_incident, patch=correct_incident, delete=delete_incident),
    route(f"{INCIDENT}link/", "link_incident", post=link_incident),
    route(f"{INCIDENT}dismiss/", "dismiss_incident", post=dismiss_incident),
    route(f"{INCIDENT}undo/", "undo_incident_review", post=undo_incident_review),
    route(
        f"{INCIDENT}photo/",
        "incident_photo",
        get=get_incident_photo,
        post=set_incident_photo,
        delete=remove_incident_photo,
    ),
    route(f"{WORKPLACE}foresight/", "foresight", get=get_foresight),
    route(
        f"{WORKPLACE}poster/", "poster", get=get_poster, post=make_poster, delete=withdraw_poster
    ),
    route(f"{PROJECT}incidents/", "project_incidents", get=list_project_incidents),
]
