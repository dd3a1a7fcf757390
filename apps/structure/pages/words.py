"""What the pages call the parts of a structure."""

from django.utils.translation import gettext as _

from apps.projects.models import Project


def names(project: Project) -> dict[str, str]:
    """By an element's level, or by kind."""
    is_process = project.kind == Project.Kind.PROCESS
    return {
        "whole": _("Process") if is_process else _("System"),
        "focus": _("Process step") if is_process else _("Part"),
        "work": _("Work element"),
        "function": _("Function"),
        "failure": _("Failure mode"),
        "chain": _("Cause"),
        "control_line": _("Control plan line"),
    }


def adding(project: Project) -> dict[str, str]:
    is_process = project.kind == Project.Kind.PROCESS
    return {
        "whole": _("Add a process") if is_process else _("Add a system"),
        "focus": _("Add a process step") if is_process else _("Add a part"),
        "work": _("Add a work element"),
        "function": _("Add a function"),
        "failure": _("Add a failure mode"),
        "chain": _("Add a cause"),
        "control_line": _("Add a control plan line"),
    }
