"""A score's working under any risk model: the ratings, the team's values and the burden."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import isnan

import numpy as np
from django.utils.translation import gettext as _

from apps.core.figures import NO_SCORE, format_number
from apps.library.definitions import Criterion
from apps.library.risk_models.base import Score, WordedModel
from apps.results.methods import METHOD_NAMES
from apps.results.schema import ActionResult, FailureModeResult
from apps.results.working.tables import Table, figure, figures
from apps.scoring.engine import Evaluation
from apps.scoring.inputs import MISSING, Ints
from apps.scoring.methods import BURDEN
from apps.scoring.methods.rpn import action_burdens
from apps.scoring.panel import Outcome, complete


@dataclass(frozen=True)
class Working:
    """Weights are public by name. So in an anonymous project a weight, a share or a score
    beside a rating would say whose it is, and only the reader's own working is shown.
    """

    evaluation: Evaluation
    names: Sequence[str]
    model: WordedModel
    anonymous: bool
    reader: int | None
    """The reader's place among the members."""

    @property
    def named(self) -> list[int]:
        members = range(len(self.names))
        return [member for member in members if not self.anonymous or member == self.reader]

    def ratings(self, title: str, ratings: Ints) -> Table:
        """`ratings` is (members, factors)."""
        rows = [[self.names[m], *self._levels(ratings[m])] for m in self.named]
        others = np.delete(ratings, self.named, axis=0)
        nameless = sorted(others[others.any(axis=1)].tolist())
        for number, rating in enumerate(nameless, start=1):
            rows.append([_("Rater %(number)d") % {"number": number}, *self._levels(rating)])
        counted = complete(ratings).all()
        note = "" if counted else _("A member counts only with all three ratings.")
        return Table(title, [_("Member"), *self._factor_names], rows, explanation=note)

    def risk(self, row: int) -> list[Table]:
        """How the ratings give the risk."""
        return [table] if (table := self.team_values(row)) else []

    def risk_after(self, action: int) -> list[Table]:
        ratings = self.evaluation.study.actions.ratings_after[:, action]
        return [self.ratings(_("Ratings after the action"), ratings)] if ratings.any() else []

    def order(self, row: FailureModeResult) -> str:
        """The deciding score's arithmetic on one line, as are the next two."""
        return self._arithmetic(row["team"], row["risk"]["score"])

    def order_with(self, row: FailureModeResult, action: ActionResult) -> str:
        """If this action's burden counted."""
        return ""

    def order_after(self, row: FailureModeResult, action: ActionResult) -> str:
        after = action.get("after")
        return self._arithmetic(after["team"], after["score"]) if after else ""

    def _arithmetic(self, team: Mapping[str, float | None], score: Score) -> str:
        values = [value for value in team.values() if value is not None]
        return "" if score is None else self.model.arithmetic(values, score)

    def team_values(self, row: int) -> Table | None:
        panel = self.evaluation.panel
        if self.anonymous or not panel.rated[row]:
            return None
        shares, values = panel.shares[:, row], panel.model.values_of(panel.ratings[:, row])
        return Table(
            _("Team values"),
            [_("Member"), _("Share"), *self._factor_names],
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

    def burden(self, action: int, criteria: Sequence[Criterion]) -> list[Table]:
        panel = self.evaluation.panel
        outcome, scores = action_burdens(panel), panel.actions.scores[:, action]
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
        return [
            *([products] if members else []),
            *self._mean(outcome, action, members, str(METHOD_NAMES[BURDEN])),
        ]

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

    @property
    def _factor_names(self) -> list[str]:
        return [factor.name for factor in self.model.factors]

    def _levels(self, positions: Iterable[int]) -> Iterator[str]:
        for factor, position in zip(self.model.factors, positions, strict=True):
            if position == MISSING:
                yield NO_SCORE
                continue
            level = factor.level(position)
            value = format_number(level.value)
            yield value if level.label == value else f"{level.label} ({value})"
