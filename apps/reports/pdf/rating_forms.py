"""Blank forms for rating on paper. They hold no rating, so they may be printed while blind."""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from reportlab.lib.pagesizes import A4

from apps.core.errors import Conflict, TooLarge
from apps.core.figures import format_number
from apps.exchange.studyfile import schema
from apps.library.risk_models.base import WordedFactor, WordedModel
from apps.projects.models import FailureMode
from apps.projects.namesakes import labels_of
from apps.rating.severity import severity_first
from apps.reports.content import method
from apps.reports.content.shared_actions import each_action_once
from apps.reports.content.tables import Cell, Column, Kind, Marked, Row, Table, Value
from apps.reports.palette import MUTED
from apps.reports.pdf.blocks import Text
from apps.reports.pdf.document import PdfDocument
from apps.reports.progress import Progress, unwatched
from apps.scoring.scales import ACTION_SCORES

MOST_ROWS = 50_000


def write_rating_forms(
    study: schema.StudyFile, members: Sequence[schema.Member], progress: Progress = unwatched
) -> bytes:
    """Of what the open round asks for, or else of everything."""
    latest = study.rounds[-1] if study.rounds else schema.Round(number=1)
    asked = latest if study.stage == "rating" else schema.Round(number=1)
    modes, again, burdens = (
        _failure_modes(study, asked),
        _rated_again(study),
        _actions(study, asked),
    )
    if not members:
        raise Conflict(_("Nobody in the team rates yet, so there is no form to print."))
    if not (rows := len(modes.rows) + len(again.rows) + len(burdens.rows)):
        raise Conflict(_("There is nothing to rate yet, so there is no form to print."))
    if len(members) > 1 and rows * len(members) > MOST_ROWS:
        raise TooLarge(_("That is too many pages for one file. Print one member's form at a time."))

    status = _("Rating form")
    if study.stage == "rating":
        status = _("Rating form, round %(number)d") % {"number": asked.number}
    advice = _(
        "Rate alone, and show this form to nobody before you hand it to the facilitator. Write "
        "one answer in each box. Leave a row empty if you cannot judge it."
    )
    document = PdfDocument(A4, study.name, status, progress, handouts=True)
    names = labels_of(study.people)
    for member in members:
        name = " ".join(names[member.id].split())
        document.chapter(_("Rating form for %(name)s") % {"name": name})
        document.story.append(Text(advice, 9, MUTED))
        if modes.rows or again.rows:
            document.table(method.scale(study.worded_model), 8, ruled=False)
        document.table(modes, 8.5, box=30, least_height=28)
        document.table(again, 8.5, box=30, least_height=28)
        if burdens.rows:
            document.table(_criteria(study), 8, ruled=False)
            document.table(burdens, 8, box=40, least_height=28)
    return document.to_bytes()


def _failure_modes(study: schema.StudyFile, asked: schema.Round) -> Table:
    chosen = set(asked.chosen) if asked.scope == "chosen" else set()
    modes = [mode for mode in study.failure_modes if asked.scope == "all" or mode.ref in chosen]
    if study.structure.elements:
        return _chains(study, modes)
    rows: list[list[Cell]] = [[mode.ref, _described(mode)] for mode in modes]
    return _with_boxes(_("Failure modes"), rows, study.worded_model)


def _chains(study: schema.StudyFile, modes: list[schema.FailureMode]) -> Table:
    """Severity comes first, as on the page where the form is entered, and is asked once."""
    texts = {function.id: function.text for function in study.structure.functions}
    functions = {failure.id: texts[failure.function] for failure in study.structure.failures}
    model, not_own = study.worded_model, ("item", "effect", "exposed")
    own = [name for name in FailureMode.DESCRIBING_FIELDS if name not in not_own]
    table = _with_boxes(_("Failure modes"), [], model, severity_first(model))
    rows = []
    last = None
    for mode in modes:
        described, boxes = _described(mode), list[Cell]([None] * (len(model.factors) + 1))
        if mode.failure and mode.failure == last:
            boxes[0] = Marked(_("as above"), "muted")
            described = [Marked(mode.name, "muted"), *_details(mode, own)]
        elif mode.failure:
            place = Marked(f"{mode.item} · {functions[mode.failure]}", "muted")
            described = [place, mode.name, *_details(mode, ["effect", *own])]
        rows.append(Row([mode.ref, described, *boxes]))
        last = mode.failure
    advice = _("Give a failure mode's severity once, by its worst effect.")
    return Table(table.title, table.columns, rows, f"{table.note} {advice}")


def _rated_again(study: schema.StudyFile) -> Table:
    rows: list[list[Cell]] = [
        [mode.ref, _with_action(mode, action)]
        for mode in study.failure_modes
        for action in mode.actions
        if action.rerating == "open"
    ]
    return _with_boxes(_("Rate again, now that the action is done"), rows, study.worded_model)


def _actions(study: schema.StudyFile, asked: schema.Round) -> Table:
    criteria = study.worded_action_criteria
    columns = [
        Column(_("No."), Kind.LABEL),
        Column(_("Action")),
        *(Column(criterion.name, Kind.BOX) for criterion in criteria),
    ]
    rows = [
        Row(
            [
                ", ".join(mode.ref for mode in modes),
                _with_action(modes[0], action),
                *[None] * len(criteria),
            ]
        )
        for action, modes in each_action_once(study.failure_modes)
        if action.status != "dropped" and asked.scope != "chosen"
    ]
    note = _("In each box, write the score of the answer that fits best.")
    return Table(_("Corrective actions"), columns, rows, note)


def _criteria(study: schema.StudyFile) -> Table:
    columns = [Column(_("Criterion")), *(Column(format_number(score)) for score in ACTION_SCORES)]
    rows = []
    for criterion in study.worded_action_criteria:
        name: Cell = [Marked(criterion.name, "strong"), criterion.question]
        rows.append(Row([name, *criterion.answers]))
    return Table(_("Scores for actions"), columns, rows)


def _with_boxes(
    title: str, rows: list[list[Cell]], model: WordedModel, order: Sequence[WordedFactor] = ()
) -> Table:
    blank = [*(Column(f.letter, Kind.BOX) for f in order or model.factors), Column(_("Note"))]
    columns = [Column(_("No."), Kind.LABEL), Column(_("Failure mode")), *blank]
    filled = [Row([*cells, *[None] * len(blank)]) for cells in rows]
    note = model.factor_legend
    if model.rules.has_own_levels:  # they lie unevenly, so a rater may be tempted to go between
        note += " " + _("Write only numbers that stand in the scale for that factor.")
    return Table(title, columns, filled, note)


def _described(mode: schema.FailureMode) -> list[Value]:
    names = [name for name in FailureMode.DESCRIBING_FIELDS if name != "exposed"]
    return [mode.name, *_details(mode, names)]


def _details(mode: schema.FailureMode, names: list[str]) -> list[Value]:
    texts = [(label, getattr(mode, name)) for name, label in FailureMode.labelled(names)]
    return [Marked(f"{label}: {text}", "muted") for label, text in texts if text]


def _with_action(mode: schema.FailureMode, action: schema.Action) -> list[Value]:
    return [action.text, Marked(mode.name, "muted"), *_details(mode, ["cause", "effect"])]
