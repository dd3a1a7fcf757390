"""Saving a card: a failure mode with its photo, the walker's rating and an action."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from apps.actions.services import add_action
from apps.core import limits
from apps.core.errors import Conflict, Forbidden, Invalid
from apps.core.images import prepare_image
from apps.projects.access import Access, Actor, Right, access_to
from apps.projects.checks import check_text, tidy
from apps.projects.editing import editing
from apps.projects.models import FailureMode, FailureModePhoto
from apps.projects.services.photos import attach_photo
from apps.projects.services.worksheet import add_failure_modes
from apps.rating.basis import require_same_scale
from apps.rating.services import save_ratings


@dataclass(frozen=True)
class Card:
    key: str
    """Chosen by the sender. Their second card with this key stores nothing."""
    texts: Mapping[str, str]
    photo: bytes | None = None
    levels: Mapping[str, Any] = field(default_factory=dict)
    basis: str | None = None
    """Marks the scale that the levels were chosen on."""
    round_number: int | None = None
    action: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class SavedCard:
    failure_mode: FailureMode
    is_repeat: bool
    rating_problem: str
    """Why the rating was left out; empty if it was stored, or none was given."""


def levels_from(text: str) -> dict[str, Any]:
    """A card comes as a form, because of its photo, so its rating is JSON in one part."""
    try:
        levels = json.loads(text or "{}")
    except (ValueError, RecursionError):
        levels = None
    if not isinstance(levels, dict):
        raise Invalid(_("The rating must be a JSON object of levels by factor."), place="rating")
    return levels


def save_card(user: Actor, project_id: int, card: Card) -> SavedCard:
    """All or nothing, and once. Only a rating that the project has moved past is left out."""
    access_to(user, project_id, Right.CONTRIBUTE)  # before the slow part
    check_text(card.key, limits.KEY_LENGTH, place="key")
    if not card.key:
        raise Invalid(_("This field is required."), place="key")
    image = None if card.photo is None else prepare_image(card.photo)
    with transaction.atomic():
        access = access_to(user, project_id, Right.CONTRIBUTE, lock=True)
        key = _request_key(access, card.key)
        rows = FailureMode.with_deleted.filter(project=access.project)
        if landed := rows.filter(request_key=key).first():
            lacks_rating = card.levels and not landed.ratings.filter(member=access.member).exists()
            problem = _("Rating had closed or the scale had changed.") if lacks_rating else ""
            return SavedCard(landed, is_repeat=True, rating_problem=problem)
        [row] = add_failure_modes(user, project_id, [card.texts], request_keys=[key])
        if image:
            with editing(user, project_id, Right.CONTRIBUTE) as edit:
                attach_photo(edit, FailureModePhoto(failure_mode=row), image, row.photos.all())
        problem = _rate(access, row, card) if card.levels else ""
        _plan(access, row, card.action)
        return SavedCard(row, is_repeat=False, rating_problem=problem)


def _request_key(access: Access, key: str) -> str:
    """By seat, since a guest who opens their link again comes back as another user."""
    sender = access.member and access.member.pk
    return hashlib.sha256(f"card {sender} {key}".encode()).hexdigest()[: limits.KEY_LENGTH]


def _rate(access: Access, row: FailureMode, card: Card) -> str:
    project = access.project
    try:
        require_same_scale(project, card.basis)
        for factor in project.worded_model.factors:
            if card.levels.get(factor.key) is None:
                raise Invalid(_("Answer every question of the rating, or none."), place=factor.key)
        save_ratings(access.user, project.pk, {row.pk: card.levels}, round_number=card.round_number)
    except (Conflict, Forbidden) as refusal:
        return refusal.message
    except Invalid as refusal:
        raise Invalid(refusal.message, place=f"rating.{refusal.place}") from refusal
    return ""


def _plan(access: Access, row: FailureMode, action: Mapping[str, Any]) -> None:
    given = {name: value for name, value in action.items() if tidy(value)}
    if not given:
        return
    if "text" not in given:
        raise Invalid(_("Say what will be done, or clear who and when."), place="action")
    try:
        add_action(access.user, access.project.pk, row.pk, **given)
    except Invalid as refusal:
        place = "action" if refusal.place == "text" else refusal.place
        raise Invalid(refusal.message, place=place) from refusal
