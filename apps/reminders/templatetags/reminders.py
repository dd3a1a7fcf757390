from django import template

from apps.projects.access import Actor
from apps.reminders.selectors import list_reminders

register = template.Library()


@register.simple_tag
def unread_reminders(user: Actor) -> int:
    return list_reminders(user).filter(is_read=False).count()
