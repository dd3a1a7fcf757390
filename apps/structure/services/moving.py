"""Reordering and moving. Ratings and actions belong to their chain, and so go with it."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

from django.core import signing
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from apps.core.errors import Conflict, Invalid
from apps.projects import chains
from apps.projects.access import Actor, Right, access_to
from apps.projects.editing import Edit, editing
from apps.projects.models import Element, Failure, FailureMode, Function, Project
from apps.projects.services.worksheet import move_failure_mode
from apps.rating.services import unsettling
from apps.rating.services.sharing import settle_severity
from apps.structure.kinds import CHAIN, look_up, model_of, parent_for
from apps.structure.ordering import align_rows, make_room, neighbour, siblings

_SALT = "structure.move"


@dataclass(frozen=True)
class Move:
    """Where something stood before, which is all that an undo needs."""

    project_id: int
    kind: str
    pk: int
    from_id: int | None
    before_id: int | None
    to_id: int | None
    texts: dict[str, str]
    """What an unplaced row said before it took its failure mode's texts."""
    origin: dict[str, int | None]
    """Where a chain's cause arose before it was taken out of the structure."""
    settled: list[int] = field(default_factory=list)
    """The history entries of the severities that `take_gravest` changed."""
    ratings_state: str = ""

    @property
    def token(self) -> str:
        return signing.dumps(asdict(self), salt=_SALT, compress=True)


@transaction.atomic
def move(
    user: Actor,
    project_id: int,
    kind: str,
    pk: int,
    parent_id: int | None,
    *,
    before_id: int | None = None,
    take_gravest: bool = False,
) -> Move:
    """Under `parent_id`: above `before_id`, or last. A chain without a parent is unplaced.

    With `take_gravest`, a chain and its new siblings all get each member's gravest severity.
    """
    with editing(user, project_id) as edit:
        project = edit.project
        node = look_up(project, kind, pk)
        if kind == "element" and parent_id is not None:
            _require_no_loop(node, parent_id)
        parent = parent_for(project, kind, parent_id)
        undo = _way_back(project, kind, node, parent_id)
        if before_id == pk and parent_id == undo.from_id:
            return undo
        if kind == CHAIN:
            if before_id is not None:
                neighbour(project, kind, parent, before_id)
            if take_gravest and parent:
                settle_severity(edit, [pk, *parent.chains.values_list("pk", flat=True)])
            _place_chain(edit, node, parent)
        else:
            _require_same_level(node, parent)
            position = make_room(project, kind, parent, before_id)
            edit.update(node, constraints=False, position=position, **{node.PARENT: parent})
            if isinstance(node, Function) and parent_id != undo.from_id:
                _follow_function(edit, node)
    if kind == CHAIN:
        move_failure_mode(user, project_id, pk, before_id=before_id)
        if take_gravest and (entries := unsettling.entries_of(edit)):
            undo = replace(undo, settled=entries, ratings_state=unsettling.state_of(parent_id))
    align_rows(project)
    return undo


@transaction.atomic
def undo_move(user: Actor, project_id: int, token: str) -> None:
    project = access_to(user, project_id, Right.FACILITATE, lock=True).project
    made = _read(token, project_id)
    now = parent_id_of(made.kind, look_up(project, made.kind, made.pk))
    if now != made.to_id:
        if now == made.from_id:
            return
        raise Conflict(_("This has been moved again since, so it was left there."), code="stale")
    still_there = siblings(project, made.kind, made.from_id).filter(deleted_at=None)
    before_id = (
        made.before_id if made.before_id in still_there.values_list("pk", flat=True) else None
    )
    if made.settled:  # first, or the row would not fit where it came from
        with editing(user, project_id) as edit:
            unsettling.take_back(edit, made.settled, made.to_id, made.ratings_state)
    move(user, project_id, made.kind, made.pk, made.from_id, before_id=before_id)
    if made.texts or made.origin:
        with editing(user, project_id) as edit:
            is_there = project.elements.filter(pk=made.origin.get("work_element_id") or 0).exists()
            values: dict[str, Any] = {**made.texts, **(made.origin if is_there else {})}
            edit.update(look_up(project, CHAIN, made.pk), constraints=False, **values)


def _read(token: str, project_id: int) -> Move:
    try:
        made = Move(**signing.loads(token, salt=_SALT))
        if made.project_id == project_id:
            return made
    except signing.BadSignature:
        pass
    raise Invalid(_("This is not a move that was made in this project."), place="token")


def parent_id_of(kind: str, node: Any) -> int | None:
    parent_id: int | None = getattr(
        node, "failure_id" if kind == CHAIN else f"{model_of(kind).PARENT}_id"
    )
    return parent_id


def _way_back(project: Project, kind: str, node: Any, to_id: int | None) -> Move:
    from_id = parent_id_of(kind, node)
    later = Q(position__gt=node.position) | Q(position=node.position, pk__gt=node.pk)
    below = siblings(project, kind, from_id).filter(later, deleted_at=None)
    texts, origin = {}, {}
    if kind == CHAIN and from_id is None and to_id is not None:
        texts = {name: getattr(node, name) for name in chains.SHARED_TEXTS}
    if kind == CHAIN and from_id is not None and to_id is None:
        origin = {name: getattr(node, name) for name in ("work_element_id", "work_function_id")}
    before_id = below.values_list("pk", flat=True).first()
    return Move(project.pk, kind, node.pk, from_id, before_id, to_id, texts, origin)


def _require_no_loop(element: Element, parent_id: int) -> None:
    under = Element.objects.filter(Q(parent=element) | Q(parent__parent=element))
    if parent_id in {element.pk, *under.values_list("pk", flat=True)}:
        raise Invalid(_("An element cannot be part of itself."), place="parent")


def _require_same_level(node: Any, parent: Any) -> None:
    if isinstance(node, Element):
        fits = Element.LEVEL_UNDER[parent and parent.level] == node.level
    else:
        fits = not isinstance(node, Function) or parent.level == node.element.level
    if not fits:
        raise Invalid(_("This can be moved only within its own level."), place="parent")


def _place_chain(edit: Edit, chain: FailureMode, failure: Failure | None) -> None:
    if failure is None:
        edit.update(chain, constraints=False, **dict.fromkeys(chains.LINKS))
    elif failure.pk != chain.failure_id:
        edit.update(chain, constraints=False, failure=failure, **chains.shared_texts(failure))
        chains.announce_joining(edit, [chain])


def _follow_function(edit: Edit, function: Function) -> None:
    under = FailureMode.objects.filter(failure__function=function)
    chains.write_to(edit, under, {"item": function.element.label})
    for chain in FailureMode.with_deleted.filter(work_function=function):
        edit.update(chain, constraints=False, work_element=function.element)
