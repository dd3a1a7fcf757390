from typing import Any

from rest_framework import serializers

from apps.accounts.models import User
from apps.api.endpoints import PROJECT, route
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, select
from apps.api.routes.failure_modes import FAILURE_MODE
from apps.api.routes.rating_shapes import Based, LevelsSerializer
from apps.api.serializers import Id
from apps.core.errors import NotFound
from apps.library.risk_models.base import WordedModel
from apps.projects.access import access_to
from apps.projects.models import AgreedRating
from apps.rating.discussion.selectors import agreed_ratings
from apps.rating.services import agreeing

Json = dict[str, Any]


class AgreeSerializer(LevelsSerializer, Based):
    replaces = serializers.IntegerField(
        min_value=agreeing.NOTHING_AGREED,
        required=False,
        help_text="The `id` of the agreed rating that you saw, or 0 if there was none. It is "
        "refused if another stands by now.",
    )


class AgreedRatingSerializer(LevelsSerializer):
    id = Id()
    failure_mode = Id()
    agreed_at = serializers.DateTimeField()


@operation(query=ListQuery, reply=AgreedRatingSerializer)
def list_agreed_ratings(user: User, project_id: int, query: Json) -> Page:
    """List the agreed ratings that stand.

    409 while rating is blind.
    """
    page = select(agreed_ratings(user, project_id), query)
    model = access_to(user, project_id).project.worded_model
    return page.showing([_described(each, model) for each in page.rows])


@operation(reply=AgreedRatingSerializer)
def get_agreed_rating(user: User, project_id: int, failure_mode_id: int) -> Json:
    """Read a failure mode's agreed rating.

    404 if none stands.
    """
    agreed = agreed_ratings(user, project_id).filter(failure_mode=failure_mode_id).first()
    if agreed is None:
        raise NotFound
    return _described(agreed, access_to(user, project_id).project.worded_model)


@operation(body=AgreeSerializer)
def set_agreed_rating(user: User, project_id: int, failure_mode_id: int, body: Json) -> None:
    """Settle a failure mode with one rating, which stands in for every member's.

    For a facilitator, while no round is open. It needs every factor, and is safe to repeat.
    """
    seen = {name: body.pop(name, None) for name in ("replaces", "basis")}
    note = body.pop("note")
    agreeing.agree(user, project_id, failure_mode_id, body, note, **seen)


@operation()
def withdraw_agreed_rating(user: User, project_id: int, failure_mode_id: int) -> None:
    """Withdraw the agreed rating, so that the members' own count again."""
    agreeing.withdraw_agreement(user, project_id, failure_mode_id)


def _described(agreed: AgreedRating, model: WordedModel) -> Json:
    facts = {"id": agreed.pk, "failure_mode": agreed.failure_mode_id, "note": agreed.note}
    return agreed.levels_on(model) | facts | {"agreed_at": agreed.agreed_at}


urlpatterns = [
    route(f"{PROJECT}agreed-ratings/", "agreed_ratings", get=list_agreed_ratings),
    route(
        f"{FAILURE_MODE}agreed-rating/",
        "agreed_rating",
        get=get_agreed_rating,
        put=set_agreed_rating,
        delete=withdraw_agreed_rating,
    ),
]
