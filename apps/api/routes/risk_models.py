from typing import Any

from rest_framework import serializers

from apps.accounts.models import User
from apps.api.endpoints import PROJECT, route
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, page_of
from apps.api.routes.projects import ProjectSerializer
from apps.api.serializers import Id, Query, Reply, Score, Strict
from apps.core import limits
from apps.library.risk_models.offers import model_offers
from apps.projects.models import Project
from apps.projects.services.projects import require_account
from apps.results import switching

_KEY = "A `key` from `library/risk-models/`."


class ModelOfferSerializer(Reply):
    key = serializers.CharField()
    name = serializers.CharField()
    suits = serializers.CharField()
    risk_model = serializers.CharField(help_text="The built-in model that it is, or is based on.")
    model_definition = serializers.DictField(allow_null=True)


class SwitchSideSerializer(Reply):
    score = Score()
    band = serializers.CharField()
    act_now = serializers.BooleanField()
    place = serializers.IntegerField(help_text="In the order of work.")
    flagged = serializers.BooleanField()
    overlooked = serializers.BooleanField()


class SwitchMoveSerializer(Reply):
    failure_mode = Id()
    ref = serializers.CharField()
    name = serializers.CharField()
    before = SwitchSideSerializer()
    after = SwitchSideSerializer()


class SwitchPreviewSerializer(Reply):
    risk_model = serializers.CharField(source="offer.key")
    basis = serializers.CharField(help_text="Send it with the switch.")
    entering = serializers.IntegerField(help_text='How many would enter "act now".')
    leaving = serializers.IntegerField()
    moves = SwitchMoveSerializer(many=True, help_text="Those whose band or place would change.")


class SwitchQuery(Query):
    risk_model = serializers.CharField(max_length=limits.KEY_LENGTH, help_text=_KEY)


class SwitchSerializer(Strict):
    risk_model = serializers.CharField(max_length=limits.KEY_LENGTH, help_text=_KEY)
    basis = serializers.CharField(
        required=False,
        max_length=limits.KEY_LENGTH,
        help_text="The preview's. The switch is refused if the project has changed since.",
    )


@operation(query=ListQuery, reply=ModelOfferSerializer)
def list_risk_models(user: User, query: dict[str, Any]) -> Page:
    """List the risk models that a project can have.

    To start a project on one, send its `risk_model` and `model_definition`.
    """
    require_account(user)
    return page_of(model_offers(), query)


@operation(query=SwitchQuery, reply=SwitchPreviewSerializer)
def preview_risk_model(
    user: User, project_id: int, query: dict[str, Any]
) -> switching.SwitchPreview:
    """See what would move under another risk model.

    409 while rating is blind, and for a model with other factors or levels once people have rated.
    """
    return switching.preview_switch(user, project_id, query["risk_model"])


@operation(body=SwitchSerializer, reply=ProjectSerializer)
def switch_risk_model(user: User, project_id: int, body: dict[str, Any]) -> Project:
    """Take another risk model, with its levels, wording and bands."""
    return switching.switch_model(user, project_id, body["risk_model"], body.get("basis"))


urlpatterns = [
    route("library/risk-models/", "risk_models", get=list_risk_models),
    route(f"{PROJECT}risk-model-preview/", "risk_model_preview", get=preview_risk_model),
    route(f"{PROJECT}switch-risk-model/", "switch_risk_model", post=switch_risk_model),
]
