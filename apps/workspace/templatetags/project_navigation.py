from django import template

from apps.workspace.navigation import navigation

register = template.Library()
register.simple_tag(navigation, name="project_navigation")
