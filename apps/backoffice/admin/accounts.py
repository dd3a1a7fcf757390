from typing import Any

from django import forms
from django.conf import settings
from django.contrib import admin
from django.contrib.auth.forms import UsernameField
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User
from apps.backoffice import services
from apps.backoffice.admin.base import ServiceAdmin, actor, admin_url
from apps.backoffice.forms.base import ChangesForm
from apps.backoffice.roles import Role, role_of
from apps.core.repeats import acted, once
from apps.core.web import absolute_url

SECONDS_A_DAY = 24 * 60 * 60


class AccountForm(ChangesForm):
    role = forms.ChoiceField(
        label=_("Role"),
        choices=Role.choices,
        help_text=_(
            "Any account can start and facilitate projects. An OHS specialist also keeps the "
            "library and oversees every project. An administrator also manages accounts."
        ),
    )

    class Meta:
        field_classes = {"username": UsernameField}
        labels = {"is_active": _("Can sign in")}
        help_texts = {
            "username": _("They sign in with this. It cannot hold spaces."),
            "email": _("Optional. Reminders and password resets go here."),
            "is_active": _("Switch it off when someone leaves. Their ratings keep counting."),
        }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["role"] = role_of(self.instance)


@admin.register(User)
class AccountAdmin(ServiceAdmin):
    introduction = _(
        "Facilitators and specialists need an account, which an administrator makes. Team members "
        "can join by a personal link without one."
    )
    add_label = _("Add an account")
    deletion_note = _("Their place in each team stays, and all their ratings keep counting.")
    list_display = ["username", "name", "email", "role", "is_active", "last_login"]
    list_filter = ["is_active"]
    search_fields = ["username", "name", "email"]
    ordering = ["username"]
    alphabetical = ["username", "name"]
    actions = ["password_links", "deactivate"]

    form = AccountForm
    facts = ["last_login"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return super().get_queryset(request).filter(is_guest=False)

    @method_decorator(once)
    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, extra_context)

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return ["name", "username", "email", "role", *(["is_active"] if obj else [])]

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        obj.pk = services.save_account(actor(request), obj.pk, **form.changes).pk

    def delete_model(self, request: HttpRequest, obj: User) -> None:
        services.delete_account(actor(request), obj.pk)

    def response_add(self, request: HttpRequest, obj: User, post_url_continue: Any = None) -> Any:
        return self.password_links(request, User.objects.filter(pk=obj.pk))

    @admin.display(description=_("role"))
    def role(self, account: User) -> Any:
        return role_of(account).label

    @admin.action(description=_("Make a password link"), permissions=["change"])
    def password_links(self, request: HttpRequest, accounts: QuerySet[User]) -> HttpResponse | None:
        links = []

        def issue(account: User) -> None:
            path = services.issue_password_link(actor(request), account.pk)
            links.append((account, absolute_url(path, request)))

        self.apply_to(request, accounts, issue, report=False)
        if not links:
            return None
        # No redirect: the links would have to wait in a cookie or in the session table.
        context = {"links": links, "days": settings.PASSWORD_RESET_TIMEOUT // SECONDS_A_DAY}
        context |= self.admin_site.each_context(request)
        page = render(request, "admin/password_links.html", context)
        again = _("The password links were made already, and still work. They are shown only once.")
        return acted(page, location=admin_url(User, "changelist"), message=str(again))

    @admin.action(description=_("Switch off"), permissions=["change"])
    def deactivate(self, request: HttpRequest, accounts: QuerySet[User]) -> None:
        user = actor(request)
        self.apply_to(
            request, accounts, lambda one: services.save_account(user, one.pk, is_active=False)
        )
