"""What a project's structure still lacks."""

from typing import Any

from rest_framework import serializers

from apps.accounts.models import User
from apps.api.endpoints import route
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, page_of
from apps.api.routes.structure import STRUCTURE
from apps.api.serializers import Id, Reply
from apps.structure import gaps
from apps.structure.kinds import CHAIN, NODES


class GapSerializer(Reply):
    lack = serializers.ChoiceField(gaps.Lack.choices)
    description = serializers.CharField(source="lack.label")
    kind = serializers.CharField(help_text=f"What `id` names: {', '.join([*NODES, CHAIN])}.")
    id = Id()
    text = serializers.CharField()
    under = serializers.ListField(child=serializers.CharField())


@operation(query=ListQuery, reply=GapSerializer)
def list_gaps(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List what the structure lacks, the gravest first."""
    return page_of(gaps.find(user, project_id), query)


urlpatterns = [route(f"{STRUCTURE}gaps/", "gaps", get=list_gaps)]
