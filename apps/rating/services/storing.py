"""Writing answers to their rows, in the order in which they were given."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple, TypeVar

from django.utils.translation import gettext as _

from apps.actions.models import ActionRating, AfterRating
from apps.core.errors import Conflict
from apps.projects.editing import Edit
from apps.projects.models import Rating, Vote

R = TypeVar("R", Rating, ActionRating, AfterRating)


class Tap(NamedTuple):
    """Where an answer that had to wait stands among the others, told without a clock."""

    device: str
    number: int
    """Counts the answers given on that device."""
    heard: datetime
    """The project's `last_moment`, as the device knew it when the answer was given."""


@dataclass(frozen=True)
class Origin:
    paper_of: int | None = None
    """The member whose paper form the facilitator is entering."""
    basis: Mapping[int, str] = field(default_factory=dict)
    """By subject: what the answer was given for, as `basis_of` marks it."""
    tap: Tap | None = None
    given_at: datetime | None = None
    """All that an answer queued by release 1.0 has in place of a `tap`."""

    @property
    def from_paper(self) -> bool:
        return self.paper_of is not None


def store(edit: Edit, changes: list[tuple[R, dict[str, Any]]], origin: Origin) -> list[R]:
    """`saved_at` stays at the first save: it decides which browser may read the answer back."""
    now, tap = edit.next_moment(), origin.tap
    stamp = {
        "from_paper": origin.from_paper,
        "answered_at": min(origin.given_at or now, now),
        "device": tap.device if tap else "",
        "tap_number": tap.number if tap else 0,
    }
    new: list[R] = []
    repeated: list[R] = []
    repeated_fields: set[str] = set()
    for rating, fields in changes:
        values = fields | stamp
        if rating.pk is None:
            for name, value in ({"saved_at": now} | values).items():
                setattr(rating, name, value)
            new.append(rating)
            continue
        require_latest(rating, origin)
        logged = len(edit.changes)
        edit.update(rating, constraints=False, **values)
        if len(edit.changes) == logged:
            repeated.append(rating)
            repeated_fields.update(values)
    edit.create_many(new)
    if repeated:
        # After 3, 5, 3 the last one changes nothing, yet must keep out the 5 if that comes late.
        type(repeated[0]).objects.bulk_update(repeated, repeated_fields, batch_size=500)
        edit.project.save(update_fields=["last_moment"])
    return [rating for rating, _fields in changes]


def require_open_to_paper(rating: Vote | None, origin: Origin) -> None:
    if rating and origin.from_paper and not rating.from_paper:
        message = _("This member has answered this themself. A paper form cannot replace that.")
        raise Conflict(message, code="answered_by_member")


def require_latest(rating: Vote, origin: Origin) -> None:
    # A member's own answer beats a paper form, however long it waited.
    if rating.from_paper != origin.from_paper or rating.answered_at is None:
        return
    if origin.tap and origin.tap.device == rating.device:
        is_overtaken = origin.tap.number < rating.tap_number
    else:
        known = origin.tap.heard if origin.tap else origin.given_at
        is_overtaken = known is not None and known < rating.answered_at
    if is_overtaken:
        message = _("A newer answer was saved while this one waited to be sent.")
        raise Conflict(message, code="superseded")
