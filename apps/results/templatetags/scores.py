from django import template
from django.utils.html import format_html

from apps.core.figures import NO_SCORE, format_number, format_score
from apps.library.risk_models.base import Score, WordedFactor, WordedModel
from apps.results.hybrid.listing import places_gained
from apps.results.schema import FailureModeResult
from apps.results.wording import PRIORITY_LABELS, why_overlooked

register = template.Library()
register.filter("score", format_score)
register.filter("plain_number", format_number)
register.filter("places_gained", places_gained)
register.filter("absolute", lambda number: abs(number))
register.filter("risk_alone", lambda risk, model: model.format_risk_alone(risk))
register.filter("scored_by", lambda score, model: model.format_score(score))
register.filter("why_overlooked", why_overlooked)
register.filter("item", lambda mapping, key: mapping.get(key))


@register.simple_tag(takes_context=True)
def risk_score(context: template.Context, score: Score) -> str:
    """As the page's risk model writes its score."""
    return str(context["risk_model"].format_score(score))


@register.simple_tag(takes_context=True)
def team_value(context: template.Context, row: FailureModeResult, factor: WordedFactor) -> str:
    """A level as it is written, or a mean to two places."""
    if (value := row["team"][factor.key]) is None:
        return NO_SCORE
    is_level = context["risk_model"].rules.has_own_levels
    return format_number(value) if is_level else format_score(value, 2)


@register.simple_tag
def band_badge(model: WordedModel, key: str | None, count: int | None = None) -> str:
    """The band's name on its colour. The shape says whether it is "act now"."""
    if not key:
        return format_html('<span class="badge unrated">{}</span>', PRIORITY_LABELS["unrated"])
    band = model.bands[key]
    return format_html(
        '<span class="badge {} band band-{}">{}</span>',
        "act_now" if band.act_now else "planned",
        band.colour,
        band.name if count is None else f"{band.name}: {count}",
    )
