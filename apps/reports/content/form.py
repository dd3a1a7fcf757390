"""The FMEA form: every failure mode with its ratings, scores and actions."""

from collections.abc import Iterator, Mapping
from typing import cast

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from apps.core.figures import NO_SCORE
from apps.exchange.studyfile import schema
from apps.exchange.studyfile.levels import Positions
from apps.library.risk_models.base import WordedFactor, WordedModel
from apps.projects.models import Chapter, FailureMode
from apps.projects.namesakes import labels_of
from apps.projects.text_fields import shown_in_study
from apps.reports.content.actions import ActionCells, after_title
from apps.reports.content.bands import badge
from apps.reports.content.summary import is_urgent, marks, score_kind, standing_today
from apps.reports.content.tables import (
    Cell,
    Column,
    Kind,
    Marked,
    Row,
    Table,
    Value,
    in_words,
    pictures,
)
from apps.reports.content.team import short_names
from apps.reports.subject import Subject
from apps.results.methods import METHOD_NAMES
from apps.scoring.methods import BURDEN

LONGEST_PRINTED_LEVEL = 10


def _fits(key: str) -> bool:
    return len(key) <= LONGEST_PRINTED_LEVEL and key.isprintable()


class _Ratings:
    """Each member's rating: a line each in print, a column for each factor in a workbook."""

    def __init__(self, study: schema.StudyFile, *, stacked: bool) -> None:
        self.study, self.stacked = study, stacked
        self.names = short_names(study)
        model = study.worded_model
        self.factors, self.positions = model.factors, Positions(model)
        self.has_agreed = any(mode.agreed for mode in study.failure_modes)
        self.levels = [self._printed(factor) for factor in self.factors]

    def _printed(self, factor: WordedFactor) -> list[Value]:
        """By position. In print, each member has one line."""
        if not self.stacked:
            return [None, *(each.rating for each in factor.levels)]
        return [NO_SCORE, *(e.rating if _fits(str(e.rating)) else e.value for e in factor.levels)]

    def columns(self, *, after: bool) -> list[Column]:
        letters = [factor.letter for factor in self.factors]
        if self.stacked:
            group = _("After the action") if after else _("Ratings")
            who = [] if self.study.anonymous else [Column(_("By"), Kind.LABEL, group)]
            return [*who, *(Column(letter, Kind.NUMBER, group) for letter in letters)]
        names = labels_of(self.study.people)
        people = [names[member.id] for member in self.study.members]
        if self.study.anonymous:
            people = [_("Rater %(number)d") % {"number": n + 1} for n in range(len(people))]
        if self.has_agreed and not after:
            people.append(_("Agreed rating"))
        return [
            Column(letter, Kind.NUMBER, _("%(name)s, after") % {"name": name} if after else name)
            for name in people
            for letter in letters
        ]

    def with_agreed(self, mode: schema.FailureMode) -> list[Cell]:
        """The members' own, and then the one that stands in for them."""
        cells = self.cells(mode.ratings)
        agreed = [own[at] for own, at in zip(self.levels, self.positions(mode.agreed), strict=True)]
        if not self.stacked:
            return [*cells, *agreed] if self.has_agreed else cells
        if mode.agreed:
            line = agreed if self.study.anonymous else ["=", *agreed]
            for cell, value in zip(cells, line, strict=True):
                cast(list[Value], cell).append(Marked(in_words(value), "strong"))
        return cells

    def cells(self, given: Mapping[str, schema.Levels | None]) -> list[Cell]:
        answers = [(name, self.positions(given.get(key))) for key, name in self.names.items()]
        if self.study.anonymous:  # the team's order would give them away
            answers.sort(key=lambda answer: [-position for position in answer[1]])
        if not self.stacked:
            return [
                own[at]
                for _name, answer in answers
                for own, at in zip(self.levels, answer, strict=True)
            ]
        answers = [(name, answer) for name, answer in answers if any(answer)]
        who: list[Cell] = [] if self.study.anonymous else [[name for name, _answer in answers]]
        return who + [
            [own[answer[factor]] for _name, answer in answers]
            for factor, own in enumerate(self.levels)
        ]


def fmea_form(subject: Subject, *, stacked: bool) -> Table:
    ratings, after = _Ratings(subject.study, stacked=stacked), _("After the action")
    group, model, kind = after if stacked else "", subject.model, score_kind(subject.model)
    texts = _text_columns(subject, stacked=stacked)
    columns = [
        Column(_("Rank"), Kind.NUMBER),
        *texts.values(),
        *ratings.columns(after=False),
        *(Column(METHOD_NAMES[key], kind) for key in _parts_of_score(model)),
        *(Column(factor.letter, kind, _("Team")) for factor in model.factors if not model.figures),
        Column(model.score_name, kind),
        *([Column(_("Band before"), Kind.LABEL)] if _shows_first_band(subject, stacked) else []),
        Column(_("Priority today"), Kind.LABEL),
        Column(_("Action")),
        Column(_("Status"), Kind.LABEL, beneath=True),
        Column(_("Owner"), Kind.LABEL),
        Column(_("Due"), Kind.DATE, beneath=True),
        Column(_("Next check"), Kind.DATE, beneath=True),
        *ratings.columns(after=True),
        *(
            Column(name if stacked else after_title(name), kind, group, beneath=index > 0)
            for index, name in enumerate([*model.figures.values(), model.score_name])
        ),
        Column("" if stacked else _("Priority after"), Kind.LABEL, group, beneath=True),
    ]
    notes = [_("In the order of work."), model.score_legend, model.factor_legend]
    if subject.study.anonymous:
        notes.append(_("Ratings are anonymous: each failure mode lists them from high to low."))
    if ratings.has_agreed:
        notes.append(_("A rating in bold is the agreed one, which stands in for the members' own."))
        if any(mode.agreed and mode.failure for mode in subject.study.failure_modes):
            notes.append(_("Its severity holds for every cause of that failure mode."))
    rows = list(_rows(subject, ratings, list(texts), len(columns)))
    # Programs find the English sheet by one name, whatever the model.
    is_english = get_language().startswith("en")
    title = _("FMEA form") if is_english else Chapter.FORM.title_under(subject.model)
    return Table(title, columns, rows, " ".join(notes))


def _text_columns(subject: Subject, *, stacked: bool) -> dict[str, Column]:
    """By field. A field with no place of its own is printed beneath the others."""
    placed = {
        "ref": Column(_("No."), Kind.LABEL),
        "item": Column(_("Item"), optional=True),
        "name": Column(_("Failure mode")),
        **({"photos": Column("", beneath=True)} if stacked and subject.photos else {}),
        "effect": Column(_("Effect")),
        "exposed": Column(_("Exposed"), beneath=True),
        "cause": Column(_("Cause")),
    }
    fields = FailureMode.DESCRIBING_FIELDS if stacked else FailureMode.TEXT_FIELDS
    others = FailureMode.labelled(
        name for name in shown_in_study(subject.study, fields) if name not in placed
    )
    return placed | {name: Column(label, beneath=True) for name, label in others}


def _shows_first_band(subject: Subject, stacked: bool) -> bool:
    """Else the score from before an action would stand beside today's milder band."""
    has_moved = bool(subject.result["counts"]["rated_again"])
    return has_moved and (stacked or subject.model.has_graded_bands)


def _parts_of_score(model: WordedModel) -> list[str]:
    """Keys of methods. A score without any is shown with the team's values instead."""
    return [*model.figures, BURDEN] if model.figures else []


def _rows(subject: Subject, ratings: _Ratings, texts: list[str], width: int) -> Iterator[Row]:
    of_action, model = ActionCells(subject), subject.model
    shows_first_band = _shows_first_band(subject, ratings.stacked)
    for mode, row in subject.ranking:
        lead: list[Cell] = [
            row["risk"]["rank"],
            *(pictures(mode.photos) if n == "photos" else getattr(mode, n) for n in texts),
            *ratings.with_agreed(mode),
            *(row["scores"][key] for key in _parts_of_score(model)),
            *(row["team"][factor.key] for factor in model.factors if not model.figures),
            row["risk"]["score"],
            *([badge(row["risk"]["band"], model)] if shows_first_band else []),
            [*standing_today(row, subject), *marks(row)],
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
