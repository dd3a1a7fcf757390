"""What makes the report a record: the workplace's details, the revisions and the signatures."""

from datetime import date, datetime

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.projects.header import header_of, is_shown
from apps.projects.models import Project, Revision
from apps.projects.namesakes import labels_of
from apps.projects.roles import is_signed_by_roles, missing_roles_warning, people_by_role
from apps.reports.content.tables import Cell, Column, Kind, Marked, Row, Table, facts
from apps.reports.subject import Subject


def details(subject: Subject) -> Table:
    study, record = subject.study, subject.study.record
    hazard_class = record.hazard_class and str(Project.HazardClass(record.hazard_class).label)
    # What an inspector looks for is listed even when empty, so that the gap shows.
    place = {
        "workplace": _("Workplace"),
        "address": _("Address"),
        "employer": _("Employer"),
        "departments": _("Departments"),
    }
    pairs: list[tuple[str, Cell]] = [
        *header_of(study.kind, record),
        *((place[n], getattr(record, n)) for n in place if is_shown(study.kind, record, n)),
        *_if_given(_("Registration number"), record.registration_number),
        *_if_given(_("Activity code"), record.activity_code),
        *_if_given(_("Site"), study.site),
        *_if_given(_("Hazard class"), hazard_class),
        (_("Kind of assessment"), str(Project.Kind(study.kind).label)),
        (_("Risk model"), str(subject.model.title)),
        (_("Date of the assessment"), record.assessed_on),
        (_("Valid until"), record.valid_until),
        (_("Status"), Marked(subject.status, "warning" if subject.is_draft else "success")),
        (_("Printed on") if subject.is_draft else _("Approved on"), subject.as_of),
        *_if_given(_("Source"), study.source),
    ]
    return facts(_("Record"), (_("Project"), study.name), pairs)


def revisions(subject: Subject) -> Table:
    columns = [
        Column(_("Revision"), Kind.NUMBER),
        Column(_("Reason"), Kind.LABEL),
        Column(_("Note")),
        Column(_("Approved on"), Kind.DATE),
    ]
    rows = [
        Row([r.number, str(Revision.Reason(r.reason).label), r.note, _day(r.approved_at)])
        for r in subject.revisions
    ]
    return Table(_("Revisions"), columns, rows)


def approvals(subject: Subject) -> Table:
    if subject.approval is None:
        approvers = [person for person in subject.study.people if person.approver]
        names = labels_of(subject.study.people)
        rows = [Row([names[p.id], p.title, p.certificate_number, None, None]) for p in approvers]
        note = _("This is a draft. It has not been approved, and may still change.")
        return Table(_("Approval"), _signers(_("Date")), rows or [Row([None] * 5)], note)
    rows = [
        Row([each.name, each.title, each.certificate_number, _day(each.signed_at), None])
        for each in subject.approval.signatures
    ]
    note = _("These people approved this revision, which froze its inputs, settings and results.")
    if subject.approval.from_file:
        note = _("These approvals are as a study file states them, and could not be verified.")
    zone = _("Dates are in the time zone %(zone)s.") % {"zone": timezone.get_default_timezone()}
    note = f"{note} {zone}"
    return Table(_("Approval"), _signers(_("Approved on")), rows or [Row([None] * 5)], note)


def role_signatures(subject: Subject) -> Table:
    """A line for each person, and a blank one for a role that nobody has."""
    study = subject.study
    roles = people_by_role(study.record) if is_signed_by_roles(study.kind, study.record) else {}
    rows = [
        Row(
            [str(role.label), *map(person.get, ("name", "title", "certificate_number")), None, None]
        )
        for role, people in roles.items()
        for person in people or [{}]
    ]
    columns = [Column(_("Role"), Kind.LABEL), *_signers(_("Date"))]
    return Table(_("Signatures by role"), columns, rows, missing_roles_warning(study.record))


def team_signatures(subject: Subject) -> Table:
    names = labels_of(subject.study.people)
    rows = [
        Row([names[person.id], person.title, person.certificate_number, None, None])
        for person in subject.study.people
    ]
    return Table(_("The team"), _signers(_("Date")), rows)


def _signers(when: str) -> list[Column]:
    return [
        Column(_("Name")),
        Column(_("Job title")),
        Column(_("Certificate number"), Kind.LABEL),
        Column(when, Kind.DATE),
        Column(_("Signature"), Kind.BOX),
    ]


def _if_given(label: str, value: str) -> list[tuple[str, Cell]]:
    return [(label, value)] if value else []


def _day(moment: datetime | None) -> date | None:
    return timezone.localdate(moment) if moment else None
