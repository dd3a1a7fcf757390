import re
from typing import Any

from django.contrib import admin
from django.db.models import F, QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _

from apps.actions import selectors, services
from apps.actions.models import Action
from apps.backoffice.admin.base import ID, Link, ServiceAdmin, admin_url
from apps.backoffice.forms.base import ChangesForm
from apps.backoffice.listing import Filter, ProjectFilter
from apps.projects.models import FailureMode, Member


def _asked_failure_mode(request: HttpRequest) -> FailureMode | None:
    pk = request.GET.get("failure_mode", "")
    return FailureMode.objects.filter(pk=pk).first() if re.fullmatch(ID, pk) else None


class DeadlineFilter(Filter):
    title = _("deadline")
    parameter_name = "deadline"
    options = {"overdue": _("Overdue"), "soon": _("Due within a week"), "check": _("Check due")}

    def narrow(self, request: HttpRequest, rows: QuerySet[Any], value: str) -> QuerySet[Any]:
        select = {
            "overdue": selectors.overdue,
            "soon": selectors.due_soon,
            "check": selectors.checks_due,
        }[value]
        return rows.filter(pk__in=select(selectors.visible_actions(request.user)).values("pk"))


class FailureModeFilter(Filter):
    """Offers only the one that a link has asked for: there may be thousands."""

    title = _("failure mode")
    parameter_name = "failure_mode"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        asked = _asked_failure_mode(request)
        return [(str(asked.pk), str(asked))] if asked else []

    def narrow(self, request: HttpRequest, rows: QuerySet[Any], value: str) -> QuerySet[Any]:
        return rows.filter(failure_mode=value)


class ActionForm(ChangesForm):
    logs = ("notes",)
    together = ("owner", "owner_name")


@admin.register(Action)
class ActionAdmin(ServiceAdmin):
    introduction = _("The corrective actions of every project. Add one on its failure mode's page.")
    add_label = _("Add an action")
    deletion_note = _("An action with ratings or photos cannot be deleted. Drop it instead.")
    path_to_project = "failure_mode__project"
    list_display = ["text", "failure_mode", "project", "responsible", "due_on", "progress"]
    list_filter = [ProjectFilter, FailureModeFilter, "status", DeadlineFilter, "control"]
    list_select_related = ["failure_mode__project", "owner"]
    search_fields = [
        "text",
        "owner__name",
        "owner_name",
        "failure_mode__name",
        "failure_mode__project__name",
    ]
    ordering = [F("due_on").asc(nulls_last=True), "id"]  # type: ignore[list-item]
    alphabetical = ["text"]
    actions = ["mark_done", "mark_verified"]

    form = ActionForm
    facts = ["project", "covers"]
    fieldsets = [
        (
            _("Plan"),
            {
                "fields": [
                    "text",
                    "control",
                    ("owner", "owner_name"),
                    ("start_on", "due_on"),
                    "precaution",
                ]
            },
        ),
        (
            _("Progress"),
            {
                "fields": [
                    ("status", "done_on"),
                    "drop_reason",
                    "notes",
                    ("next_check_on", "check_every_days", "check_every_months"),
                ]
            },
        ),
    ]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return super().has_add_permission(request) and _asked_failure_mode(request) is not None

    def get_form(self, request: Any, obj: Any = None, change: bool = False, **options: Any) -> Any:
        form = super().get_form(request, obj, change, **options)
        failure_mode = obj.failure_mode if obj else _asked_failure_mode(request)
        if failure_mode and "owner" in form.base_fields:
            form.base_fields["owner"].queryset = Member.objects.filter(project=failure_mode.project)
        return form

    def save_model(self, request: HttpRequest, obj: Action, form: Any, change: bool) -> None:
        if change:
            _update(request, obj, **form.changes)
        elif row := _asked_failure_mode(request):
            obj.pk = services.add_action(request.user, row.project_id, row.pk, **form.changes).pk

    def delete_model(self, request: HttpRequest, obj: Action) -> None:
        services.delete_action(request.user, obj.failure_mode.project_id, obj.pk)

    def links(self, request: HttpRequest, row: Action) -> list[Link]:
        return [(_("Failure mode"), admin_url(FailureMode, "change", row.failure_mode_id))]

    @admin.display(description=_("project"))
    def project(self, action: Action) -> str:
        return action.failure_mode.project.name

    @admin.display(description=_("failure modes"))
    def covers(self, action: Action) -> str:
        return "; ".join(map(str, action.covered))

    @admin.display(description=_("owner"))
    def responsible(self, action: Action) -> str:
        return action.owner_label

    @admin.display(description=_("status"), ordering="status")
    def progress(self, action: Action) -> str:
        return render_to_string("actions/_status.html", {"action": action})

    @admin.action(description=_("Mark as done"), permissions=["change"])
    def mark_done(self, request: HttpRequest, actions: QuerySet[Action]) -> None:
        self.apply_to(request, actions, lambda one: _update(request, one, status="done"))

    @admin.action(description=_("Mark as verified"), permissions=["change"])
    def mark_verified(self, request: HttpRequest, actions: QuerySet[Action]) -> None:
        self.apply_to(request, actions, lambda one: _update(request, one, status="verified"))


def _update(request: HttpRequest, action: Action, **values: Any) -> None:
    services.update_action(request.user, action.failure_mode.project_id, action.pk, **values)
