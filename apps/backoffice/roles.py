"""What an account may do outside the projects that it is a member of."""

from typing import Any

from django.apps import apps as installed_apps
from django.apps.registry import Apps
from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User

SPECIALISTS = "OHS specialist"

_EVERYTHING = ("view", "add", "change", "delete")
SPECIALIST_RIGHTS = {
    # Whoever can change an account can sign in as its owner, and read their blind ratings.
    "accounts.user": ("view",),
    "actions.action": _EVERYTHING,
    "core.change": ("view",),
    "library.actioncriterion": _EVERYTHING,
    "library.attempt": ("view",),
    "library.competencecriterion": _EVERYTHING,
    "library.hazard": _EVERYTHING,
    "library.profile": _EVERYTHING,
    "library.question": _EVERYTHING,
    "library.savedexpert": _EVERYTHING,
    "library.savedmodel": _EVERYTHING,
    "library.scale": _EVERYTHING,
    "projects.failuremode": _EVERYTHING,
    "projects.member": _EVERYTHING,
    "projects.project": ("view", "change"),
    "projects.revision": ("view",),
}


class Role(TextChoices):
    ORDINARY = "ordinary", _("Ordinary account")
    SPECIALIST = "specialist", _("OHS specialist")
    ADMINISTRATOR = "administrator", _("Administrator")


def role_of(account: User) -> Role:
    if account.is_superuser:
        return Role.ADMINISTRATOR
    return Role.SPECIALIST if account.is_staff else Role.ORDINARY


def keep_specialist_group(using: str, apps: Apps = installed_apps, **_signal: Any) -> None:
    """After every migration, give the group exactly the rights listed here."""
    try:
        groups = apps.get_model("auth", "Group").objects.using(using)
        permissions = apps.get_model("auth", "Permission").objects.using(using)
    except LookupError:
        return
    rows = permissions.values_list(
        "pk", "content_type__app_label", "content_type__model", "codename"
    )
    groups.get_or_create(name=SPECIALISTS)[0].permissions.set(
        pk
        for pk, app, model, codename in rows
        if codename.removesuffix(f"_{model}") in SPECIALIST_RIGHTS.get(f"{app}.{model}", ())
    )
