"""What projects copy from the library. Each answer is plain data that the project then owns."""

from collections.abc import Collection, Iterable
from typing import Any

from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.core.forms import by_label
from apps.core.text import search
from apps.library import builtin
from apps.library.definitions import CriterionDefinition, ScaleDefinition
from apps.library.models import (
    ActionCriterion,
    CompetenceCriterion,
    Hazard,
    LibraryCriterion,
    Profile,
    SavedExpert,
    Scale,
)
from apps.library.starter import in_readers_language
from apps.scoring.inputs import Comparison

HAZARD_TEXTS = ("category", "name", "effect", "cause", "controls", "action")


def scale_choices() -> list[tuple[str, str]]:
    built_in = [(key, str(name)) for key, name in builtin.SCALE_NAMES.items()]
    return [*built_in, *by_label(Scale.objects.filter(in_use=True).values_list("key", "name"))]


def scale_definition(key: str) -> ScaleDefinition | None:
    """None for a built-in scale."""
    if key in builtin.SCALE_NAMES:
        return None
    for scale in Scale.objects.filter(in_use=True):
        if scale.key == key:
            return scale.definition()
    raise Invalid(_("The library has no such rating scale."), place="rating_scale")


def action_criteria_definition() -> list[CriterionDefinition] | None:
    """None while the library holds just the built-in five, unchanged."""
    return _criteria_definition(ActionCriterion)


def competence_criteria_definition() -> list[CriterionDefinition] | None:
    return _criteria_definition(CompetenceCriterion)


def _criteria_definition(model: type[LibraryCriterion]) -> list[CriterionDefinition] | None:
    criteria = [criterion.definition() for criterion in model.objects.filter(in_use=True)]
    return None if criteria in ([], [{"key": key} for key in model.BUILT_IN]) else criteria


def saved_experts(scale: str, keys: Collection[str]) -> list[tuple[str, list[Comparison]]]:
    """The name and answers of each expert who has compared these criteria on this scale."""
    experts = SavedExpert.objects.filter(in_use=True, comparison_scale=scale)
    answered = ((expert.name, _about(keys, expert.comparisons)) for expert in experts)
    return [(name, answers) for name, answers in answered if answers]


def profile_of(user_id: int | None) -> Profile | None:
    return Profile.objects.filter(user_id=user_id).first() if user_id else None


def saved_comparisons(
    profile: Profile, topic: str, scale: str, keys: Collection[str]
) -> list[Comparison]:
    """The person's answers on "factors" or "actions". Terms do not carry over to another scale."""
    answers = profile.factor_comparisons if topic == "factors" else profile.action_comparisons
    return _about(keys, answers) if profile.comparison_scale == scale else []


def _about(keys: Collection[str], answers: Iterable[list[str]]) -> list[Comparison]:
    return [(more, less, term) for more, less, term in answers if more in keys and less in keys]


def catalogue() -> list[dict[str, Any]]:
    """Every hazard's id and texts, in the reader's language."""
    return [
        row | {field: in_readers_language(row[field]) for field in HAZARD_TEXTS}
        for row in map(dict[str, Any], Hazard.objects.values("id", *HAZARD_TEXTS))
    ]


def suggest_hazards(query: str, limit: int | None = 8) -> list[dict[str, Any]]:
    """Hazards that hold every word of `query`; those that hold them in their name come first."""
    holds_all = search(query)
    found = [row for row in catalogue() if holds_all(*(row[field] for field in HAZARD_TEXTS))]
    return sorted(found, key=lambda row: not holds_all(row["name"]))[:limit]
