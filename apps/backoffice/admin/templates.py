from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from apps.backoffice.admin.base import ServiceAdmin, actor
from apps.reuse import templates
from apps.reuse.models import Template


@admin.register(Template)
class TemplateAdmin(ServiceAdmin):
    introduction = _("Facilitators save these from their projects' settings.")
    deletion_note = _("Projects have their own copy, so none of them changes.")
    list_display = ["name", "owner", "size", "shared"]
    list_filter = ["shared"]
    search_fields = alphabetical = ["name"]
    facts = ["owner", "size"]
    fields = ["name", "shared"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Template]:
        return super().get_queryset(request).defer("content").prefetch_related("owner")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        templates.update_template(actor(request), obj.pk, name=obj.name, shared=obj.shared)

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        templates.delete_template(actor(request), obj.pk)
