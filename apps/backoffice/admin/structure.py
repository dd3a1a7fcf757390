from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from apps.backoffice.admin.base import Link, ReadOnlyAdmin, admin_url
from apps.backoffice.listing import ProjectFilter
from apps.projects.models import Element, Function, Project


class NodeAdmin(ReadOnlyAdmin):
    """Only the outline changes a structure, since its chains must follow."""

    introduction = _("From every project that has a structure. Its team changes it there.")
    path_to_project = "project"
    ordering = ["-project_id", "id"]

    def links(self, request: HttpRequest, row: Element | Function) -> list[Link]:
        return [(_("Project"), admin_url(Project, "change", row.project_id))]


@admin.register(Element)
class ElementAdmin(NodeAdmin):
    list_display = ["name", "number", "project", "level", "parent"]
    list_filter = [ProjectFilter, "level"]
    list_select_related = ["project", "parent"]
    search_fields = ["name", "number", "project__name"]
    alphabetical = ["name", "number"]
    facts = ["project", "level", "parent", "kind"]


@admin.register(Function)
class FunctionAdmin(NodeAdmin):
    list_display = ["text", "project", "element", "characteristic", "symbol"]
    list_filter = [ProjectFilter]
    list_select_related = ["project", "element"]
    search_fields = [*Function.FIELDS, "element__name", "project__name"]
    alphabetical = ["text", "characteristic", "symbol"]
    facts = ["project", "element", "requirement", "characteristic", "symbol"]
