from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User
from apps.backoffice.admin.base import Link, ServiceAdmin, admin_url
from apps.backoffice.forms.base import ChangesForm
from apps.backoffice.listing import ProjectFilter
from apps.projects.models import Member, Project
from apps.projects.services import members


class MemberForm(ChangesForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if account := self.fields.get("user"):
            accounts = User.objects.filter(is_guest=False, is_active=True)
            account.queryset = accounts  # type: ignore[attr-defined]
            account.help_text = _("A facilitator needs one. Others can join by a personal link.")

    def clean(self) -> None:
        super().clean()
        if self.cleaned_data.get("role") == Member.Role.VIEWER:
            self.cleaned_data["rates"] = False


@admin.register(Member)
class MemberAdmin(ServiceAdmin):
    introduction = _("Who sits in which team. A person has one row for each of their projects.")
    add_label = _("Add a member")
    deletion_note = _("A member who has rated cannot be removed. End their access instead.")
    path_to_project = "project"
    list_display = ["name", "key", "project", "role", "title", "rates", "approver", "account"]
    list_filter = [ProjectFilter, "role", "approver"]
    list_select_related = ["project", "user"]
    search_fields = ["name", "title", "certificate_number", "user__username", "project__name"]
    ordering = ["name"]
    alphabetical = ["name", "title"]
    actions = ["end_access"]

    form = MemberForm
    facts = ["project", "account"]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        seat = [] if obj else ["project", "user"]
        return [*seat, "name", "role", "rates", "approver", ("title", "certificate_number")]

    def save_model(self, request: HttpRequest, obj: Member, form: Any, change: bool) -> None:
        values = form.changes
        if change:
            members.update_member(request.user, obj.project_id, obj.pk, **values)
        else:
            project, account = values.pop("project"), values.pop("user")
            username = account.username if account else ""
            obj.pk = members.add_member(request.user, project.pk, username=username, **values).pk

    def delete_model(self, request: HttpRequest, obj: Member) -> None:
        members.remove_member(request.user, obj.project_id, obj.pk)

    def links(self, request: HttpRequest, row: Member) -> list[Link]:
        return [(_("Project"), admin_url(Project, "change", row.project_id))]

    @admin.display(description=_("account"))
    def account(self, member: Member) -> str | None:
        if member.user is None:
            return None
        return str(_("Personal link")) if member.user.is_guest else member.user.username

    @admin.action(description=_("End access"), permissions=["change"])
    def end_access(self, request: HttpRequest, seats: QuerySet[Member]) -> None:
        self.apply_to(
            request, seats, lambda seat: members.end_access(request.user, seat.project_id, seat.pk)
        )

    end_access.question = _("End their access? Their ratings keep counting.")  # type: ignore[attr-defined]
