from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError
from django.utils import translation
from django.utils.translation import gettext as _

from apps.core.commands import plain_errors
from apps.core.files import replacing
from apps.core.vocabulary import words_of
from apps.exchange.studyfile.parser import parse_study
from apps.exchange.studyfile.schema import StudyFile
from apps.exchange.studyfile.sizes import read_capped
from apps.projects.models import Chapter
from apps.reports.choices import Choice, checked_chapters, require_known
from apps.reports.models import Report
from apps.reports.narrowing import narrowed
from apps.reports.orders import WRITERS
from apps.reports.pdf.rating_forms import write_rating_forms
from apps.reports.structured.documents import write_document
from apps.reports.subject import subject_of_file


class Command(BaseCommand):
    help = "Write the report of a study file as PDF, XLSX or Word. Needs no database."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="a study file")
        parser.add_argument(
            "-o", "--output", type=Path, required=True, help="OUT.pdf, OUT.xlsx or OUT.docx"
        )
        what = parser.add_mutually_exclusive_group()
        what.add_argument(
            "--revision",
            type=int,
            metavar="N",
            help="an approved revision; for a closed study the default is its last",
        )
        what.add_argument("--draft", action="store_true", help="the study as it stands")
        what.add_argument("--forms", action="store_true", help="blank rating forms instead")
        parser.add_argument(
            "--document",
            choices=Report.Document.values,
            default=Report.Document.REPORT.value,
            help="the report, or one of the documents of a structured study",
        )
        parser.add_argument("--photos", action="store_true", help="add the photos, in PDF and Word")
        parser.add_argument(
            "--as-chosen", action="store_true", help="leave out what the study's own choice does"
        )
        parser.add_argument(
            "--without",
            action="append",
            choices=Chapter.values,
            metavar="CHAPTER",
            help=f"leave out one of {', '.join(Chapter.values)}; can be repeated",
        )
        parser.add_argument(
            "--department",
            action="append",
            metavar="NAME",
            help="print only this department or item; can be repeated",
        )
        parser.add_argument("--language", choices=dict(settings.LANGUAGES))

    def handle(self, *, file: Path, output: Path, language: str | None, **options: Any) -> None:
        with translation.override(language or settings.LANGUAGE_CODE), plain_errors():
            suffix = output.suffix.lower().removeprefix(".")
            if suffix not in WRITERS:
                raise CommandError(
                    _("The output's name must end in .pdf or .xlsx, or in .docx for Word.")
                )
            if options["forms"] and suffix != "pdf":
                raise CommandError(_("Rating forms come only as PDF."))
            if options["forms"] and options["document"] != Report.Document.REPORT:
                raise CommandError(_("Choose either --forms or --document."))
            is_report = not options["forms"] and options["document"] == Report.Document.REPORT
            if not is_report and any(map(options.get, ("as_chosen", "without", "department"))):
                raise CommandError(_("Chapters and departments can be chosen only for the report."))
            with file.open("rb") as source:
                study = parse_study(read_capped(source))
            for warning in study.warnings:
                self.stderr.write(warning)
            with replacing(output, source=file) as draft, words_of(study.kind):
                draft.write_bytes(_content(study, suffix, options))
            self.stdout.write(_("Wrote %(file)s") % {"file": output})


def _content(study: StudyFile, suffix: str, options: dict[str, Any]) -> bytes:
    if options["forms"]:
        return write_rating_forms(study, study.members)
    number = options["revision"]
    if number is None and study.stage == "closed" and not options["draft"]:
        number = study.revisions[-1].number
    subject = subject_of_file(study, number, photos=options["photos"])
    if options["document"] != Report.Document.REPORT:
        return write_document(subject, options["document"], suffix)
    return WRITERS[suffix](narrowed(subject, _choice(study, subject.study, options)))


def _choice(study: StudyFile, printed: StudyFile, options: dict[str, Any]) -> Choice:
    """`--without` adds to the study's own choice, and `--department` replaces its departments."""
    kept = study.report if options["as_chosen"] else None
    chapters = [*(kept.chapters_left_out if kept else ()), *(options["without"] or ())]
    departments = kept.departments_left_out if kept else []
    if wanted := options["department"]:
        present = {mode.item for mode in printed.failure_modes}
        require_known(wanted, present, place="--department")
        departments = list(present - set(wanted))
    return Choice(checked_chapters(chapters), departments)
