from django.db.models import Model, QuerySet

from apps.core.errors import NotFound
from apps.core.models import Change, Image
from apps.core.searching import holding_every_word
from apps.projects.access import Actor, access_to, find
from apps.projects.models import FailureMode, FailureModePhoto, Photo


def failure_modes(user: Actor, project_id: int) -> QuerySet[FailureMode]:
    return access_to(user, project_id).project.failure_modes.all()


def failure_mode(user: Actor, project_id: int, failure_mode_id: int) -> FailureMode:
    return find(failure_modes(user, project_id), failure_mode_id)


def deleted_failure_modes(user: Actor, project_id: int) -> QuerySet[FailureMode]:
    rows = FailureMode.with_deleted.filter(project=access_to(user, project_id).project)
    return rows.exclude(deleted_at=None).order_by("-deleted_at")


def matching_ids(rows: QuerySet[FailureMode], query: str) -> list[int]:
    found = rows.filter(holding_every_word(query, FailureMode.TEXT_FIELDS))
    return list(found.values_list("pk", flat=True))


def photos(user: Actor, project_id: int, failure_mode_id: int) -> QuerySet[FailureModePhoto]:
    return failure_mode(user, project_id, failure_mode_id).photos.all()


def image(user: Actor, project_id: int, sha256: str, *, thumbnail: bool = False) -> bytes:
    """A JPEG that some photo of this project shows, or its logo."""
    project = access_to(user, project_id).project
    in_use = any(
        kind._default_manager.filter(image=sha256, **{_path_to_project(kind): project}).exists()
        for kind in Photo.__subclasses__()
    )
    if in_use or sha256 == project.logo_id:
        column = "thumbnail" if thumbnail else "content"
        for content in Image.objects.filter(pk=sha256).values_list(column, flat=True):
            return bytes(content)
    raise NotFound


def _path_to_project(kind: type[Model]) -> str:
    """A photo belongs to a failure mode, or to something that does, such as an action."""
    owner = next(f.name for f in kind._meta.fields if f.is_relation and f.name != "image")
    return "failure_mode__project" if owner == "failure_mode" else f"{owner}__failure_mode__project"


def proposers_in_history(failure_mode_ids: list[int]) -> dict[int | None, str]:
    """Who proposed these rows, for when that member has been removed."""
    proposals = Change.objects.filter(
        failure_mode_id__in=failure_mode_ids,
        subject=FailureMode._meta.label_lower,
        verb=Change.Verb.CREATE,
        after__has_key="proposed_by",
    )
    return dict(proposals.values_list("failure_mode_id", "actor_name"))
