"""What the readers of a project share: making a study's parts from rows."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any, TypeVar, cast

from django.db.models import QuerySet

from apps.actions.models import ActionPhoto
from apps.exchange import columns
from apps.exchange.studyfile import schema
from apps.projects.models import FailureModePhoto, Project

P = TypeVar("P", bound=schema.Part)
L = TypeVar("L", bound=schema.Levels)
T = TypeVar("T")


class Raters:
    """The team's keys and its ratings as a file has them. It notes whom the file mentions."""

    def __init__(self, project: Project) -> None:
        self.members = list(project.members.all())
        self.keys = {member.pk: member.key for member in self.members}
        self.mentioned: set[int] = set()
        model = project.worded_model
        self.factors, self.levels = model.factors, columns.levels(model)

    def key(self, member_id: int | None) -> str | None:
        if member_id is None:
            return None
        self.mentioned.add(member_id)
        return self.keys[member_id]

    def rating(self, kind: type[L], *values: Any) -> L:
        """`values` are those of the columns in `levels`."""
        *positions, note, from_paper = values
        levels = {f.key: f.rating_at(p) for f, p in zip(self.factors, positions, strict=True)}
        return kind(**levels, note=note or None, from_paper=from_paper or None)


def photo_of(row: FailureModePhoto | ActionPhoto) -> schema.Photo:
    return part(schema.Photo, sha256=row.image_id, caption=row.caption)


def grouped(rows: QuerySet[Any], parent: str, read: Callable[[Any], T]) -> dict[int, list[T]]:
    groups = defaultdict(list)
    for row in rows:
        groups[getattr(row, parent)].append(read(row))
    return groups


def fields_of(row: object, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(row, name) for name in names}


def part(kind: type[P], /, **values: Any) -> P:
    """Unchecked: the services have checked what is stored."""
    return cast(P, kind.model_construct(**values))
