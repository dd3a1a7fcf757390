from django import template

from apps.core.figures import listed
from apps.sensitivity import wording
from apps.sensitivity.outcomes import Json

register = template.Library()
register.filter("what_priority_means", wording.what_priority_means)
register.filter("percent", wording.percent)
register.filter("listed", listed)
register.filter("scenario_name", wording.scenario_name)
register.filter("weights_in_words", wording.weights_in_words)


@register.filter
def first_place(variation: Json) -> str:
    return listed(variation["first"], total=variation["first_count"])


@register.filter
def act_now_by(variation: Json, method: str) -> int:
    return int(variation["act_now_by"][method])
