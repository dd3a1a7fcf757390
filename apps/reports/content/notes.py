"""What people wrote beside the numbers: a hazard's notes, and the reasons for its ratings."""

from collections.abc import Iterable, Iterator, Mapping

from django.utils.text import Truncator
from django.utils.translation import gettext as _

from apps.exchange.studyfile import schema
from apps.exchange.studyfile.levels import Positions
from apps.library.risk_models.base import WordedFactor
from apps.reports.content.tables import Cell, Column, Kind, Row, Table
from apps.reports.subject import Subject

_QUOTED_LENGTH = 100

Given = Iterable[tuple[str, schema.Levels | None]]
"""Ratings, each with its member's id."""


def notes_and_reasons(subject: Subject) -> Table:
    study = subject.study
    columns = [
        Column(_("No."), Kind.LABEL),
        Column(_("Failure mode"), Kind.LABEL),
        Column(_("About"), Kind.LABEL),
        *([] if study.anonymous else [Column(_("By"), Kind.LABEL, optional=True)]),
        *(Column(each.letter, Kind.NUMBER, optional=True) for each in subject.model.factors),
        Column(_("What was written")),
    ]
    reasons, rows = _Reasons(study), []
    for mode, _result in subject.ranking:
        written = list(reasons.of(mode))
        if mode.notes:
            written.insert(0, [_("Notes"), *[None] * (len(columns) - 4), mode.notes])
        for index, cells in enumerate(written):
            rows.append(Row([mode.ref, mode.name, *cells], repeated=2 if index else 0))
    note = _("Reasons are anonymous, and listed from the highest rating to the lowest.")
    return Table(_("Notes and reasons"), columns, rows, note if study.anonymous else "")


class _Reasons:
    def __init__(self, study: schema.StudyFile) -> None:
        self.anonymous = study.anonymous
        self.names = {member.id: member.name for member in study.members}
        self.positions = Positions(study.worded_model)
        self.factors = study.worded_model.factors

    def of(self, mode: schema.FailureMode) -> Iterator[list[Cell]]:
        earlier = [
            (key, each)
            for key, rating in mode.ratings.items()
            for each in (rating and rating.earlier) or ()
        ]
        for agreed, _ended in reversed(mode.agreed_ratings):
            if agreed.note:
                about = _("Agreed rating") if agreed is mode.agreed else _("Earlier agreed rating")
                levels = map(WordedFactor.rating_at, self.factors, self.positions(agreed))
                yield [about, *([] if self.anonymous else [_("Team")]), *levels, agreed.note]
        yield from self._rows(_("Rating"), _("Earlier rating"), mode.ratings, earlier)
        for action in mode.actions:
            names = {"action": Truncator(action.text).chars(_QUOTED_LENGTH)}
            yield from self._rows(
                _("After: %(action)s") % names,
                _("Earlier rating after: %(action)s") % names,
                action.revealed_ratings_after,
                [pair for each in action.earlier_ratings_after for pair in each.ratings.items()],
            )

    def _rows(
        self, about: str, outdated: str, latest: Mapping[str, schema.Levels | None], earlier: Given
    ) -> Iterator[list[Cell]]:
        """A reason that its member has kept for a later rating is given once, with that one."""
        seen = set()
        for label, given in ((about, latest.items()), (outdated, reversed(list(earlier)))):
            reasons = {}
            for key, rating in given:
                if rating and rating.note and key in self.names and (key, rating.note) not in seen:
                    seen.add((key, rating.note))
                    reasons[key, rating.note] = self.positions(rating)
            for (key, note), positions in sorted(reasons.items(), key=self._place):
                who = [] if self.anonymous else [self.names[key]]
                yield [label, *who, *map(WordedFactor.rating_at, self.factors, positions), note]

    def _place(self, reason: tuple[tuple[str, str], tuple[int, ...]]) -> tuple[list[int], str]:
        """The team's order would give anonymous raters away."""
        (key, note), positions = reason
        if self.anonymous:
            return [-each for each in positions], note
        return [list(self.names).index(key)], ""
