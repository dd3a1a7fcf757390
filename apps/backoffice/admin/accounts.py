from functools import partial
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import admin, messages
from django.contrib.auth.forms import UsernameField
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User
from apps.accounts.roles import Role, role_of
from apps.accounts.sso.services import is_linked, links
from apps.backoffice import services
from apps.backoffice.admin.base import ServiceAdmin, actor, admin_url
from apps.backoffice.forms.base import ChangesForm
from apps.core.clashes import basis_of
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
            "requires_second_factor": _("They can do nothing else until they have set one up."),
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
    list_display = ["username", "name", "email", "role", "ways_in", "is_active", "last_login"]
    list_filter = ["is_active"]
    search_fields = ["username", "name", "email"]
    ordering = ["username"]
    alphabetical = ["username", "name"]
    actions = [
        "password_links",
        "require_second_factor",
        "reset_second_factor",
        "unlink",
        "deactivate",
    ]

    form = AccountForm
    facts = ["ways_in", "last_login"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        accounts = super().get_queryset(request).filter(is_guest=False)
        return accounts.annotate(is_linked=Exists(links().filter(user=OuterRef("pk"))))

    def get_actions(self, request: HttpRequest) -> dict[str, Any]:
        applies = {"password_links": settings.PASSWORDS_ENABLED, "unlink": settings.OIDC}
        offered = super().get_actions(request).items()
        return {name: action for name, action in offered if applies.get(name, True)}

    def basis(self, row: Any) -> str:
        """A reset from an old page must not remove a second factor that was set up since."""
        return basis_of(super().basis(row), row.second_factor_number)

    def notice(self, row: Any) -> Any:
        groups = settings.OIDC.get("groups", {})
        if (groups.get(Role.SPECIALIST) or groups.get(Role.ADMINISTRATOR)) and is_linked(row):
            return _("Their groups at the sign-in service set their role again at each sign-in.")
        return ""

    @method_decorator(once)
    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, extra_context)

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return [
            "name",
            "username",
            "email",
            "role",
            *(["is_active"] if obj else []),
            "requires_second_factor",
        ]

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        obj.pk = services.save_account(actor(request), obj.pk, **form.changes).pk

    def delete_model(self, request: HttpRequest, obj: User) -> None:
        services.delete_account(actor(request), obj.pk)

    def response_add(self, request: HttpRequest, obj: User, post_url_continue: Any = None) -> Any:
        to_list = redirect(admin_url(User, "changelist"))
        if not settings.PASSWORDS_ENABLED:
            note = _("Passwords are off, so this account can only be used with an API token.")
            messages.warning(request, note)
            return to_list
        return self.password_links(request, User.objects.filter(pk=obj.pk)) or to_list

    @admin.display(description=_("role"))
    def role(self, account: User) -> Any:
        return role_of(account).label

    @admin.display(description=_("signs in with"))
    def ways_in(self, account: Any) -> str:
        ways = [
            (account.uses_password, _("Password")),
            (account.is_linked, settings.OIDC.get("name")),
            (account.has_second_factor, _("Second factor")),
            (account.owes_second_factor, _("Second factor still to be set up")),
        ]
        return ", ".join(str(way) for applies, way in ways if applies) or self.empty_value_display

    @admin.action(description=_("Require a second factor"), permissions=["change"])
    def require_second_factor(self, request: HttpRequest, accounts: QuerySet[User]) -> None:
        save = partial(services.save_account, actor(request), requires_second_factor=True)
        self.apply_to(request, accounts, lambda one: save(one.pk))

    @admin.action(description=_("Reset the second factor"), permissions=["change"])
    def reset_second_factor(self, request: HttpRequest, accounts: QuerySet[User]) -> None:
        user = actor(request)
        self.apply_to(request, accounts, lambda one: services.reset_second_factor(user, one.pk))

    reset_second_factor.question = _(  # type: ignore[attr-defined]
        "Are you sure who is asking? They will be signed out, and need no code to sign in again."
    )

    @admin.action(description=_("Unlink single sign-on"), permissions=["change"])
    def unlink(self, request: HttpRequest, accounts: QuerySet[User]) -> None:
        user = actor(request)
        self.apply_to(request, accounts, lambda one: services.unlink_account(user, one.pk))

    unlink.question = _(  # type: ignore[attr-defined]
        "Unlink? From then on, only a password opens the account."
    )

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
