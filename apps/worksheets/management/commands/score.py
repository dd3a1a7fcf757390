import json
import sys
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from apps.core.collector import collector_paused
from apps.core.commands import plain_errors
from apps.core.errors import Invalid
from apps.exchange.scoring import score_study
from apps.exchange.studyfile.parser import parse_study
from apps.exchange.studyfile.schema import StudyFile
from apps.exchange.studyfile.sizes import read_capped
from apps.library.risk_models.base import WordedModel
from apps.results.document import in_order_of_work
from apps.results.schema import FailureModeResult, StudyResult
from apps.results.wording import PRIORITY_LABELS, why_overlooked
from apps.scoring.methods import METHODS
from apps.scoring.risk_models import RISK_MODELS
from apps.scoring.scales import RATING_SCALES
from apps.worksheets.grid.files import is_study_file
from apps.worksheets.reading.choices import Choices, parse_choices, parse_header_rows, parse_rows
from apps.worksheets.reading.notes import excerpt
from apps.worksheets.reading.reader import read_worksheet
from apps.worksheets.reading.summary import describe
from apps.worksheets.reading.telling import factors_of
from apps.worksheets.reading.values import plain_number


class Command(BaseCommand):
    help = "Rank the failure modes of a study file or a worksheet. No database is used."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file", help="a study file, xlsx, xls, ods, docx, Markdown or CSV; - for stdin"
        )
        parser.add_argument("--json", action="store_true", help="print the whole result as JSON")
        parser.add_argument(
            "--model", default="", choices=RISK_MODELS, help="the risk model, if not the file's own"
        )
        add = parser.add_argument_group("worksheets", "Each is guessed unless given.").add_argument
        add("--sheet", default="", metavar="NAME")
        add("--all-sheets", action="store_true", help="read each sheet as a work area")
        add("--encoding", default="", help="of a text file, such as cp1254")
        add("--header-rows", default="", metavar="ROWS", help="such as 4 or 4-5")
        add("--column", action="append", default=[], metavar="LETTER=ROLE", help="such as F=S")
        add(
            "--scale", default="", choices=RATING_SCALES, help="ten_point for numbers, unless given"
        )
        add("--word", action="append", default=[], metavar="WORD=NUMBER", help="such as S:grave=4")
        add("--on-boundary", default="", choices=["higher", "lower"], help="the band at a cut")
        add("--reverse", default="", metavar="FACTORS", help="those where 1 is worst, such as SD")
        add("--dates", default="", choices=["day_first", "month_first"])
        add("--skip-rows", default="", metavar="ROWS", help="such as 7,9-12")
        add("--keep-rows", default="", metavar="ROWS", help="read these though they were skipped")
        add("--unrated", action="store_true", help="leave the ratings out")

    @collector_paused()
    def handle(self, *args: Any, file: str, **options: Any) -> None:
        with plain_errors():
            study, doubts = self._open(file, _choices(options))
            document = score_study(study)
        for warning in (*study.warnings, *document["warnings"]):
            self._tell(_("Warning: %(text)s") % {"text": warning})
        document["warnings"] = [*doubts, *study.warnings, *document["warnings"]]
        if options["json"]:
            self.stdout.write(json.dumps(document, allow_nan=False))
        else:
            self.stdout.write(self._printable("\n".join(_table(document, study.worded_model))))

    def _open(self, file: str, choices: Choices) -> tuple[StudyFile, list[str]]:
        with sys.stdin.buffer if file == "-" else Path(file).open("rb") as stream:
            data = read_capped(stream)
        if is_study_file(data, file):
            if choices != Choices(risk_model=choices.risk_model):
                raise Invalid(_("This is a study file, and these options are for worksheets."))
            return _under_model(parse_study(data), choices.risk_model), []
        reading = read_worksheet(data, choices)
        try:
            study = parse_study(reading.checked_study())
        except Invalid as refusal:
            if reading.works_unrated:
                hint = _("With --unrated, the failure modes are read without their ratings.")
                raise Invalid(f"{refusal} {hint}") from refusal
            raise
        self._tell("\n".join(describe(reading)))
        return study, list(map(str, reading.warnings))

    def _tell(self, text: str) -> None:
        self.stderr.write(self._printable(text), style_func=str)

    def _printable(self, text: str) -> str:
        """A file's text must not steer the terminal, nor stop one that lacks its letters."""
        encoding = getattr(self.stdout, "encoding", None) or "utf-8"
        plain = "".join(c if c.isprintable() or c == "\n" else " " for c in text)
        return plain.encode(encoding, errors="replace").decode(encoding)


def _under_model(study: StudyFile, key: str) -> StudyFile:
    """The same ratings, judged another way."""
    if key in ("", study.settings.risk_model):
        return study
    fitting = [
        each for each in RISK_MODELS if factors_of(each) == factors_of(study.settings.risk_model)
    ]
    if key not in fitting:
        message = _("The study's ratings do not fit this risk model. They fit: %(models)s.")
        raise Invalid(message % {"models": ", ".join(fitting)}, place="--model")
    # The study's own copy of a model words the bands of that model.
    study.settings.risk_model, study.model = key, None
    return study


def _choices(options: dict[str, Any]) -> Choices:
    words = (choice.rpartition("=") for choice in options["word"])
    return parse_choices(
        {
            key: options[key]
            for key in ("sheet", "encoding", "scale", "dates", "unrated", "on_boundary")
        }
        | {
            "risk_model": options["model"],
            "all_sheets": options["all_sheets"] or None,
            "words": {word: plain_number(number.strip()) for word, _is, number in words},
            "header_rows": parse_header_rows(options["header_rows"]),
            "columns": dict(choice.partition("=")[::2] for choice in options["column"]),
            "reversed_factors": list(options["reverse"].upper().replace(",", "")),
            "skip_rows": parse_rows(options["skip_rows"]),
            "keep_rows": parse_rows(options["keep_rows"]),
        }
    )


def _table(document: StudyResult, model: WordedModel) -> Iterator[str]:
    modes = in_order_of_work(document["failure_modes"])
    methods = [key for key in METHODS if key in model.rules.methods and modes]
    # A method's score has its own column, and two bands are the priorities.
    own: dict[str, Callable[[FailureModeResult], str]] = {}
    if model.rules.score_key not in METHODS:
        own[str(model.score_name)] = lambda mode: _figure(mode["risk"]["score"])
    if model.has_graded_bands:
        own[_("Band")] = lambda mode: _band(mode, model)
    rows = [[_("Rank"), _("Ref"), _("Priority"), *own, *methods, _("Failure mode")]]
    rows += [
        [
            _figure(mode["risk"]["rank"]),
            mode["ref"],
            _priority(mode),
            *(cell(mode) for cell in own.values()),
            *(_figure(mode["scores"][method]) for method in methods),
            excerpt(mode["name"]),
        ]
        for mode in modes
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for *cells, name in rows:
        yield "  ".join([*map(str.rjust, cells, widths), name])
    yield ""
    yield model.score_legend + " " + _("“!” marks a very high severity.")
    if model.has_graded_bands:
        for band in model.band_list:
            scores = model.scores_in(band).replace("≥", ">=").replace("≤", "<=")  # any terminal
            yield f"{band.name} ({scores}): {band.response}"
    for mode in modes:
        if mode["overlooked"]:
            yield f"* {mode['ref']}: {_('Overlooked')}. {why_overlooked(mode, model)}"


def _priority(mode: FailureModeResult) -> str:
    marks = " !" * mode["flagged"] + " *" * mode["overlooked"]
    return f"{PRIORITY_LABELS[mode['priority']]}{marks}"


def _band(mode: FailureModeResult, model: WordedModel) -> str:
    band = mode["risk"]["band"]
    return str(model.bands[band].name) if band else "-"


def _figure(value: float | str | None) -> str:
    if value is None:
        return "-"
    return f"{value:.4f}".removesuffix(".0000") if isinstance(value, float) else str(value)
