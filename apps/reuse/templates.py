"""Saving, finding and using templates."""

import json
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from apps.actions.models import Action
from apps.core.errors import Conflict, Forbidden
from apps.core.snapshots import consistent_read
from apps.library.services import delete_entry, save_entry
from apps.projects.access import Actor, Right, access_to, find
from apps.projects.checks import only_known, tidy
from apps.projects.models import FailureMode, Project
from apps.projects.services.projects import require_account
from apps.reuse import carrying
from apps.reuse.models import Template


def visible_templates(user: Actor) -> QuerySet[Template]:
    account = require_account(user)
    rows = Template.objects.defer("content").select_related("owner")
    return rows if account.is_overseeing else rows.filter(Q(owner=account) | Q(shared=True))


def get_template(user: Actor, template_id: int) -> Template:
    return find(visible_templates(user), template_id)


def content_of(template: Template) -> carrying.Content:
    content: carrying.Content = json.loads(template.content)
    return content


def rows_of(template: Template) -> list[tuple[FailureMode, list[Action]]]:
    """Unsaved, for showing."""
    return [
        (FailureMode(**hazard["texts"]), [Action(**action) for action in hazard["actions"]])
        for hazard in content_of(template)["hazards"]
    ]


def may_change(user: Actor, template: Template) -> bool:
    account = require_account(user)
    return account.is_overseeing or template.owner_id == account.pk


def save_template(user: Actor, project_id: int, name: str, *, shared: bool = False) -> Template:
    """It holds no rating, so a blind or closed project can be saved too."""
    content = _carried_from(user, project_id)
    if not content["hazards"]:
        raise Conflict(_("The worksheet is empty, so there is nothing to save."), code="empty")
    account = require_account(user)
    template = Template(
        name=tidy(name),
        owner=account,
        shared=shared,
        size=len(content["hazards"]),
        content=json.dumps(content, ensure_ascii=False),
    )
    return save_entry(account, template)


@transaction.atomic
def update_template(user: Actor, template_id: int, /, **values: Any) -> Template:
    only_known(values, ("name", "shared"))
    template = _own_template(user, template_id)
    for name, value in values.items():
        setattr(template, name, tidy(value))
    return save_entry(require_account(user), template)


@transaction.atomic
def delete_template(user: Actor, template_id: int) -> None:
    """Projects that were made from it keep their rows."""
    delete_entry(require_account(user), _own_template(user, template_id))


def start_from_template(user: Actor, template_id: int, name: str) -> Project:
    return carrying.start_project(user, name, content_of(get_template(user, template_id)))


def add_from_template(user: Actor, project_id: int, template_id: int) -> list[FailureMode]:
    access_to(user, project_id, Right.FACILITATE)
    content = content_of(get_template(user, template_id))
    return carrying.add_missing_hazards(user, project_id, content)


def copy_for_next_client(user: Actor, project_id: int, name: str) -> Project:
    """What saving a template and starting from it would give, without keeping the template."""
    return carrying.start_project(user, name, _carried_from(user, project_id))


def _carried_from(user: Actor, project_id: int) -> carrying.Content:
    with consistent_read():
        return carrying.content_of(access_to(user, project_id, Right.FACILITATE).project)


def _own_template(user: Actor, template_id: int) -> Template:
    template = find(visible_templates(user).select_for_update(of=["self"]), template_id)
    if not may_change(user, template):
        raise Forbidden(_("Only the person who saved a template can change it."))
    return template
