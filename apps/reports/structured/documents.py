"""Which documents a structure gives, and writing one."""

from django.utils.translation import gettext as _
from reportlab.lib.pagesizes import A3, A4, landscape

from apps.core.errors import Invalid
from apps.projects.models import Project
from apps.reports.models import Report
from apps.reports.progress import Progress, unwatched
from apps.reports.structured.control_plan import control_plan
from apps.reports.structured.pdf import write_pdf
from apps.reports.structured.seven_step import seven_step_form
from apps.reports.structured.xlsx import write_xlsx
from apps.reports.subject import Subject
from apps.structure.tree import of_study

SEVEN_STEP, CONTROL_PLAN = Report.Document.SEVEN_STEP, Report.Document.CONTROL_PLAN
_PAPER = {  # and a workbook's number for it
    SEVEN_STEP.value: (landscape(A3), 8),
    CONTROL_PLAN.value: (landscape(A4), 9),
}


def documents_of(project: Project) -> list[Report.Document]:
    """Those that it offers as it stands, beside the report."""
    if not project.is_structured:
        return []
    return [SEVEN_STEP, CONTROL_PLAN] if project.kind == Project.Kind.PROCESS else [SEVEN_STEP]


def require_possible(document: str, kind: str, *, is_structured: bool) -> None:
    if not is_structured:
        message = _("This document needs a structure, and what you chose to print has none.")
        raise Invalid(message, place="document")
    if document == CONTROL_PLAN and kind != Project.Kind.PROCESS:
        raise Invalid(_("Only a process FMEA has a control plan."), place="document")


def require_format(kind: str) -> None:
    if kind not in (Report.Kind.PDF, Report.Kind.XLSX):
        raise Invalid(_("This document comes as PDF or XLSX."), place="kind")


def write_document(
    subject: Subject, document: str, kind: str, progress: Progress = unwatched
) -> bytes:
    study = subject.study
    require_format(kind)
    require_possible(document, study.kind, is_structured=bool(study.structure.elements))
    tree, (paper, paper_number) = of_study(study), _PAPER[document]
    if document == CONTROL_PLAN:
        sheet = control_plan(tree)
    else:
        sheet = seven_step_form(subject, tree, stacked=kind == Report.Kind.PDF)
    if kind == Report.Kind.XLSX:
        return write_xlsx(subject, sheet, paper_number, progress)
    return write_pdf(subject, sheet, paper, progress)
