from collections.abc import Sequence
from io import BytesIO
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.text import slugify
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.actions.models import Action
from apps.actions.tallies import tallies_of
from apps.backoffice.admin.base import Link, ServiceAdmin, actor, admin_url, closed_notice
from apps.backoffice.forms.base import ChangesForm
from apps.backoffice.listing import Filter, WorkplaceFilter
from apps.backoffice.services import recalculate_project
from apps.core import limits
from apps.core.text import fold
from apps.core.web import download
from apps.exchange.selectors import export_file
from apps.exchange.services import copy_project
from apps.projects.header import HEADER_FIELDS, has_header
from apps.projects.models import FailureMode, Member, Project, Revision
from apps.projects.services.members import add_member
from apps.projects.services.projects import archive_project, update_project
from apps.workplaces.services.projects import link_project
from apps.workspace.attention import expiring


class ValidityFilter(Filter):
    title = _("validity")
    parameter_name = "validity"
    options = {"expiring": _("Expired, or expiring soon"), "undated": _("No validity date")}

    def narrow(self, request: HttpRequest, rows: QuerySet[Any], value: str) -> QuerySet[Any]:
        if value == "undated":
            return rows.filter(valid_until=None)
        return expiring(rows.filter(archived=False))


@admin.register(Project)
class ProjectAdmin(ServiceAdmin):
    introduction = _("Every assessment of the company, whoever runs it.")
    list_display = [
        "name",
        "site",
        "stage",
        "act_now",
        "flagged",
        "overlooked",
        "valid_until",
        "archived",
    ]
    list_filter = ["stage", "kind", ValidityFilter, WorkplaceFilter, "archived"]
    path_to_workplace = "belongs_to"
    search_fields = ["name", "site", "workplace", "employer", "departments"]
    alphabetical = ["name", "site"]
    actions = [
        "recalculate",
        "copy",
        "copy_with_ratings",
        "export",
        "archive",
        "restore",
        "join",
        "leave_workplace",
    ]

    form = ChangesForm
    facts = [
        "belongs_to",
        "stage",
        "scale_name",
        "act_now",
        "flagged",
        "overlooked",
        "updated_at",
        "archived",
    ]
    fieldsets = [
        (None, {"fields": ["name", ("kind", "site")]}),
        (
            _("Workplace and validity"),
            {
                "fields": [
                    ("workplace", "employer"),
                    "address",
                    ("registration_number", "activity_code"),
                    "departments",
                    ("hazard_class", "assessed_on", "valid_until"),
                ]
            },
        ),
    ]

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        fieldsets: list[Any] = list(super().get_fieldsets(request, obj))
        if obj and has_header(obj.kind):
            fieldsets.insert(1, (_("Header"), {"fields": HEADER_FIELDS}))
        model = (obj or Project()).worded_model
        names = (f"{key}_threshold" for key in (*model.figures, model.rules.score_key))
        if thresholds := tuple(name for name in names if hasattr(Project, name)):
            hint = _("Lower scores are more urgent: a higher threshold takes in more.")
            described = hint if model.rules.low_is_urgent else model.direction
            part = {"description": described, "fields": [thresholds]}
            fieldsets.append((_("Thresholds"), part))
        return fieldsets

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_change_permission(request) and not (obj and obj.is_closed)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: Project, form: Any, change: bool) -> None:
        update_project(request.user, obj.pk, **form.changes)

    def notice(self, row: Project) -> str:
        return closed_notice() if row.is_closed else ""

    def links(self, request: HttpRequest, row: Project) -> list[Link]:
        links: list[Link] = [
            (label, admin_url(model, "changelist", project=row.pk))
            for label, model in (
                (_("Members"), Member),
                (_("Failure modes"), FailureMode),
                (_("Actions"), Action),
                (_("Revisions"), Revision),
            )
        ]
        if row.members.filter(user=actor(request)).exists():
            links.insert(0, (_("Open the project"), row.get_absolute_url()))
        return links

    def prepare_rows(self, request: HttpRequest, rows: Sequence[Any]) -> None:
        projects = Project.objects.filter(pk__in=[row.pk for row in rows])
        counts = {tally.pk: tally.counts for tally in tallies_of(projects).defer("leading")}
        for row in rows:
            row.counts = counts.get(row.pk, {})

    @admin.display(description=_("Still “act now”"))
    def act_now(self, project: Any) -> int | None:
        return project.counts.get("act_now")

    @admin.display(description=_("Flagged"))
    def flagged(self, project: Any) -> int | None:
        return project.counts.get("flagged")

    @admin.display(description=_("Overlooked"))
    def overlooked(self, project: Any) -> int | None:
        return project.counts.get("overlooked") or None

    @admin.display(description=_("rating scale"))
    def scale_name(self, project: Project) -> str:
        model = project.worded_model
        return str(model.title if model.rules.has_own_levels else model.scale.name)

    @admin.action(description=_("Recalculate"), permissions=["change"])
    def recalculate(self, request: HttpRequest, projects: QuerySet[Project]) -> None:
        self.apply_to(request, projects, lambda one: recalculate_project(actor(request), one.pk))

    @admin.action(description=_("Copy"), permissions=["change"])
    def copy(self, request: HttpRequest, projects: QuerySet[Project]) -> None:
        self.apply_to(request, projects, lambda one: _copy(request, one, with_ratings=False))

    @admin.action(description=_("Copy with ratings"), permissions=["change"])
    def copy_with_ratings(self, request: HttpRequest, projects: QuerySet[Project]) -> None:
        self.apply_to(request, projects, lambda one: _copy(request, one, with_ratings=True))

    @admin.action(description=_("Archive"), permissions=["change"])
    def archive(self, request: HttpRequest, projects: QuerySet[Project]) -> None:
        self.apply_to(request, projects, lambda one: archive_project(request.user, one.pk))

    @admin.action(description=_("Take out of the archive"), permissions=["change"])
    def restore(self, request: HttpRequest, projects: QuerySet[Project]) -> None:
        self.apply_to(
            request, projects, lambda one: archive_project(request.user, one.pk, archived=False)
        )

    @admin.action(description=_("Join as a viewer"), permissions=["change"])
    def join(self, request: HttpRequest, projects: QuerySet[Project]) -> None:
        seat: dict[str, Any] = {"username": actor(request).username, "role": Member.Role.VIEWER}
        self.apply_to(request, projects, lambda one: add_member(request.user, one.pk, **seat))

    @admin.action(description=_("Take out of its workplace"), permissions=["change"])
    def leave_workplace(self, request: HttpRequest, projects: QuerySet[Project]) -> None:
        self.apply_to(request, projects, lambda row: link_project(request.user, row.pk, None))

    @admin.action(description=_("Export"), permissions=["change"])
    def export(self, request: HttpRequest, projects: QuerySet[Project]) -> HttpResponse | None:
        """All or none: a download has no place to say that a project is missing from it."""
        files = {}

        def write(project: Project) -> None:
            name = f"{slugify(fold(project.name))[: limits.KEY_LENGTH]}-{project.pk}.json"
            files[name.lstrip("-")] = export_file(request.user, project.pk)[0]

        self.apply_to(request, projects, write, report=False)
        return _download(files) if files and len(files) == len(projects) else None


def _copy(request: HttpRequest, project: Project, *, with_ratings: bool) -> None:
    name = gettext("Copy of %(name)s") % {"name": project.name}
    copy_project(request.user, project.pk, name[: limits.NAME_LENGTH], with_ratings=with_ratings)


def _download(files: dict[str, bytes]) -> HttpResponse:
    if len(files) == 1:
        [(name, content)] = files.items()
        return download(content, name, "application/json")
    output = BytesIO()
    with ZipFile(output, "w", ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return download(output.getvalue(), "studies.zip", "application/zip")
