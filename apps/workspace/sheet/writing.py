"""Passes the cells beside the texts to the services that own them, unless they clash."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from apps.actions import services as actions
from apps.actions.models import Action
from apps.core.errors import Conflict, Forbidden, Invalid, NotFound, Refusal
from apps.core.lookups import is_id
from apps.core.text import fold
from apps.projects.access import Actor, access_to
from apps.projects.checks import check_text, only_known, tidy
from apps.projects.models import FailureMode
from apps.rating import services as rating
from apps.rating.basis import WORDING_FIELDS
from apps.rating.rounds import agreed_today
from apps.rating.services import agreeing
from apps.workspace.sheet import cells, places
from apps.workspace.sheet.columns import (
    ACTION_FIELDS,
    AFTER,
    DUE,
    FUNCTION,
    OWNER,
    PLACE_FIELDS,
    RATING,
    STATUS,
    SYMBOL,
    TEXT,
    WORK_ELEMENT,
    columns_for,
)
from apps.workspace.sheet.viewpoint import Viewpoint, Whose

Texts = Mapping[str, str]

_OFF_THE_SHEET = (
    "control",
    "kind",
    "start_on",
    "precaution",
    "notes",
    "next_check_on",
    "check_every_days",
    "check_every_months",
    "group",
)


@dataclass(frozen=True)
class LineChange:
    """Of a failure mode, and of one of its actions: None for one that is yet to be added."""

    failure_mode_id: int
    action_id: int | None
    values: Texts
    expected: Texts
    """What the changed cells held."""
    wording: Texts
    """The texts that stood beside them."""
    stage: str


class Clash(Conflict):
    code = "stale"

    def __init__(self, name: str, theirs: str, yours: str, labels: Texts) -> None:
        self.theirs = theirs
        message = _("Someone else changed this to “%(theirs)s” while you wrote “%(yours)s”.")
        both = {"theirs": labels.get(theirs, theirs), "yours": labels.get(yours, yours)}
        super().__init__(message % both, place=name)


@transaction.atomic
def save_lines(user: Actor, project_id: int, changes: Sequence[LineChange]) -> list[int | None]:
    """All or none. Gives the id of each line's action. A change that has landed is no clash."""
    view = Viewpoint(access_to(user, project_id, lock=True))
    action_ids = []
    for index, change in enumerate(changes):
        with _placed(f"rows[{index}]."):
            action_ids.append(_Line(view, change).save())
    return action_ids


@contextmanager
def _placed(prefix: str, names: Texts | None = None) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        place = (names or {}).get(refusal.place, prefix + refusal.place)
        refusal.place = place.rstrip(".")
        raise


class _Line:
    def __init__(self, view: Viewpoint, change: LineChange) -> None:
        self.view, self.change = view, change
        self.ids = view.access.user, view.project.pk
        levels = [*cells.level_cells(view, RATING, {}), *cells.level_cells(view, AFTER, {})]
        for given in (change.values, change.expected, change.wording):
            for name, text in given.items():
                check_text(text, None, place=name)
        only_known(change.values, [*levels, *ACTION_FIELDS, *PLACE_FIELDS])
        self.values = {name: tidy(text) for name, text in change.values.items()}
        pk = change.failure_mode_id
        row = view.project.failure_modes.filter(pk=pk).first() if is_id(pk) else None
        if row is None:
            raise NotFound(_("This failure mode has been deleted."))
        self.row: FailureMode = row

    def save(self) -> int | None:
        rates, rates_after = self._touches(RATING), self._touches(AFTER)
        plans = bool(self.values.keys() & ACTION_FIELDS)
        action = self._action() if plans or rates_after else None
        if rates or rates_after:
            self._require_same_question()
        if action and (rates_after or STATUS in self.values):
            self._require_wording({TEXT: action.text})
        if self.values.keys() & PLACE_FIELDS:
            self._place()
        if rates:
            self._rate()
        if plans:
            action = self._plan(action)
        if rates_after:
            self._rate_after(action)
        if not (plans or rates_after):
            return self.change.action_id
        return action.pk if action else None

    def _touches(self, prefix: str) -> bool:
        return any(name.startswith(prefix) for name in self.values)

    def _action(self) -> Action | None:
        pk, own = self.change.action_id, self.row.actions
        if pk is None:  # it may have landed, and only the reply been lost
            statuses = [*Action.UNFINISHED, self.values.get(STATUS, "")]
            return own.filter(text=self.values.get(TEXT, ""), status__in=statuses).first()
        action = own.filter(pk=pk).first() if is_id(pk) else None
        if action is None and self.values.get(TEXT) != "":
            raise Conflict(_("This action has been deleted."), code="action_deleted")
        return action

    def _require_same_question(self) -> None:
        if self.change.stage != self.view.stage:
            message = _(
                "The round, the team or the scale has changed since you typed this, so it was "
                "not saved. Discard it, and the sheet shows how things stand."
            )
            raise Conflict(message, code="stale_round")
        self._require_wording({name: getattr(self.row, name) for name in WORDING_FIELDS})

    def _require_wording(self, present: Texts) -> None:
        for name, text in present.items():
            if tidy(text) not in (tidy(self.change.wording.get(name, text)), self.values.get(name)):
                message = _("This was reworded before the answer arrived. It now reads: %(text)s")
                raise Conflict(message % {"text": text[:200]}, code="reworded")

    def _changes(self, present: Texts) -> dict[str, str]:
        """The cells that differ from what is stored, if nobody else has changed them."""
        changes = {}
        for name, theirs in present.items():
            yours = self.values.get(name, tidy(theirs))
            if yours == tidy(theirs):
                continue
            seen = tidy(self.change.expected.get(name, theirs))
            if name == STATUS:  # typed while the action was still on its way
                seen = seen or Action.Status.OPEN
                theirs = theirs or Action.Status.OPEN
            if seen != tidy(theirs):
                choices = (each.choices for each in columns_for(self.view) if each.field == name)
                labels = {each.value: each.label for each in next(choices, [])}
                raise Clash(name, theirs, yours, labels)
            changes[name] = yours
        return changes

    def _place(self) -> None:
        if changes := self._changes(places.place_cells(self.row)):
            cell = next(iter(changes))
            names = {"": cell, "text": FUNCTION, "symbol": SYMBOL, "name": WORK_ELEMENT}
            with _placed("", names):
                places.Placing(self.view, self.row).save(changes)

    def _rate(self) -> None:
        view, pk = self.view, self.row.pk
        if not view.may_rate(pk):
            raise Forbidden(_("You cannot rate this now."))
        present = cells.rating_cells(view, [pk])[pk].values
        changes = self._changes(present)
        whole = _levels(RATING, present | changes)
        agreed = agreed_today(view.project).filter(failure_mode=pk).first()
        with _placed(RATING, {"": ""}):
            if view.whose == Whose.OWN:
                # Over an agreed rating the cells showed its levels, not the rater's own.
                replaces = agreed and not view.project.is_blind
                answer = whole if replaces else _levels(RATING, self.values)
                if changes or view.round:  # in a round, the same level is an answer too
                    number = view.round.number if view.round else None
                    rating.save_ratings(*self.ids, {pk: answer}, round_number=number)
            elif not any(whole.values()):
                agreeing.withdraw_agreement(*self.ids, pk)
            elif changes:
                agreeing.agree(*self.ids, pk, whole, agreed.note if agreed else "")

    def _plan(self, action: Action | None) -> Action | None:
        if self.values.get(STATUS) == "":  # every action has one
            del self.values[STATUS]
        present = cells.action_cells(action)
        changes = self._changes(present)
        if not changes:
            return action
        if changes.get(STATUS) == Action.Status.DROPPED:
            raise Invalid(_("Drop an action on its own page, which asks why."), place=STATUS)
        if action and changes.get(TEXT) == "":
            self._take_back(action, present | changes)
            return None
        fields: dict[str, Any] = {name.partition(".")[2]: text for name, text in changes.items()}
        if OWNER in changes:
            fields |= self._owner(changes[OWNER])
        with _placed("action.", {"": "", "owner_name": OWNER}):
            if action:
                return actions.update_action(*self.ids, action.pk, **fields)
            return actions.add_action(*self.ids, self.row.pk, **fields)

    def _take_back(self, action: Action, left: Texts) -> None:
        """Emptied cells delete an action only if typing them again would bring all of it back."""
        holds_more = left[OWNER] or left[DUE] or any(getattr(action, n) for n in _OFF_THE_SHEET)
        is_last = not self.row.actions.filter(pk__gt=action.pk).exists()
        if holds_more or action.status != Action.Status.OPEN or not is_last:
            message = _("An action needs its text. Drop or delete it on its own page.")
            raise Invalid(message, place=TEXT)
        actions.delete_action(*self.ids, action.pk)

    def _owner(self, name: str) -> dict[str, Any]:
        members = list(self.view.project.members.all())
        named = [each for each in members if each.label == name] or [
            each for each in members if fold(name) in (fold(each.label), fold(each.name))
        ]
        if len(named) > 1:
            message = _("Several people in the team have this name. Choose one from the list.")
            raise Invalid(message, place=OWNER)
        return (
            {"owner": named[0], "owner_name": ""} if named else {"owner": None, "owner_name": name}
        )

    def _rate_after(self, action: Action | None) -> None:
        if action is None:
            raise Conflict(_("The team rates again once the action is done."))
        present = cells.after_cells(self.view, [action])[action.pk].values
        changes = self._changes(present)
        if not changes:
            return
        whole = _levels(AFTER, present | changes)
        is_whole = all(whole.values())
        if action.rerating != Action.Rerating.OPEN and self.view.may_rate_after(action):
            if not is_whole:
                raise Invalid(_("This rating counts already. You can change it, but not empty it."))
            actions.open_rerating(*self.ids, action.pk)
        with _placed(AFTER, {"": ""}):
            rating.save_after_rating(*self.ids, action.pk, whole, final=is_whole)


def _levels(prefix: str, texts: Texts) -> dict[str, str | None]:
    own = (name for name in texts if name.startswith(prefix))
    return {name.removeprefix(prefix): texts[name] or None for name in own}
