from typing import Any

from rest_framework import serializers

from apps.accounts.models import User
from apps.api.endpoints import PROJECT, route
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, page_of
from apps.api.routes.reuse import ProjectNameSerializer, StartedProjectSerializer
from apps.api.serializers import Id, Reply, Strict
from apps.core import limits
from apps.core.snapshots import consistent_read
from apps.projects.models import Project
from apps.reuse.foundations import selectors, services, wording

FOUNDATION = f"{PROJECT}foundation/"


class FoundationSerializer(Reply):
    foundation = Id(allow_null=True, help_text="Null unless you can open that project.")
    newest_revision = serializers.IntegerField(allow_null=True)
    started_from_revision = serializers.IntegerField()
    reviewed_revision = serializers.IntegerField()
    candidates = serializers.ListField(child=Id(), help_text="Those it can be attached to.")


class FoundationDifferenceSerializer(Reply):
    id = serializers.CharField(source="difference.id", help_text="Changes with any of its sides.")
    kind = serializers.CharField()
    change = serializers.CharField(help_text=f"One of {', '.join(wording.CHANGES)}.")
    aspect = serializers.CharField(source="difference.aspect", help_text="Such as a text's name.")
    title = serializers.CharField()
    under = serializers.CharField()
    taken = serializers.CharField(help_text="As this project last took it.")
    theirs = serializers.CharField(help_text="In the foundation's newest approved revision.")
    ours = serializers.CharField(help_text="In this project now.")
    consequence = serializers.CharField(help_text="What else taking it does.")
    is_changed_here = serializers.BooleanField(source="difference.is_changed_here")
    is_deleted_here = serializers.BooleanField(source="difference.is_deleted_here")
    is_rated = serializers.BooleanField(source="difference.is_rated")


class FoundationDifferenceQuery(ListQuery):
    declined = serializers.BooleanField(required=False, help_text="List the declined instead.")


def _difference_ids() -> serializers.ListField:
    ids = serializers.CharField(max_length=limits.KEY_LENGTH)
    return serializers.ListField(child=ids, required=False, max_length=limits.DIFFERENCES_AT_ONCE)


class FoundationDecisionSerializer(Strict):
    take = _difference_ids()
    decline = _difference_ids()


class FoundationOutcomeSerializer(Reply):
    taken = serializers.IntegerField()
    declined = serializers.IntegerField()
    waiting = serializers.IntegerField(help_text="How many are still to decide.")


class FoundationRemovalSerializer(Reply):
    id = Id()
    title = serializers.CharField()


class ChosenFoundationSerializer(Strict):
    foundation = Id()


@operation(body=ProjectNameSerializer, reply=StartedProjectSerializer, status=201)
def start_from_revision(
    user: User, project_id: int, revision_number: int, body: dict[str, Any]
) -> Project:
    """Start a project with an approved revision as its foundation."""
    return services.start_from_revision(user, project_id, revision_number, **body)


@operation(reply=FoundationSerializer)
def get_foundation(user: User, project_id: int) -> dict[str, Any]:
    """Read how a project stands to its foundation."""
    standing = selectors.get_standing(user, project_id)
    return {
        "foundation": standing.origin and standing.origin.pk,
        "newest_revision": standing.newest and standing.newest.number,
        "started_from_revision": standing.link.revision,
        "reviewed_revision": standing.link.reviewed,
        "candidates": [each.pk for each in selectors.candidates(user, standing.link)],
    }


@operation(body=ChosenFoundationSerializer)
def attach_foundation(user: User, project_id: int, body: dict[str, Any]) -> None:
    """Attach an imported project to its foundation."""
    services.attach(user, project_id, body["foundation"])


@operation(query=FoundationDifferenceQuery, reply=FoundationDifferenceSerializer)
def list_foundation_differences(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List what the foundation has changed. You must be able to open both projects."""
    with consistent_read():
        comparison = selectors.comparison_of(user, selectors.get_standing(user, project_id))
        declined = query.get("declined", False)
        page = page_of([d for d in comparison.differences() if d.is_declined == declined], query)
        return page.showing([wording.word(comparison, each) for each in page.rows])


@operation(body=FoundationDecisionSerializer, reply=FoundationOutcomeSerializer)
def decide_on_differences(user: User, project_id: int, body: dict[str, Any]) -> services.Outcome:
    """Take or decline differences, all or none.

    An id that is out of date gets 409. A changed rating is only noted, whichever list names it.
    """
    return services.decide(user, project_id, **body)


@operation(query=ListQuery, reply=FoundationRemovalSerializer)
def list_taken_removals(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List the removals that were taken and can be undone."""
    return page_of(selectors.removals(selectors.get_standing(user, project_id).link), query)


@operation()
def undo_taken_removal(user: User, project_id: int, removal_id: int) -> None:
    """Bring back what a taken removal deleted."""
    services.undo_removal(user, project_id, removal_id)


urlpatterns = [
    route(
        f"{PROJECT}revisions/<int:revision_number>/projects/",
        "start_from_revision",
        post=start_from_revision,
    ),
    route(FOUNDATION, "foundation", get=get_foundation),
    route(f"{FOUNDATION}attach/", "attach_foundation", post=attach_foundation),
    route(f"{FOUNDATION}differences/", "foundation_differences", get=list_foundation_differences),
    route(f"{FOUNDATION}decisions/", "foundation_decisions", post=decide_on_differences),
    route(f"{FOUNDATION}removals/", "foundation_removals", get=list_taken_removals),
    route(f"{FOUNDATION}removals/<int:removal_id>/undo/", "undo_removal", post=undo_taken_removal),
]
