from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from django.db.models import F, Max, Q
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import Conflict, Forbidden, Invalid, NotFound, TooLarge
from apps.core.lookups import is_id
from apps.core.models import Change
from apps.projects import chains
from apps.projects.access import Access, Actor, Right, find
from apps.projects.checks import check_text, only_known, tidy
from apps.projects.editing import Edit, UserEdit, editing
from apps.projects.models import FailureMode, FailureModeComparison, FailureModePhoto, Project
from apps.projects.numbering import unused_refs

Cells = Mapping[str, Any]


@dataclass(frozen=True)
class RowChange:
    """`expected` holds what the editor last saw in the cells that they changed."""

    failure_mode_id: int
    values: Cells
    expected: Cells = field(default_factory=dict)


class CellConflict(Conflict):
    code = "stale"

    def __init__(self, row: FailureMode | FailureModePhoto, name: str, yours: str) -> None:
        self.failure_mode_id = row.history_scope["failure_mode_id"]
        self.theirs = getattr(row, name)
        self.yours = yours
        message = _("Someone else changed this to “%(theirs)s” while you wrote “%(yours)s”.")
        super().__init__(message % {"theirs": self.theirs, "yours": yours}, place=name)


def may_edit(access: Access, failure_mode: FailureMode) -> bool:
    """Facilitators edit every row, and members the rows that they proposed."""
    is_own = access.member is not None and failure_mode.proposed_by_id == access.member.pk
    return access.can_facilitate or (access.can_contribute and is_own)


def require_editable(access: Access, failure_mode: FailureMode) -> FailureMode:
    if not may_edit(access, failure_mode):
        raise Forbidden(_("You can change only the failure modes that you proposed."))
    return failure_mode


def add_failure_mode(user: Actor, project_id: int, **values: Any) -> FailureMode:
    return add_failure_modes(user, project_id, [values])[0]


def add_failure_modes(
    user: Actor,
    project_id: int,
    rows: Sequence[Cells],
    *,
    before_id: int | None = None,
    request_keys: Sequence[str] = (),
    links: Sequence[Mapping[str, Any]] = (),
) -> list[FailureMode]:
    """All or none. A row without a `ref` gets the next free number.

    With one of `request_keys` for each row, a row that has already landed is not added again.
    `links` holds each row's place in the structure, as instances that the caller has checked.
    """
    with editing(user, project_id, Right.CONTRIBUTE) as edit:
        project = edit.project
        _require_within_limit(len(rows))
        landed = _landed(project, request_keys)
        require_room(project, len(rows) - len(landed))
        proposer = None if edit.access.can_facilitate else edit.access.member
        taken = set(project.failure_modes.values_list("ref", flat=True))
        free_refs = unused_refs(project, {str(tidy(row.get("ref"))) for row in rows})
        first_position = _make_room(project, before_id, len(rows))
        added = []
        for index, row in enumerate(rows):
            key = request_keys[index] if request_keys else ""
            if key in landed:
                added.append(landed[key])
                continue
            with _in_row(index, len(rows)):
                failure_mode = FailureMode(
                    project=project,
                    position=first_position + index,
                    proposed_by=proposer,
                    request_key=key,
                    **_checked(row),
                )
                if links and links[index].get("failure"):
                    _link(failure_mode, links[index])
                failure_mode.ref = failure_mode.ref or next(free_refs)
                _require_name(failure_mode.name)
                if failure_mode.ref in taken:
                    raise _ref_is_taken(failure_mode.ref)
            taken.add(failure_mode.ref)
            added.append(failure_mode)
        new = edit.create_many([row for row in added if row.pk is None])
        chains.announce_joining(edit, new)
        return added


def update_failure_mode(
    user: Actor,
    project_id: int,
    failure_mode_id: int,
    *,
    expected: Cells | None = None,
    **values: Any,
) -> FailureMode:
    change = RowChange(failure_mode_id, values, expected or {})
    return update_failure_modes(user, project_id, [change])[0]


def update_failure_modes(
    user: Actor, project_id: int, changes: Sequence[RowChange]
) -> list[FailureMode]:
    """All or none. Repeating a change that has already landed is no conflict."""
    with editing(user, project_id, Right.CONTRIBUTE) as edit:
        _require_within_limit(len(changes))
        ids = [change.failure_mode_id for change in changes if is_id(change.failure_mode_id)]
        rows = edit.project.failure_modes.in_bulk(ids)
        for index, change in enumerate(changes):
            with _in_row(index, len(changes)):
                if change.failure_mode_id not in rows:
                    raise NotFound(_("This failure mode has been deleted."))
                _apply(edit, require_editable(edit.access, rows[change.failure_mode_id]), change)
        if len(changes) > 1 and any(row.failure_id for row in rows.values()):
            rows = edit.project.failure_modes.in_bulk(ids)  # one change may have reached another
        return [rows[change.failure_mode_id] for change in changes]


def move_failure_mode(
    user: Actor, project_id: int, failure_mode_id: int, *, before_id: int | None
) -> FailureMode:
    """Put it above `before_id`, or last."""
    with editing(user, project_id) as edit:
        failure_mode = find(edit.project.failure_modes.all(), failure_mode_id)
        if before_id != failure_mode.pk:
            position = _make_room(edit.project, before_id, 1)
            failure_mode.refresh_from_db(fields=["position"])
            edit.update(failure_mode, position=position, constraints=False)
        return failure_mode


def delete_failure_mode(
    user: Actor,
    project_id: int,
    failure_mode_id: int,
    *,
    expected: Cells | None = None,
    is_undo: bool = False,
    with_own_work: bool = False,
) -> FailureMode:
    """It keeps its ratings and actions, and `restore_failure_mode` brings all of it back.

    `expected` holds the cells as the user saw them. An undo takes away only what they added:
    the texts and, `with_own_work`, their own ratings and actions.
    """
    with editing(user, project_id, Right.CONTRIBUTE) as edit:
        access = edit.access
        failure_mode = find(edit.project.failure_modes.all(), failure_mode_id)
        require_editable(access, failure_mode)
        seen = _checked(expected or {})
        has_changed = any(tidy(getattr(failure_mode, name)) != seen[name] for name in seen)
        if has_changed or (is_undo and _was_built_on(access, failure_mode, with_own_work)):
            message = _("Someone else has changed this since you opened the page, so it was kept.")
            raise Conflict(message, code="stale")
        if (
            not access.can_facilitate
            and failure_mode.ratings.exclude(member=access.member).exists()
        ):
            raise Forbidden(_("Others have rated this, so only a facilitator can delete it."))
        failure_mode.deleted_at = timezone.now()
        failure_mode.save(update_fields=["deleted_at"])
        edit.log(
            Change.Verb.DELETE,
            failure_mode,
            before={"ref": failure_mode.ref, "name": failure_mode.name},
        )
        return failure_mode


def _was_built_on(access: Access, failure_mode: FailureMode, by_others_only: bool) -> bool:
    entries = Change.objects.filter(
        project_id=failure_mode.project_id, failure_mode_id=failure_mode.pk
    )
    held = ["photos", "comments", "acceptances"]
    if not by_others_only:
        held += ["ratings", "agreed_ratings", "actions"]
    return (
        failure_mode.shortlisted
        or entries.exclude(actor=access.user.pk).exists()
        or failure_mode.ratings.exclude(member=access.member).exists()
        or any(getattr(failure_mode, name).exists() for name in held)
    )


def restore_failure_mode(user: Actor, project_id: int, failure_mode_id: int) -> FailureMode:
    with editing(user, project_id, Right.CONTRIBUTE) as edit:
        failure_mode = find(FailureMode.with_deleted.filter(project=edit.project), failure_mode_id)
        require_editable(edit.access, failure_mode)
        if failure_mode.deleted_at is None:
            return failure_mode
        return bring_back(edit, failure_mode)


def bring_back(edit: Edit, failure_mode: FailureMode) -> FailureMode:
    """Undo a delete, inside the caller's edit."""
    project = edit.project
    require_room(project, 1)
    values: dict[str, Any] = {"deleted_at": None}
    if project.failure_modes.filter(ref=failure_mode.ref).exists():
        values["ref"] = next(unused_refs(project, set()))
    if project.failure_modes.filter(shortlisted=True).count() >= limits.SHORTLIST:
        values["shortlisted"] = False
    if failure_mode.failure:
        chains.revive(edit, [failure_mode.failure, failure_mode.work_element])
        values |= chains.shared_texts(failure_mode.failure)
    edit.update(failure_mode, **values)
    chains.announce_joining(edit, [failure_mode], is_back=True)
    return failure_mode


def set_shortlist(user: Actor, project_id: int, failure_mode_ids: Sequence[int]) -> None:
    """Choose what AHP-RPN compares. Answers about a failure mode that leaves the list go too."""
    with editing(user, project_id) as edit:
        chosen = set(failure_mode_ids)
        if len(chosen) > limits.SHORTLIST:
            message = _("A shortlist holds at most %(limit)d failure modes.")
            raise Invalid(message % {"limit": limits.SHORTLIST}, place="failure_modes")
        if not chosen <= set(edit.project.failure_modes.values_list("pk", flat=True)):
            raise Invalid(_("Choose failure modes of this project."), place="failure_modes")
        everything = FailureMode.with_deleted.filter(project=edit.project)
        for failure_mode in everything.filter(Q(shortlisted=True) | Q(pk__in=chosen)):
            edit.update(failure_mode, shortlisted=failure_mode.pk in chosen, constraints=False)
        answers = FailureModeComparison.objects.filter(member__project=edit.project)
        left_out = answers.exclude(first__in=chosen, second__in=chosen)
        for answer in left_out.select_related("first", "second"):
            edit.log(Change.Verb.DELETE, answer)  # without values, which are private
        left_out.delete()


def _apply(edit: UserEdit, failure_mode: FailureMode, change: RowChange) -> None:
    values = _checked(change.values)
    for name, seen in _checked(change.expected).items():
        if name in values and tidy(getattr(failure_mode, name)) not in (seen, values[name]):
            raise CellConflict(failure_mode, name, values[name])
    _require_name(values.get("name", failure_mode.name))
    ref = values.get("ref", failure_mode.ref)
    if not ref:
        raise Invalid(_("A failure mode needs a number."), place="ref")
    if ref != failure_mode.ref and edit.project.failure_modes.filter(ref=ref).exists():
        raise _ref_is_taken(ref)
    if failure_mode.failure_id:
        # What the editor left as it was must not undo a change made through another chain.
        values = {name: new for name, new in values.items() if new != getattr(failure_mode, name)}
        _require_right_to_shared(edit.access, failure_mode, values)
    edit.update(failure_mode, constraints=False, **values)


def _require_right_to_shared(access: Access, chain: FailureMode, values: Cells) -> None:
    if access.can_facilitate:
        return
    others = FailureMode.objects.filter(failure=chain.failure_id).exclude(proposed_by=access.member)
    for name in chains.SHARED_TEXTS:
        if name in values and (name == "item" or others.exists()):
            message = _("Other rows share this text, so only a facilitator can change it.")
            raise Forbidden(message, place=name)


def _link(row: FailureMode, links: Mapping[str, Any]) -> None:
    for name, value in {**links, **chains.shared_texts(links["failure"])}.items():
        setattr(row, name, value)


def _checked(cells: Cells) -> dict[str, str]:
    only_known(cells, FailureMode.TEXT_FIELDS)
    for name, value in cells.items():
        check_text(value, FailureMode._meta.get_field(name).max_length, place=name)  # type: ignore[union-attr]
    return {name: tidy(value) for name, value in cells.items()}


def _landed(project: Project, request_keys: Sequence[str]) -> dict[str, FailureMode]:
    for key in request_keys:
        check_text(key, limits.KEY_LENGTH, place="key")
    rows = FailureMode.with_deleted.filter(project=project, request_key__in=request_keys)
    return {row.request_key: row for row in rows.exclude(request_key="")}


def _require_name(name: str) -> None:
    if not name:
        raise Invalid(_("Say what can go wrong: a failure mode needs a name."), place="name")


def _ref_is_taken(ref: str) -> Invalid:
    return Invalid(_("Another failure mode has the number %(ref)s.") % {"ref": ref}, place="ref")


def require_room(project: Project, adding: int) -> None:
    _require_within_limit(project.failure_modes.count() + adding)


def _require_within_limit(rows: int) -> None:
    if rows > limits.FAILURE_MODES:
        message = _("A project holds at most %(limit)d failure modes.")
        raise TooLarge(message % {"limit": limits.FAILURE_MODES})


@contextmanager
def _in_row(index: int, total: int) -> Iterator[None]:
    try:
        yield
    except (Invalid, Forbidden, NotFound) as refusal:
        if total == 1:
            raise
        place = f"rows[{index}].{refusal.place}".rstrip(".")
        raise type(refusal)(refusal.message, place=place) from refusal


def _make_room(project: Project, before_id: int | None, rows: int) -> int:
    """The first of `rows` free positions above `before_id`, or at the end."""
    everything = FailureMode.with_deleted.filter(project=project)
    if before_id is None:
        last = everything.aggregate(last=Max("position"))["last"]
        return 0 if last is None else last + 1
    below = find(everything, before_id)
    later = Q(position__gt=below.position) | Q(position=below.position, pk__gte=below.pk)
    everything.filter(later).update(position=F("position") + rows + 1)
    return below.position + 1
