"""Settling a failure mode with one rating, which stands in for every member's."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from apps.core.errors import Conflict, Invalid
from apps.library.risk_models.base import WordedModel
from apps.projects.access import Actor, find
from apps.projects.checks import tidy
from apps.projects.editing import UserEdit, editing
from apps.projects.models import AgreedRating, FailureMode
from apps.projects.reminding import request_reminders
from apps.rating.basis import require_basis
from apps.rating.rounds import agreed_today
from apps.rating.services.checking import check_keys
from apps.rating.services.sharing import follow_agreement

NOTHING_AGREED = 0


def agree(
    user: Actor,
    project_id: int,
    failure_mode_id: int,
    levels: Mapping[str, Any],
    note: str = "",
    *,
    replaces: int | None = None,
    basis: str | None = None,
) -> AgreedRating:
    """`replaces` is the id of the agreed rating that the sender saw, or NOTHING_AGREED."""
    with editing(user, project_id) as edit:
        failure_mode, standing = _find(edit, failure_mode_id)
        require_basis(edit.project, failure_mode, basis)
        if not edit.project.members.filter(rates=True).exists():
            raise Conflict(_("Nobody in the team takes part in rating. Add a member first."))
        fields = _positions(edit.project.worded_model, levels) | {"note": tidy(note)}
        if standing and all(getattr(standing, name) == fields[name] for name in fields):
            if not _is_overtaken(standing):
                return standing
        else:
            _require_seen(standing, replaces)
        moment = edit.next_moment()
        if standing:
            edit.update(standing, ended_at=moment)
        request_reminders(edit)
        agreed = edit.create(AgreedRating(failure_mode=failure_mode, agreed_at=moment, **fields))
        follow_agreement(edit, agreed)
        return agreed


def withdraw_agreement(
    user: Actor, project_id: int, failure_mode_id: int, *, replaces: int | None = None
) -> None:
    """What stood before it stands again."""
    with editing(user, project_id) as edit:
        if standing := _find(edit, failure_mode_id)[1]:
            _require_seen(standing, replaces)
            edit.update(standing, ended_at=edit.next_moment())
            request_reminders(edit)


def _find(edit: UserEdit, failure_mode_id: int) -> tuple[FailureMode, AgreedRating | None]:
    failure_mode = find(edit.project.failure_modes.all(), failure_mode_id)
    if edit.project.has_open_round:
        message = _("A round is open. Reveal it before you settle a rating.")
        raise Conflict(message, code="round_open")
    edit.access.require_revealed()
    return failure_mode, agreed_today(edit.project).filter(failure_mode=failure_mode).first()


def _is_overtaken(agreed: AgreedRating) -> bool:
    """An action has been rated since, so the same levels are a new judgement."""
    if agreed.severity_only:
        return True  # it may copy one from before the action
    return agreed.failure_mode.actions.filter(revealed_at__gt=agreed.agreed_at).exists()


def _require_seen(standing: AgreedRating | None, replaces: int | None) -> None:
    if replaces not in (None, standing.pk if standing else NOTHING_AGREED):
        message = _("The agreed rating has changed since you opened this page. Look at it first.")
        raise Conflict(message, code="stale")


def _positions(model: WordedModel, levels: Mapping[str, Any]) -> dict[str, Any]:
    keys = model.rules.factor_keys
    check_keys(levels, keys, place="")
    for key in keys:
        if levels.get(key) is None:
            raise Invalid(_("An agreed rating needs every factor."), place=key)
    return {f.field: f.position_of(levels[f.key], place=f.key) for f in model.factors}
