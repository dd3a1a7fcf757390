from collections.abc import Mapping, Sequence
from typing import Any

from django.contrib import admin
from django.db.models import F, QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _

from apps.actions.hazards import CONCERNS, Hazard
from apps.actions.models import Action
from apps.actions.plan import hazards_in
from apps.backoffice import attention
from apps.backoffice.admin.base import Link, ServiceAdmin, admin_url, closed_notice
from apps.backoffice.forms.base import ChangesForm
from apps.backoffice.listing import Filter, ProjectFilter
from apps.projects.models import FailureMode, Project
from apps.projects.services import worksheet
from apps.projects.services.reuse import add_to_catalogue
from apps.projects.text_fields import SHOWN_AT_FIRST, shown_in_project


def _hazards(request: HttpRequest, owners: Mapping[int, int]) -> dict[int, Hazard]:
    """`owners` maps failure modes to their projects. Each project comes in its order of work."""
    if hasattr(request, "hazards_of_concern"):
        return request.hazards_of_concern
    projects = Project.objects.filter(pk__in=set(owners.values()))
    found = hazards_in(projects, lambda result: result["id"] in owners).values()
    return {hazard.failure_mode.pk: hazard for hazards in found for hazard in hazards}


class ConcernFilter(Filter):
    title = _("needs attention")
    parameter_name = "concern"
    options = {
        "act_now": _("Act now"),
        "flagged": _("Flagged"),
        "overlooked": _("Overlooked"),
        "undecided": _("Waiting for a decision"),
    }

    def narrow(self, request: Any, rows: QuerySet[Any], value: str) -> QuerySet[Any]:
        projects = Project.objects.filter(archived=False, pk__in=rows.values("project"))
        hazards = (hazard for one in attention.concerns_in(projects) for hazard in one.hazards)
        found = filter(CONCERNS[value], hazards)
        # Kept for sorting and for the columns, which would each read every result again.
        request.hazards_of_concern = {hazard.failure_mode.pk: hazard for hazard in found}
        return rows.filter(pk__in=list(request.hazards_of_concern))


class FailureModeForm(ChangesForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if "project" in self.fields:
            self.fields["ref"].required = False
            self.fields["ref"].help_text = _("Leave it empty for the next free number.")


@admin.register(FailureMode)
class FailureModeAdmin(ServiceAdmin):
    introduction = _(
        "Scores compare only within one project. A project shows no scores while it is being rated."
    )
    add_label = _("Add a failure mode")
    deletion_note = _("Its ratings and actions are kept, and the worksheet can bring it back.")
    path_to_project = "project"
    list_display = ["heading", "project", "item", "priority", "score"]
    list_filter = [ProjectFilter, ConcernFilter]
    list_select_related = ["project"]
    search_fields = [*FailureMode.TEXT_FIELDS, "project__name"]
    alphabetical = ["ref", "item"]
    actions = ["catalogue"]

    form = FailureModeForm
    facts = ["project", "priority", "score"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[FailureMode]:
        # Scores are in no column. This gives Django a name to sort by; `sort_keys` does the work.
        return FailureMode.objects.annotate(urgency=F("position"))

    def get_ordering(self, request: HttpRequest) -> list[str]:
        return ["urgency"] if "concern" in request.GET else ["-project_id", "position", "id"]

    def sort_keys(self, request: HttpRequest, rows: QuerySet[Any], column: str) -> dict[int, Any]:
        if column != "urgency":
            return super().sort_keys(request, rows, column)
        owners = dict(rows.values_list("pk", "project"))
        hazards = _hazards(request, owners)
        places = {pk: place for place, pk in enumerate(hazards)}
        return {pk: places.get(pk, len(places)) for pk in owners}

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return shown_in_project(obj.project) if obj else ["project", *SHOWN_AT_FIRST]

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_change_permission(request) and not (obj and obj.project.is_closed)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_delete_permission(request) and not (obj and obj.project.is_closed)

    def save_model(self, request: HttpRequest, obj: FailureMode, form: Any, change: bool) -> None:
        values = form.changes
        if change:
            worksheet.update_failure_mode(request.user, obj.project_id, obj.pk, **values)
        else:
            added = worksheet.add_failure_mode(request.user, values.pop("project").pk, **values)
            obj.pk, obj.ref = added.pk, added.ref

    def delete_model(self, request: HttpRequest, obj: FailureMode) -> None:
        worksheet.delete_failure_mode(request.user, obj.project_id, obj.pk)

    def notice(self, row: FailureMode) -> str:
        return closed_notice() if row.project.is_closed else ""

    def links(self, request: HttpRequest, row: FailureMode) -> list[Link]:
        return [
            (_("Add an action"), admin_url(Action, "add", failure_mode=row.pk)),
            (_("Actions"), admin_url(Action, "changelist", failure_mode=row.pk)),
            (_("Project"), admin_url(Project, "change", row.project_id)),
        ]

    def prepare_rows(self, request: HttpRequest, rows: Sequence[Any]) -> None:
        hazards = _hazards(request, {row.pk: row.project_id for row in rows})
        for row in rows:
            row.hazard = hazards.get(row.pk)

    @admin.display(description=_("failure mode"), ordering="ref")
    def heading(self, failure_mode: FailureMode) -> str:
        return str(failure_mode)

    @admin.display(description=_("priority"))
    def priority(self, row: Any) -> str | None:
        if row.hazard is None:
            return None
        context = {"row": row.hazard.result, "risk_model": row.project.worded_model}
        return render_to_string("components/standing.html", context)

    @admin.display(description=_("Score"), ordering="urgency")
    def score(self, row: Any) -> str | None:
        if row.hazard is None:
            return None
        model, today = row.project.worded_model, row.hazard.today
        text = f"{model.score_name} {model.format_score(row.hazard.result['risk']['score'])}"
        return f"{text} → {model.format_score(today['score'])}" if today["after_action"] else text

    @admin.action(description=_("Add to the hazard catalogue"), permissions=["change"])
    def catalogue(self, request: HttpRequest, rows: QuerySet[FailureMode]) -> None:
        self.apply_to(
            request, rows, lambda row: add_to_catalogue(request.user, row.project_id, row.pk)
        )
