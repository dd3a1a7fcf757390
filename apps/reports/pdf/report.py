"""The report, chapter by chapter."""

from typing import Any

from django.utils.translation import gettext as _
from reportlab.lib.pagesizes import A4, landscape
from reportlab.platypus import Spacer

from apps.core.vocabulary import words_of
from apps.reports.content import actions, form, method, notes, record, team, trust
from apps.reports.palette import ACCENT, MUTED, RULE
from apps.reports.pdf.blocks import PHOTOS_IN_A_ROW, Drawn, Text, photo_row
from apps.reports.pdf.document import PdfDocument
from apps.reports.pdf.grid import Grid
from apps.reports.pdf.summary import write_summary
from apps.reports.pdf.text import shortened, write
from apps.reports.pdf.typeset import Typeset
from apps.reports.progress import Progress, unwatched
from apps.reports.subject import Photos, Subject

_CONTENTS_WIDTH = 220
_STEPS_FOR_A_PHOTO = 15  # one takes about as long as this many rows of a table


def write_pdf(subject: Subject, progress: Progress = unwatched) -> bytes:
    name, draft = subject.study.name, subject.is_draft
    document = PdfDocument(landscape(A4), name, subject.status, progress, draft=draft)
    _cover(document, subject)
    write_summary(document, subject)

    document.chapter(_("Team and weights"), own_page=False)
    for table in (team.team, team.member_weights, team.factor_weights, team.action_weights):
        document.table(table(subject), ruled=False)

    document.chapter(_("Method"), own_page=False)
    for table in (method.steps, method.settings, method.caveats):
        document.table(table(subject), ruled=False, headed=False)
    document.table(method.scale(subject.model), ruled=False)
    document.table(method.lookup(subject.model), ruled=False)

    if subject.ranking:
        document.chapter(_("FMEA form"))
        document.table(form.fmea_form(subject, stacked=True), 6.5, titled=False)

    plan = actions.action_plan(subject)
    document.chapter(plan.title)
    document.table(plan, 7, titled=False)
    if not plan.rows:
        document.story.append(Text(_("No corrective action has been planned.")))
    document.table(actions.accepted_risks(subject))

    written = notes.notes_and_reasons(subject)
    if written.rows:
        document.chapter(written.title)
        document.table(written, 7.5, titled=False)

    if subject.photos:
        _photos(document, subject, subject.photos)
    _trust(document, subject)

    document.chapter(_("Signatures"))
    for table in (record.approvals, record.team_signatures):
        document.table(table(subject), 8, box=200, least_height=34)
    document.table(record.revisions(subject), ruled=False)
    return document.to_bytes()


def _cover(document: PdfDocument, subject: Subject) -> None:
    width, name = document.room - _CONTENTS_WIDTH - 40, subject.study.name

    def band(canvas: Any) -> None:
        canvas.setFillColor(ACCENT)
        canvas.rect(0, 0, document.room, 6, stroke=0, fill=1)

    def contents(canvas: Any) -> None:
        write(canvas, 0, 288, _("Contents"), 10.5, bold=True)
        canvas.setStrokeColor(RULE)
        canvas.setLineWidth(0.4)
        for index, (title, page) in enumerate(document.chapters):
            y = 266 - index * 21
            write(canvas, 0, y, shortened(title, _CONTENTS_WIDTH - 30, 9), 9)
            write(canvas, _CONTENTS_WIDTH, y, str(page), 9, MUTED, anchor=1)
            canvas.line(0, y - 7, _CONTENTS_WIDTH, y - 7)

    def beside_the_details(canvas: Any) -> None:
        canvas.translate(document.room - _CONTENTS_WIDTH, -304)
        document.defer(canvas, "contents", contents)

    details = Typeset(record.details(subject), width, 9.5)
    document.story += [
        Drawn(document.room, 6, band),
        Spacer(0, 40),
        Text(_kind_of_study(subject), 12, ACCENT, after=8),
        Text(" ".join(name.split()), 28 if len(name) < 80 else 18, bold=True, after=34),
        Drawn(document.room, 0, beside_the_details),
        Grid(details, least_height=22, ruled=False, headed=False),
    ]


def _kind_of_study(subject: Subject) -> str:
    if subject.model.rules.has_own_levels:
        return _("Risk assessment: %(model)s") % {"model": subject.model.title}
    with words_of():  # the method's name stays, whatever the project calls a failure mode
        return _("Risk assessment: failure mode and effects analysis (FMEA)")


def _photos(document: PdfDocument, subject: Subject, source: Photos) -> None:
    photos = []
    printed: set[int | None] = set()  # a shared action's evidence comes once
    for mode, _row in subject.ranking:
        photos += [(each.sha256, f"{mode.ref} · {mode.name}", each.caption) for each in mode.photos]
        for action in mode.actions:
            if action.group in printed:
                continue
            printed |= {action.group} - {None}
            title = _("%(ref)s · Evidence: %(action)s") % {"ref": mode.ref, "action": action.text}
            photos += [(each.sha256, title, each.caption) for each in action.photos]

    def load(sha256: str) -> bytes:
        document.advance(_STEPS_FOR_A_PHOTO)
        return source(sha256)

    if photos:
        document.chapter(_("Photos"))
        document.expect(len(photos) * _STEPS_FOR_A_PHOTO)
    for start in range(0, len(photos), PHOTOS_IN_A_ROW):
        row = photos[start : start + PHOTOS_IN_A_ROW]
        document.story.append(photo_row(row, load, document.room))


def _trust(document: PdfDocument, subject: Subject) -> None:
    comparison = trust.comparison_of(subject)
    if comparison and len((ranks := trust.ranks_by_method(comparison)).rows) > 1:
        findings = trust.findings(comparison)
        document.chapter(findings.title)
        document.table(findings, 8, titled=False, ruled=False, headed=False)
        document.table(trust.correlations(comparison), ruled=False)
        document.table(ranks, 7, ruled=False)
    if subject.sensitivity:
        document.chapter(_("Sensitivity"), own_page=False)
        document.table(trust.sensitivity(subject), 8, titled=False, ruled=False, headed=False)
        document.table(trust.simulation(subject), 7, ruled=False)
