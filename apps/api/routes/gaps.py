"""What a project's structure still lacks."""

from rest_framework import serializers

from apps.accounts.models import User
from apps.api.endpoints import route
from apps.api.operations import operation
from apps.api.routes.structure import STRUCTURE
from apps.api.serializers import Id, Strict
from apps.structure import gaps
from apps.structure.kinds import CHAIN, NODES


class GapSerializer(Strict):
    lack = serializers.ChoiceField(gaps.Lack.choices)
    description = serializers.CharField(source="lack.label")
    kind = serializers.CharField(help_text=f"What `id` names: {', '.join([*NODES, CHAIN])}.")
    id = Id()
    text = serializers.CharField()
    under = serializers.ListField(child=serializers.CharField())


class GapsSerializer(Strict):
    gaps = GapSerializer(many=True)


@operation(reply=GapsSerializer)
def list_gaps(user: User, project_id: int) -> dict[str, list[gaps.Gap]]:
    """List what the structure lacks, the gravest first."""
    return {"gaps": gaps.find(user, project_id)}


urlpatterns = [route(f"{STRUCTURE}gaps/", "gaps", get=list_gaps)]
