from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from apps.accounts.models import User
from apps.api.endpoints import PROJECT, route
from apps.api.errors import from_body
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, select
from apps.api.serializers import Id, Reply, Strict
from apps.core.errors import NotFound
from apps.core.web import absolute_url
from apps.projects.access import access_to
from apps.projects.models import JoinRequest, RoomCode
from apps.projects.selectors import room
from apps.projects.services import joining, room_codes
from apps.rating.discussion import selectors, services

JOIN_REQUEST = f"{PROJECT}join-requests/<int:request_id>/"


class RoomCodeSerializer(Reply):
    created_at = serializers.DateTimeField()
    expires_at = serializers.DateTimeField()


class OpenedRoomCodeSerializer(RoomCodeSerializer):
    url = serializers.SerializerMethodField(help_text="What the QR code holds.")

    def get_url(self, code: RoomCode) -> str:
        return absolute_url(code.path, self.context["request"])


class JoinRequestSerializer(Reply):
    id = Id()
    number = serializers.IntegerField(help_text="The asking phone shows it too.")
    name = serializers.CharField()
    member = Id(allow_null=True, help_text="Null while a newcomer waits.")
    username = serializers.CharField(source="account.username", allow_null=True)
    state = serializers.ChoiceField(JoinRequest.Status.values, source="status")
    created_at = serializers.DateTimeField()


class AdmissionSerializer(Strict):
    namesake = serializers.BooleanField(
        default=False, help_text="Confirms a second person of a name that the team has."
    )


class DiscussedSerializer(Strict):
    failure_mode = Id(allow_null=True)


@operation(reply=RoomCodeSerializer)
def get_room_code(user: User, project_id: int) -> RoomCode:
    """Read until when the room's code is in force, without its secret."""
    if code := room.current_code(user, project_id):
        return code
    raise NotFound(_("The room has no code at present."))


@operation(reply=OpenedRoomCodeSerializer)
def open_room_code(user: User, project_id: int) -> RoomCode:
    """Make the room's code, or get the one that is in force."""
    return room_codes.open_room_code(user, project_id)


@operation()
def withdraw_room_code(user: User, project_id: int) -> None:
    """Withdraw the room's code. Those who were admitted stay."""
    room_codes.withdraw_room_code(user, project_id)


@operation(query=ListQuery, reply=JoinRequestSerializer)
def list_join_requests(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List who has asked to join by the code that is in force."""
    return select(room.join_requests(user, project_id), query)


@operation(body=AdmissionSerializer, reply=JoinRequestSerializer)
def admit(user: User, project_id: int, request_id: int, body: dict[str, Any]) -> JoinRequest:
    """Admit someone who waits. Only the browser that asked is signed in."""
    return joining.admit(user, project_id, request_id, **body)


@operation(reply=JoinRequestSerializer)
def turn_away(user: User, project_id: int, request_id: int) -> JoinRequest:
    """Turn away someone who waits."""
    return joining.turn_away(user, project_id, request_id)


@operation(reply=DiscussedSerializer)
def get_discussed(user: User, project_id: int) -> dict[str, Any]:
    """Read which failure mode the room is discussing."""
    discussed = selectors.discussed_in(access_to(user, project_id).project)
    return {"failure_mode": discussed and discussed.pk}


@operation(body=DiscussedSerializer)
def set_discussed(user: User, project_id: int, body: dict[str, Any]) -> None:
    """Bring the room's open pages to a failure mode, or with null to none."""
    with from_body("failure_mode"):
        services.put_forward(user, project_id, body["failure_mode"])


urlpatterns = [
    route(
        f"{PROJECT}room-code/",
        "room_code",
        get=get_room_code,
        post=open_room_code,
        delete=withdraw_room_code,
    ),
    route(f"{PROJECT}join-requests/", "join_requests", get=list_join_requests),
    route(f"{JOIN_REQUEST}admit/", "admit", post=admit),
    route(f"{JOIN_REQUEST}turn-away/", "turn_away", post=turn_away),
    route(f"{PROJECT}discussed/", "discussed", get=get_discussed, put=set_discussed),
]
