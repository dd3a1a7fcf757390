"""What an OHS specialist may do in the admin panel."""

from typing import Any

from django.apps import apps as installed_apps
from django.apps.registry import Apps

from apps.accounts.roles import SPECIALISTS

_EVERYTHING = ("view", "add", "change", "delete")
SPECIALIST_RIGHTS = {
    # Whoever can change an account can sign in as its owner, and read their blind ratings.
    "accounts.user": ("view",),
    "actions.action": _EVERYTHING,
    "core.change": ("view",),
    "incidents.incident": ("view",),
    "library.actioncriterion": _EVERYTHING,
    "library.attempt": ("view",),
    "library.competencecriterion": _EVERYTHING,
    "library.hazard": _EVERYTHING,
    "library.profile": _EVERYTHING,
    "library.question": _EVERYTHING,
    "library.savedexpert": _EVERYTHING,
    "library.savedmodel": _EVERYTHING,
    "library.scale": _EVERYTHING,
    "projects.element": ("view",),
    "projects.failuremode": _EVERYTHING,
    "projects.function": ("view",),
    "projects.member": _EVERYTHING,
    "projects.project": ("view", "change"),
    "projects.revision": ("view",),
    "reuse.template": ("view", "change", "delete"),
    "workplaces.person": _EVERYTHING,
    "workplaces.workplace": _EVERYTHING,
}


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
