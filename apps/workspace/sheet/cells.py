"""What is stored behind the cells beside the texts, as far as this reader may read it."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from apps.actions.models import Action, AfterRating
from apps.rating import severity
from apps.rating.rounds import agreed_today
from apps.rating.selectors.own import own_ratings
from apps.workspace.sheet.columns import AFTER, DUE, OWNER, RATING, STATUS, TEXT
from apps.workspace.sheet.viewpoint import Viewpoint, Whose

ANSWERED = "✓"


@dataclass
class Cells:
    values: dict[str, str]
    hints: dict[str, str] = field(default_factory=dict)
    """Shown where a cell is empty, and never saved."""


def level_cells(view: Viewpoint, prefix: str, levels: Mapping[str, Any]) -> dict[str, str]:
    given = ((key, levels.get(key)) for key in view.model.rules.factor_keys)
    return {prefix + key: "" if level is None else str(level) for key, level in given}


def agreed_severities(view: Viewpoint, ids: Collection[int]) -> dict[int, Any]:
    """By chain: the level that is agreed for its failure mode, at any of its causes."""
    factor, chain = severity.factor_of(view.model), "failure_mode__failure__chains"
    agreed = agreed_today(view.project).filter(failure_mode__deleted_at=None)
    found = agreed.filter(**{f"{chain}__in": ids}).order_by(factor.field)
    return {pk: factor.levels[at - 1] for pk, at in found.values_list(chain, factor.field)}


def rating_cells(view: Viewpoint, ids: Collection[int]) -> dict[int, Cells]:
    cells = {pk: Cells(level_cells(view, RATING, {})) for pk in ids}
    if view.whose == Whose.OWN and view.rates:
        for pk, answer in own_ratings(view.access.user, view.project.pk, ids).items():
            hidden = {RATING + key: ANSWERED for key in answer.hidden}
            cells[pk] = Cells(level_cells(view, RATING, answer.values), hidden)
    if not view.project.is_blind:
        if view.whose == Whose.AGREED and view.is_structured:  # typed once for all causes
            key = RATING + severity.factor_of(view.model).key
            for pk, level in agreed_severities(view, ids).items():
                cells[pk].values[key] = str(level.rating)
        for agreed in agreed_today(view.project).filter(failure_mode__in=ids):
            levels = agreed.levels_on(view.model)
            cells[agreed.failure_mode_id] = Cells(level_cells(view, RATING, levels))
    return cells


def actions_by_row(ids: Collection[int]) -> dict[int, list[Action]]:
    found = defaultdict(list)
    for action in Action.objects.filter(failure_mode__in=ids).prefetch_related("owner"):
        found[action.failure_mode_id].append(action)
    return found


def action_cells(action: Action | None) -> dict[str, str]:
    if action is None:
        return dict.fromkeys((TEXT, OWNER, DUE, STATUS), "")
    due = action.due_on.isoformat() if action.due_on else ""
    return {TEXT: action.text, OWNER: action.owner_label, DUE: due, STATUS: action.status}


def after_cells(view: Viewpoint, actions: Collection[Action]) -> dict[int, Cells]:
    """The reader's own. One from before the team was asked is a hint until it is given anew."""
    cells = {action.pk: Cells(level_cells(view, AFTER, {})) for action in actions}
    asked = {action.pk: action for action in actions if view.may_rate_after(action)}
    member = view.access.member
    if member is None or not asked:
        return cells
    for rating in AfterRating.objects.filter(member=member, action__in=asked):
        own, state = cells[rating.action_id], asked[rating.action_id].rerating
        levels = level_cells(view, AFTER, rating.levels_on(view.model))
        if not member.held_seat_at(rating.saved_at):
            own.hints = {name: ANSWERED for name, level in levels.items() if level}
        elif state == Action.Rerating.REVEALED or (state and not rating.is_earlier):
            own.values = levels
        else:
            own.hints = levels
    return cells
