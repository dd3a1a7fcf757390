from django import template

from apps.results.listing import places_gained
from apps.results.wording import format_number, format_score

register = template.Library()
register.filter("score", format_score)
register.filter("plain_number", format_number)
register.filter("places_gained", places_gained)
register.filter("absolute", lambda number: abs(number))
