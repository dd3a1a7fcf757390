from typing import Any

from rest_framework import serializers
from rest_framework.fields import Field

from apps.accounts.models import User
from apps.api.endpoints import PROJECT, route
from apps.api.errors import from_body
from apps.api.operations import operation
from apps.api.routes.photos import AS_FILE
from apps.api.routes.rating_shapes import Based, InRound
from apps.api.serializers import Id, Reply, Upload
from apps.core import limits
from apps.projects.models import FailureMode
from apps.site_walk.services import Card, SavedCard, levels_from, save_card


def _text(**options: Any) -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, **options)


class WalkCardSerializer(Upload, InRound, Based):
    key = serializers.CharField(
        max_length=limits.KEY_LENGTH, help_text="Your own name for this card, such as a UUID."
    )
    file = serializers.FileField(required=False, help_text="A photo.")
    rating = _text(help_text="Your own, as a JSON object with a level for every factor.")
    action = _text(help_text="What will be done.")
    owner = Id(required=False)
    owner_name = _text()
    due_on = serializers.DateField(required=False)

    def get_fields(self) -> dict[str, Field[Any, Any, Any, Any]]:
        texts = {name: _text() for name in FailureMode.TEXT_FIELDS}
        return texts | {"name": serializers.CharField()} | super().get_fields()


class SavedWalkCardSerializer(Reply):
    failure_mode = Id(source="failure_mode.pk")
    is_repeat = serializers.BooleanField(help_text="The key was known, so nothing was stored.")
    rating_problem = serializers.CharField(help_text="Why the rating was left out, if it was.")


@operation(body=WalkCardSerializer, reply=SavedWalkCardSerializer, status=201)
def add_walk_card(user: User, project_id: int, body: dict[str, Any]) -> SavedCard:
    """Add a failure mode with its photo, your rating and an action.

    All or nothing, and once for each `key`. If you may not rate now, or `round` or `basis` is out
    of date, the rest is saved and `rating_problem` says why the rating was not.
    """
    plan = {name: body.get(name) for name in ("owner", "owner_name", "due_on")}
    card = Card(
        key=body["key"],
        texts={name: body[name] for name in FailureMode.TEXT_FIELDS if name in body},
        photo=body["file"].read(limits.PHOTO_BYTES + 1) if "file" in body else None,
        levels=levels_from(body.get("rating", "")),
        basis=body.get("basis"),
        round_number=body.get("round"),
        action=plan | {"text": body.get("action")},
    )
    with from_body(renamed=AS_FILE):
        return save_card(user, project_id, card)


urlpatterns = [route(f"{PROJECT}walk-cards/", "walk_cards", post=add_walk_card)]
