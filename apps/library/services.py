"""Changing the library. The caller has checked the user's role in a project or the admin panel."""

from collections.abc import Sequence
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import Model
from django.utils import translation
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import history
from apps.core.errors import Conflict, Forbidden
from apps.core.models import Change
from apps.core.text import fold
from apps.core.validation import validate
from apps.library import selectors
from apps.library.checks import check_scale
from apps.library.models import Hazard, LibraryCriterion, Profile, SavedModel, Scale, ScaleLevel
from apps.library.risk_models.definition import definition_lines, read_definition
from apps.scoring.inputs import Comparison

M = TypeVar("M", bound=Model)


@transaction.atomic
def save_entry(user: User, entry: M) -> M:
    """Validate and save a new or changed row of the library, with its history."""
    stored = type(entry)._default_manager.filter(pk=entry.pk).first() if entry.pk else None
    validate(entry)
    entry.save()
    before = history.snapshot(stored) if stored else {}
    history.log_difference(user, entry, before, history.snapshot(entry))
    return entry


@transaction.atomic
def save_scale(user: User, scale: Scale, levels: Sequence[ScaleLevel]) -> Scale:
    """Save the scale with these new `levels` in place of its present ones."""
    stored = Scale.objects.select_for_update().filter(pk=scale.pk).first()
    before = _with_levels(stored) if stored else {}
    for row in (scale, *levels):
        validate(row, constraints=row is scale)
    check_scale(scale.definition(levels))
    scale.save()
    ScaleLevel.objects.filter(scale=scale).delete()
    for level in levels:
        level.scale = scale
    ScaleLevel.objects.bulk_create(levels)
    history.log_difference(user, scale, before, _with_levels(scale))
    return scale


def _with_levels(scale: Scale) -> dict[str, Any]:
    """History gets a line for each level, so that it shows only those that changed."""
    levels = ScaleLevel.objects.filter(scale=scale)
    return history.snapshot(scale) | {f"level {level.key}": level.summary for level in levels}


@transaction.atomic
def save_risk_model(user: User, saved: SavedModel) -> SavedModel:
    stored = SavedModel.objects.select_for_update().filter(pk=saved.pk).first()
    validate(saved)
    saved.definition = read_definition(saved.risk_model, saved.definition, at="definition") or {}
    saved.save()
    history.log_difference(user, saved, _with_bands(stored) if stored else {}, _with_bands(saved))
    return saved


def _with_bands(saved: SavedModel) -> dict[str, Any]:
    fields = {
        name: value for name, value in history.snapshot(saved).items() if name != "definition"
    }
    with translation.override("en"):
        return fields | definition_lines(saved.definition)


@transaction.atomic
def delete_criterion(user: User, criterion: LibraryCriterion) -> None:
    if not type(criterion).objects.filter(in_use=True).exclude(pk=criterion.pk).exists():
        raise Conflict(_("This is the only criterion in use. Put another in use first."))
    delete_entry(user, criterion)


@transaction.atomic
def delete_entry(user: User, entry: Model) -> None:
    history.entry(user, Change.Verb.DELETE, entry, before=history.snapshot(entry)).save()
    entry.delete()


@transaction.atomic
def add_hazard(user: User, *, name: str, **texts: str) -> Hazard:
    """`texts` are any of category, effect, cause, controls and action."""
    if user.is_guest:
        raise Forbidden(_("Guests cannot add to the company's catalogue."))
    name = name.strip()
    if any(fold(row["name"]) == fold(name) for row in selectors.catalogue()):
        raise Conflict(_("The catalogue already has this hazard."), code="duplicate")
    return save_entry(user, Hazard(name=name, **texts))


@transaction.atomic
def save_profile(user: User, owner: User, **values: Any) -> Profile:
    """Keep `owner`'s title, certificate_number, competence or competence_answers for reuse."""
    profile = _locked_profile(owner)
    for name, value in values.items():
        setattr(profile, name, value)
    return save_entry(user, profile)


@transaction.atomic
def save_comparisons(user: User, topic: str, scale: str, answers: Sequence[Comparison]) -> Profile:
    """Keep the user's own answers on "factors" or "actions", in place of any on another scale."""
    profile = _locked_profile(user)
    if profile.comparison_scale != scale:
        profile.comparison_scale = scale
        profile.factor_comparisons, profile.action_comparisons = [], []
    field = "factor_comparisons" if topic == "factors" else "action_comparisons"
    setattr(profile, field, [list(answer) for answer in answers])
    return save_entry(user, profile)


def _locked_profile(owner: User) -> Profile:
    # There may be no profile to lock yet.
    User.objects.select_for_update(no_key=True).get(pk=owner.pk)
    return selectors.profile_of(owner.pk) or Profile(user=owner, name=str(owner))
