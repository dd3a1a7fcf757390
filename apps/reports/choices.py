"""The chapters and departments that a project's report leaves out, and keeping that choice."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.core.text import sort_key
from apps.exchange.studyfile.values import not_one_of
from apps.projects.access import Actor, Right, access_to
from apps.projects.editing import editing
from apps.projects.models import Chapter, Project, ReportChoice


@dataclass(frozen=True)
class Choice:
    chapters_left_out: Sequence[str] = ()
    departments_left_out: Sequence[str] = ()


def choice_of(project: Project) -> Choice:
    if kept := ReportChoice.objects.filter(project=project).first():
        return Choice(kept.chapters_left_out, kept.departments_left_out)
    return Choice([Chapter.COMPARISON.value] if project.belongs_to_id else [], [])


def get_choice(user: Actor, project_id: int) -> Choice:
    return choice_of(access_to(user, project_id).project)


def departments_of(project: Project) -> set[str]:
    """Those that have a failure mode. The empty text stands for the ones without."""
    return set(project.failure_modes.order_by().values_list("item", flat=True).distinct())


def alphabetical(departments: Collection[str]) -> list[str]:
    language = get_language()
    return sorted(departments, key=lambda name: (not name, sort_key(name, language), name))


def choose(
    user: Actor,
    project_id: int,
    *,
    chapters_left_out: Collection[str] | None = None,
    departments_left_out: Collection[str] | None = None,
) -> Choice:
    """What is not given stays as it is. A closed project can choose too."""
    with editing(user, project_id, Right.FACILITATE, rescore=False, when_closed=True) as edit:
        project, before = edit.project, choice_of(edit.project)
        chapters, departments = list(before.chapters_left_out), list(before.departments_left_out)
        if chapters_left_out is not None:
            chapters = checked_chapters(chapters_left_out)
        if departments_left_out is not None:
            present = departments_of(project)
            known = present | set(departments)  # an approved revision may still have these
            require_known(departments_left_out, known, place="departments_left_out")
            require_a_department(present, departments_left_out)
            departments = sorted(set(departments_left_out))
        values: dict[str, Any] = {
            "chapters_left_out": chapters,
            "departments_left_out": departments,
        }
        if kept := ReportChoice.objects.filter(project=project).first():
            edit.update(kept, **values)
        elif chapters_left_out is not None or departments:
            edit.create(ReportChoice(project=project, **values))
        return Choice(chapters, departments)


def checked_chapters(left_out: Collection[str]) -> list[str]:
    require_known(left_out, Chapter.values, place="chapters_left_out")
    if set(Chapter.values) <= set(left_out):
        raise Invalid(_("Keep at least one chapter."), place="chapters_left_out")
    return [key for key in Chapter.values if key in left_out]


def require_known(given: Collection[str], known: Collection[str], *, place: str) -> None:
    for each in given:
        if each not in known:
            raise Invalid(not_one_of(each, alphabetical(known)), place=place)


def require_a_department(present: set[str], left_out: Collection[str]) -> None:
    if present and present <= set(left_out):
        message = _("This leaves out every failure mode. Keep at least one item.")
        raise Invalid(message, place="departments_left_out")
