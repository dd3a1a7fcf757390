"""What was asked for, and the file that answers it. Callers check who may ask."""

from dataclasses import dataclass

from django.db.models import Max
from django.db.models.functions import Length
from django.utils.translation import gettext as _

from apps.actions.models import ActionPhoto
from apps.approvals.selectors import revisions_of
from apps.approvals.snapshots import as_approved
from apps.core.errors import Blind, Invalid, NotFound
from apps.core.models import Image
from apps.core.snapshots import consistent_read
from apps.core.vocabulary import words_of
from apps.exchange.reading import read_scored_study, read_study
from apps.exchange.studyfile.parser import parse_snapshot
from apps.exchange.studyfile.schema import StudyFile
from apps.projects.access import find
from apps.projects.models import FailureModePhoto, Project
from apps.reports.choices import Choice, choice_of
from apps.reports.models import Report
from apps.reports.narrowing import narrowed
from apps.reports.pdf.rating_forms import write_rating_forms
from apps.reports.pdf.report import write_pdf
from apps.reports.progress import Progress, unwatched
from apps.reports.structured import documents
from apps.reports.subject import Approval, Subject, no_such_revision
from apps.reports.xlsx import write_xlsx
from apps.sensitivity.summary import summary_of

CONTENT_TYPES = {
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
}

# Up to these sizes a file takes about a second, and is written while the request waits.
QUICK_RATINGS = 2_000
QUICK_FROZEN_CHARACTERS = 400_000
QUICK_PHOTOS = 15


def _write_docx(subject: Subject, progress: Progress = unwatched) -> bytes:
    from apps.reports.word.report import write_docx  # python-docx is slow to load

    return write_docx(subject, progress)


WRITERS = {"pdf": write_pdf, "xlsx": write_xlsx, "docx": _write_docx}


@dataclass(frozen=True)
class Order:
    kind: str = Report.Kind.PDF.value
    revision: int | None = None
    """An approved one, or None for a draft of the project as it stands."""
    photos: bool = False
    member_id: int | None = None
    """Whose rating form, or None for everyone's."""
    document: str = Report.Document.REPORT.value
    as_chosen: bool = False
    """Only the chapters and departments that the project has chosen, rather than all."""


@dataclass(frozen=True)
class File:
    name: str
    content: bytes

    @property
    def content_type(self) -> str:
        return CONTENT_TYPES[self.name.rpartition(".")[2]]


def checked(project: Project, order: Order) -> Order:
    """The order without what its kind has no use for."""
    if order.kind not in Report.Kind.values:
        message = _("The kind of report must be one of: %(kinds)s.")
        raise Invalid(message % {"kinds": ", ".join(Report.Kind.values)}, place="kind")
    if order.document not in Report.Document.values:
        message = _("The document must be one of: %(documents)s.")
        known = ", ".join(Report.Document.values)
        raise Invalid(message % {"documents": known}, place="document")
    if order.document != Report.Document.REPORT:
        documents.require_format(order.kind)
    if order.kind == Report.Kind.FORMS:
        raters = project.members.filter(rates=True)
        if order.member_id is not None and not raters.filter(pk=order.member_id).exists():
            raise NotFound(_("This is not one of the members who rate."), place="member")
        return Order(order.kind, member_id=order.member_id)
    if project.is_blind:  # an approved revision too: an open round starts from its ratings
        raise Blind
    approved = project.revisions.exclude(approved_at=None)
    if order.revision is not None and not approved.filter(number=order.revision).exists():
        raise no_such_revision(order.revision)
    if order.document != Report.Document.REPORT:
        if order.revision is None:  # a revision is checked when what it froze is read
            documents.require_possible(
                order.document, project.kind, is_structured=project.is_structured
            )
        return Order(order.kind, order.revision, document=order.document)
    photos = order.photos and order.kind != Report.Kind.XLSX
    return Order(order.kind, order.revision, photos, as_chosen=order.as_chosen)


def is_large(project: Project) -> bool:
    """Whether its reports are left to a job."""
    raters = max(project.members.filter(rates=True).count(), 5)
    frozen = project.revisions.aggregate(most=Max(Length("frozen_study")))["most"] or 0
    photos = FailureModePhoto.objects.filter(failure_mode__project=project).count()
    photos += ActionPhoto.objects.filter(action__failure_mode__project=project).count()
    return (
        project.failure_modes.count() * raters > QUICK_RATINGS
        or frozen > QUICK_FROZEN_CHARACTERS
        or photos > QUICK_PHOTOS
    )


def fulfil(project_id: int, order: Order, progress: Progress = unwatched) -> File:
    with consistent_read():
        project = find(Project.objects.all(), project_id)
        order = checked(project, order)
        if order.kind == Report.Kind.FORMS:
            study = read_study(project)
            keys = {m.key for m in project.members.all() if order.member_id in (None, m.pk)}
        else:
            subject = _subject(project, order)
            choice = choice_of(project) if order.as_chosen else Choice()
    if order.kind == Report.Kind.FORMS:
        members = [each for each in study.members if each.id in keys]
        with words_of(study.kind):
            content = write_rating_forms(study, members, progress)
        return File(f"{study.name[:80]} - {_('Rating forms')}.pdf", content)
    edition = _("Draft")
    if order.revision:
        edition = _("Revision %(number)d") % {"number": order.revision}
    if order.document != Report.Document.REPORT:
        with words_of(subject.study.kind):
            content = documents.write_document(subject, order.document, order.kind, progress)
        name = f"{subject.study.name[:80]} - {Report.Document(order.document).label} - {edition}"
        return File(f"{name}.{order.kind}", content)
    with words_of(subject.study.kind):
        subject = narrowed(subject, choice)
        edition += f" - {_('Only some items')}" if subject.whole else ""
        content = WRITERS[order.kind](subject, progress)
    return File(f"{subject.study.name[:80]} - {edition}.{order.kind}", content)


def _subject(project: Project, order: Order) -> Subject:
    revisions, photos = list(revisions_of(project)), _photo if order.photos else None
    if order.revision is None:
        study, result = read_scored_study(project)
        return Subject(study, result, revisions, None, summary_of(project), photos, _logo(study))
    revisions = [each for each in revisions if each.number <= order.revision]
    snapshot = as_approved(revisions[-1])
    approval = Approval(list(revisions[-1].signatures.all()), revisions[-1].imported)
    study = parse_snapshot(snapshot.study | {"anonymous": snapshot.anonymous})
    result, sensitivity = snapshot.result, snapshot.sensitivity
    return Subject(study, result, revisions, approval, sensitivity, photos, _logo(study))


def _logo(study: StudyFile) -> bytes | None:
    return _photo(study.record.logo.sha256) if study.record.logo else None


def _photo(sha256: str) -> bytes:
    return bytes(Image.objects.values_list("content", flat=True).get(pk=sha256))
