"""The FMEA form: every failure mode with its ratings, scores and actions."""

from collections.abc import Iterator, Mapping

from django.utils.translation import gettext as _

from apps.core.figures import NO_SCORE
from apps.exchange.studyfile import schema
from apps.exchange.studyfile.levels import Positions
from apps.library.builtin import FACTOR_LETTERS
from apps.projects.namesakes import labels_of
from apps.reports.content.actions import ActionCells
from apps.reports.content.summary import is_urgent, marks, standing
from apps.reports.content.tables import Cell, Column, Kind, Row, Table, Value
from apps.reports.content.team import short_names
from apps.reports.subject import Subject
from apps.scoring.scales import FACTORS

LONGEST_PRINTED_LEVEL = 10


def factor_letters() -> list[str]:
    return [str(letter) for letter in FACTOR_LETTERS.values()]


def _fits(key: str) -> bool:
    return len(key) <= LONGEST_PRINTED_LEVEL and key.isprintable()


class _Ratings:
    """Each member's O, S and D: a line each in print, three columns each in a workbook."""

    def __init__(self, study: schema.StudyFile, *, stacked: bool) -> None:
        self.study, self.stacked = study, stacked
        self.names = short_names(study)
        scale = study.worded_scale
        self.positions = Positions(study.worded_model)
        self.levels: dict[int | None, Value] = {each.position: each.rating for each in scale.levels}
        if stacked:  # each member has one line
            self.levels |= {
                each.position: each.value for each in scale.levels if not _fits(each.key)
            }
        self.levels[0] = NO_SCORE if stacked else None

    def columns(self, *, after: bool) -> list[Column]:
        letters = factor_letters()
        if self.stacked:
            group = _("After the action") if after else _("Ratings")
            who = [] if self.study.anonymous else [Column(_("By"), Kind.LABEL, group)]
            return [*who, *(Column(letter, Kind.NUMBER, group) for letter in letters)]
        names = labels_of(self.study.people)
        people = [names[member.id] for member in self.study.members]
        if self.study.anonymous:
            people = [_("Rater %(number)d") % {"number": n + 1} for n in range(len(people))]
        return [
            Column(letter, Kind.NUMBER, _("%(name)s, after") % {"name": name} if after else name)
            for name in people
            for letter in letters
        ]

    def cells(self, given: Mapping[str, schema.Levels | None]) -> list[Cell]:
        answers = [(name, self.positions(given.get(key))) for key, name in self.names.items()]
        if self.study.anonymous:  # the team's order would give them away
            answers.sort(key=lambda answer: [-(position or 0) for position in answer[1]])
        if not self.stacked:
            return [self.levels[position] for _name, answer in answers for position in answer]
        answers = [(name, answer) for name, answer in answers if any(answer)]
        who: list[Cell] = [] if self.study.anonymous else [[name for name, _answer in answers]]
        return who + [
            [self.levels[answer[factor]] for _name, answer in answers]
            for factor in range(len(FACTORS))
        ]


def fmea_form(subject: Subject, *, stacked: bool) -> Table:
    ratings, after = _Ratings(subject.study, stacked=stacked), _("After the action")
    group = after if stacked else ""
    columns = [
        Column(_("Rank"), Kind.NUMBER),
        Column(_("No."), Kind.LABEL),
        Column(_("Item"), optional=True),
        Column(_("Failure mode")),
        Column(_("Effect")),
        Column(_("Exposed"), beneath=True),
        Column(_("Cause")),
        Column(_("Existing controls"), beneath=True),
        *([] if stacked else [Column(_("Notes"))]),
        *ratings.columns(after=False),
        *(Column(name, Kind.SCORE) for name in (_("RPN1"), _("RPN2"), _("RPN3"))),
        Column(_("Priority today"), Kind.LABEL),
        Column(_("Action")),
        Column(_("Status"), Kind.LABEL, beneath=True),
        Column(_("Owner"), Kind.LABEL),
        Column(_("Due"), Kind.DATE, beneath=True),
        Column(_("Next check"), Kind.DATE, beneath=True),
        *ratings.columns(after=True),
        Column(_("RPN1") if stacked else _("RPN1 after"), Kind.SCORE, group),
        Column(_("RPN3") if stacked else _("RPN3 after"), Kind.SCORE, group, beneath=True),
        Column("" if stacked else _("Priority after"), Kind.LABEL, group, beneath=True),
    ]
    notes = [
        _("In the order of work. For RPN1, RPN2 and RPN3, lower is more urgent."),
        _("O is occurrence, S severity and D detection; a high rating is bad on all three."),
    ]
    if subject.study.anonymous:
        notes.append(_("Ratings are anonymous: each failure mode lists them from high to low."))
    rows = list(_rows(subject, ratings, len(columns)))
    return Table(_("FMEA form"), columns, rows, " ".join(notes))


def _rows(subject: Subject, ratings: _Ratings, width: int) -> Iterator[Row]:
    of_action = ActionCells(subject)
    for mode, row in subject.ranking:
        lead: list[Cell] = [
            row["ranks"]["rpn3"],
            *(mode.ref, mode.item, mode.name, mode.effect, mode.exposed, mode.cause, mode.controls),
            *([] if ratings.stacked else [mode.notes]),
            *ratings.cells(mode.ratings),
            *(row["scores"][key] for key in ("rpn1", "rpn2", "rpn3")),
            [*standing(row["today"]), *marks(row)],
        ]
        urgent = is_urgent(row)
        if not mode.actions:
            yield Row([*lead, *[None] * (width - len(lead))], urgent)
        for index, (action, scores) in enumerate(zip(mode.actions, row["actions"], strict=True)):
            cells = [
                *lead,
                *(action.text, of_action.status(action), of_action.owner(action)),
                *(action.due_on, action.next_check_on),
                *ratings.cells(action.revealed_ratings_after),
                *of_action.after(action, scores),
            ]
            yield Row(cells, urgent, repeated=len(lead) if index else 0)
