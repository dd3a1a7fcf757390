"""A failure mode's incidents on any page of its project, at one query a page and none a row."""

from collections import defaultdict
from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.translation import gettext as _

from apps.actions.models import LinkedIncident
from apps.projects.models import Project

register = template.Library()


@register.simple_tag(takes_context=True)
def review_badge(context: template.Context, failure_mode_id: int) -> str:
    page = _page(context)
    if "rows_to_review" not in page:
        page["rows_to_review"] = _of(context["project"]).rows_to_review()
    if failure_mode_id not in page["rows_to_review"]:
        return ""
    return format_html('<span class="badge danger">{}</span>', _("Review needed"))


@register.simple_tag(takes_context=True)
def incidents_of(context: template.Context, failure_mode_id: int) -> list[LinkedIncident]:
    """The newest first."""
    page = _page(context)
    if "incidents" not in page:
        page["incidents"] = defaultdict(list)
        for each in _of(context["project"]).reverse():
            page["incidents"][each.failure_mode_id].append(each)
    return page["incidents"][failure_mode_id]


@register.filter
def harm_on(link: LinkedIncident, model: Any) -> str:
    """On the severity levels of this worded risk model."""
    if link.harm is None:
        return _("Near miss: no harm")
    level = model.severity.level(link.harm)
    label = f"{level.label} ({level.description})" if level.description else level.label
    return _("Harm: %(level)s") % {"level": label}


def _of(project: Project) -> Any:
    return LinkedIncident.objects.filter(failure_mode__project=project)


def _page(context: template.Context) -> dict[str, Any]:
    """Lasts for one rendering, its includes too."""
    outermost: Any = context.render_context.dicts[0]
    return outermost.setdefault(__name__, {})
