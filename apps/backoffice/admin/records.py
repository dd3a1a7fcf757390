"""History and revisions, which nobody can change."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.apps import apps
from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from apps.accounts.roles import Role
from apps.approvals.history import Difference, describe, readable_changes
from apps.approvals.history.wording import label_of, plain
from apps.approvals.history.workplaces import differences_between
from apps.backoffice.admin.base import ID, ReadOnlyAdmin, actor
from apps.backoffice.listing import Filter, ProjectFilter
from apps.core.models import Change
from apps.projects.models import Project, Revision

_OF_THE_LIBRARY = Q(subject__startswith="library.") | Q(subject="reuse.template")
_OTHER_NAMES = {
    "role": _("role"),
    "password_link": _("password link"),
    "single_sign_on": _("Single sign-on"),
    "recovery_codes": _("Recovery codes"),
}


class AreaFilter(Filter):
    title = _("area")
    parameter_name = "area"
    options = {
        "projects": _("Assessments"),
        "workplaces": _("Workplaces"),
        "library": _("Library"),
        "accounts": _("Accounts"),
    }

    def narrow(self, request: HttpRequest, rows: QuerySet[Any], value: str) -> QuerySet[Any]:
        if value == "projects":
            return rows.exclude(project_id=None)
        if value == "workplaces":
            return rows.exclude(workplace_id=None)
        if value == "library":
            return rows.filter(_OF_THE_LIBRARY)
        return rows.filter(subject__startswith=f"{value}.")


class RecordFilter(Filter):
    """Where the "History" link of a record's page leads."""

    title = _("record")
    parameter_name = "record"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        asked = request.GET.get("record", "")
        return [(asked, _("This one"))] if re.fullmatch(f"[a-z.]+:{ID}", asked) else []

    def narrow(self, request: HttpRequest, rows: QuerySet[Any], value: str) -> QuerySet[Any]:
        subject, pk = value.split(":")
        scope = {
            "projects.project": "project_id",
            "projects.failuremode": "failure_mode_id",
            "actions.action": "action_id",
            "workplaces.workplace": "workplace_id",
        }.get(subject)
        return rows.filter(**{scope: pk}) if scope else rows.filter(subject=subject, subject_id=pk)


@admin.register(Change)
class HistoryAdmin(ReadOnlyAdmin):
    introduction = _(
        "Who changed what, and when. Ratings are left out while they are blind, and always in a "
        "project that shows them without names."
    )
    path_to_project = "project_id"
    list_display = facts = ("at", "who", "project", "what", "differences")
    list_display_links = None
    list_filter = [AreaFilter, ProjectFilter, RecordFilter, "verb"]
    search_fields = ["label", "actor_name"]
    sortable_by = ["at"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Change]:
        elsewhere = _OF_THE_LIBRARY | Q(workplace_id__isnull=False)
        if actor(request).is_superuser:
            elsewhere |= Q(subject__startswith="accounts.")
        return readable_changes(request.user) | Change.objects.filter(elsewhere)

    def prepare_rows(self, request: HttpRequest, rows: Sequence[Any]) -> None:
        by_project = defaultdict(list)
        for row in rows:
            by_project[row.project_id].append(row)
        for row in by_project.pop(None, []):
            row.owner, row.rater, row.differing = None, "", _differences(row)
        for pk, project in Project.objects.in_bulk(by_project).items():
            for row, entry in zip(by_project[pk], describe(project, by_project[pk]), strict=True):
                row.owner, row.rater, row.differing = project, entry.rater, entry.differences

    @admin.display(description=_("who"))
    def who(self, change: Change) -> Any:
        return change.actor_name or _("The system")

    @admin.display(description=_("project"))
    def project(self, change: Any) -> Project | None:
        return change.owner

    @admin.display(description=_("what happened"))
    def what(self, change: Change) -> str:
        kind = apps.get_model(change.subject)._meta.verbose_name
        context = {"change": change, "kind": kind, "label": label_of(change)}
        return render_to_string("admin/_change.html", context)

    @admin.display(description=_("from and to"))
    def differences(self, change: Any) -> str:
        return render_to_string("admin/_differences.html", {"differences": change.differing})


def _differences(change: Change) -> list[Difference]:
    """For workplaces, the library and accounts, whose entries belong to no project."""
    if change.workplace_id:
        return differences_between(apps.get_model(change.subject), change.before, change.after)
    fields = {field.name: field for field in apps.get_model(change.subject)._meta.fields}
    differences = []
    for name in change.before | change.after:
        field = fields.get(name)
        sides = [change.before.get(name), change.after.get(name)]
        if name == "role":
            sides = [side and Role(side).label for side in sides]
        elif field and field.is_relation:
            sides = [side and True for side in sides]
        before, after = (plain(side, field) for side in sides)
        if before or after:
            label = field.verbose_name if field else _name_of(name)
            differences.append(Difference(str(capfirst(label)), before, after))
    return differences


def _name_of(key: str) -> Any:
    if key.startswith("level "):
        return _("Level %(key)s") % {"key": key.removeprefix("level ")}
    return _OTHER_NAMES.get(key, key)


@admin.register(Revision)
class RevisionAdmin(ReadOnlyAdmin):
    introduction = _("An approved revision reads the same for ever. Nobody can change it.")
    path_to_project = "project"
    list_display = ["heading", "project", "reason", "opened_at", "approved_at", "signed_by"]
    facts = ["project", "reason", "note", "opened_at", "approved_at", "signed_by", "imported"]
    list_filter = [ProjectFilter, "reason"]
    search_fields = ["project__name", "note"]
    ordering = ["-opened_at"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Revision]:
        revisions = super().get_queryset(request).defer("frozen_study", "frozen_result")
        return revisions.select_related("project").prefetch_related("signatures")

    @admin.display(description=_("revision"), ordering="number")
    def heading(self, revision: Revision) -> str:
        return str(revision)

    @admin.display(description=_("approved by"))
    def signed_by(self, revision: Revision) -> str:
        return ", ".join(map(str, revision.signatures.all())) if revision.approved_at else ""
