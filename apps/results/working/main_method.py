"""RPN1, RPN2 and RPN3, member by member."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import isnan

import numpy as np
from django.utils.translation import gettext as _

from apps.library.builtin import FACTOR_LETTERS, FACTOR_NAMES
from apps.library.definitions import Criterion, WordedScale
from apps.results.wording import NO_SCORE, format_number
from apps.results.working.tables import Table, figure, figures
from apps.scoring.engine import Evaluation
from apps.scoring.inputs import MISSING, Ints
from apps.scoring.panel import Outcome, complete, level_values
from apps.scoring.ranking import TOLERANCE
from apps.scoring.rpn import action_rpn2


@dataclass(frozen=True)
class MainWorking:
    """Weights are public by name. So in an anonymous project a weight, a share or a score
    beside a rating would say whose it is, and only the reader's own working is shown.
    """

    evaluation: Evaluation
    names: Sequence[str]
    scale: WordedScale
    anonymous: bool
    reader: int | None
    """The reader's place among the members."""

    @property
    def named(self) -> list[int]:
        members = range(len(self.names))
        return [member for member in members if not self.anonymous or member == self.reader]

    def ratings(self, title: str, ratings: Ints) -> Table:
        """`ratings` is (members, factors)."""
        rows = [[self.names[m], *map(self._level, ratings[m])] for m in self.named]
        others = np.delete(ratings, self.named, axis=0)
        nameless = sorted(others[others.any(axis=1)].tolist())
        for number, rating in enumerate(nameless, start=1):
            rows.append([_("Rater %(number)d") % {"number": number}, *map(self._level, rating)])
        counted = complete(ratings).all()
        note = "" if counted else _("A member counts only with all three ratings.")
        return Table(title, [_("Member"), *FACTOR_NAMES.values()], rows, explanation=note)

    def risk(self, row: int) -> list[Table]:
        outcome = self.evaluation.outcomes["rpn1"]
        return list(self._risk(outcome, row, self.evaluation.study.ratings, _("RPN1")))

    def team_values(self, row: int) -> Table | None:
        panel = self.evaluation.panel
        if self.anonymous or not panel.rated[row]:
            return None
        shares, values = panel.shares[:, row], level_values(panel.scale)[panel.ratings[:, row]]
        return Table(
            _("Team values"),
            [_("Member"), _("Share"), *FACTOR_NAMES.values()],
            [
                [self.names[m], figure(shares[m]), *map(format_number, values[m])]
                for m in self.named
                if panel.counts[m, row]
            ],
            footer=[_("Team value"), "", *figures(panel.team_values[row])],
            explanation=_(
                "A team value is the sum of share × value. A team triangle is the same sum for "
                "each corner of the levels' triangles."
            ),
        )

    def risk_after(self, action: int) -> list[Table]:
        ratings = self.evaluation.study.actions.ratings_after
        if not ratings[:, action].any():
            return []
        outcome = self.evaluation.standings.after.working
        return [
            self.ratings(_("Ratings after the action"), ratings[:, action]),
            *self._risk(outcome, action, ratings, _("RPN1 after")),
        ]

    def burden(self, action: int, criteria: Sequence[Criterion]) -> list[Table]:
        panel = self.evaluation.panel
        outcome, scores = action_rpn2(panel), panel.actions.scores[:, action]
        if isnan(outcome.scores[action]):
            return []
        members = [m for m in self.named if not np.isnan(scores[m]).any()]
        products = Table(
            _("Each member's burden"),
            [_("Member"), *(criterion.name for criterion in criteria), _("Own score")],
            [
                [
                    self.names[m],
                    *(
                        f"{format_number(score)} × {figure(weight)}"
                        for score, weight in zip(scores[m], panel.action_weights[m], strict=True)
                    ),
                    figure(outcome.tables["member_scores"][m, action]),
                ]
                for m in members
            ],
            explanation=_("Each score is multiplied by the member's weight for that criterion."),
        )
        return [*([products] if members else []), *self._mean(outcome, action, members, _("RPN2"))]

    def blend(
        self, name: str, risk: float | None, burden: float | None, total: float | None
    ) -> str:
        """RPN3's arithmetic on one line."""
        if risk is None or total is None:
            return ""
        if burden is None:
            return f"{name} = {figure(total)}"
        share = self.evaluation.panel.rpn2_share
        return (
            f"{name} = {format_number(1 - share)} × {figure(risk)}"
            f" + {format_number(share)} × {figure(burden)} = {figure(total)}"
        )

    def _risk(self, outcome: Outcome, column: int, ratings: Ints, name: str) -> Iterator[Table]:
        members = [m for m in self.named if complete(ratings[m, column])]
        if isnan(outcome.scores[column]) or not members:
            return
        panel, tables = self.evaluation.panel, outcome.tables
        delta, gamma = tables["delta"][:, column], tables["gamma"][:, column]
        own, beta = tables["member_scores"][:, column], panel.factor_weights
        lowest, highest = (
            np.broadcast_to(tables[key], tables["shares"].shape)[:, column]
            for key in ("delta_min", "delta_max")
        )
        yield Table(
            _("Distance from harmless, Δ"),
            [_("Member"), *(f"Δ {letter}" for letter in FACTOR_LETTERS.values()), "Δmin", "Δmax"],
            [
                [
                    self.names[m],
                    *map(format_number, [*delta[m], lowest[m], highest[m]]),
                ]
                for m in members
            ],
            explanation=_("Δ is the rating's value less 1.") + " " + self._bounds_sentence(),
        )
        first = members[0]
        terms = (
            f"{figure(b)} × {figure(g)}" for b, g in zip(beta[first], gamma[first], strict=True)
        )
        yield Table(
            _("Each member's own score"),
            [
                _("Member"),
                *(f"{symbol} {letter}" for symbol in "γβ" for letter in FACTOR_LETTERS.values()),
                _("Own score"),
            ],
            [[self.names[m], *figures([*gamma[m], *beta[m], own[m]])] for m in members],
            explanation=_(
                "γ = (Δmin + ζ × Δmax) / (Δ + ζ × Δmax), with ζ = %(zeta)s. β is the member's "
                "weight for the factor, and their own score is the sum of β × γ."
            )
            % {"zeta": format_number(panel.zeta)},
            sums=[
                self._gamma_sum(
                    first, delta[first, 0], gamma[first, 0], lowest[first], highest[first]
                ),
                f"{self.names[first]}: {' + '.join(terms)} = {figure(own[first])}",
            ],
        )
        yield from self._mean(outcome, column, members, name)

    def _mean(
        self, outcome: Outcome, column: int, members: Sequence[int], name: str
    ) -> Iterator[Table]:
        if self.anonymous:
            return
        weights = self.evaluation.panel.member_weights
        own, shares = (outcome.tables[key][:, column] for key in ("member_scores", "shares"))
        yield Table(
            _("The team's score"),
            [_("Member"), _("Weight"), _("Share"), _("Own score"), _("Share × score")],
            [
                [self.names[m], *figures([weights[m], shares[m], own[m], shares[m] * own[m]])]
                for m in members
            ],
            footer=[name, "", "", "", figure(outcome.scores[column])],
            explanation=_(
                "A share is the member's weight divided by the total weight of those who "
                "answered in full."
            ),
        )

    def _gamma_sum(
        self, member: int, delta: float, gamma: float, lowest: float, highest: float
    ) -> str:
        panel, label = self.evaluation.panel, f"{self.names[member]}: γ {FACTOR_LETTERS['O']}"
        if highest <= TOLERANCE:
            return f"{label} = 1 (Δmax = 0)"
        spread = f"{format_number(panel.zeta)} × {format_number(highest)}"
        return (
            f"{label} = ({format_number(lowest)} + {spread})"
            f" / ({format_number(delta)} + {spread}) = {figure(gamma)}"
        )

    def _bounds_sentence(self) -> str:
        return {
            "published": _(
                "Δmin is 1, and Δmax is the member's largest Δ before any action, at least 1."
            ),
            "observed": _(
                "Δmin and Δmax are the member's smallest and largest Δ before any action."
            ),
            "scale": _("Δmin is 0, and Δmax is the scale's top value less 1."),
        }[self.evaluation.study.settings.grey_bounds]

    def _level(self, position: int) -> str:
        if position == MISSING:
            return NO_SCORE
        level = self.scale.level(position)
        value = format_number(level.value)
        return value if level.label == value else f"{level.label} ({value})"
