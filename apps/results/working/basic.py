"""A score's working under any risk model: the ratings, the team's values and the burden."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from math import isnan

import numpy as np
from django.utils.translation import gettext as _

from apps.core.figures import NO_SCORE, format_number
from apps.library.definitions import Criterion
from apps.library.risk_models.base import Score, WordedModel
from apps.results.columns import nullable
from apps.results.methods import METHOD_NAMES
from apps.results.schema import ActionResult, FailureModeResult
from apps.results.working.tables import Table, figure, figures
from apps.scoring.engine import Evaluation
from apps.scoring.inputs import MISSING, Floats, Ints, by_sibling
from apps.scoring.methods import BURDEN
from apps.scoring.methods.rpn import action_burdens
from apps.scoring.panel import Outcome, complete, shares_of
from apps.scoring.risk_models.base import NO_BAND, Assessment
from apps.scoring.standing import NONE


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
        note = "" if counted else _("A member counts only with a rating on every factor.")
        return Table(title, [_("Member"), *self._factor_names], rows, explanation=note)

    def agreed(self, row: int) -> list[Table]:
        today = self.evaluation.study.history.agreed_today
        return [
            Table(
                _("Agreed rating"),
                [_("Source"), *self._factor_names],
                [[_("The team"), *self._levels(each.levels)]],
                explanation=_(
                    "It stands in for every member's own rating in the steps below. Their own "
                    "ratings can still raise the flag."
                ),
            )
            for each in today
            if each.row == row
        ]

    def agreed_severity(self, row: int) -> list[Table]:
        """For a cause that has no agreed rating, where another cause of its failure mode has."""
        study = self.evaluation.study
        reaching = by_sibling(study.history.agreed_today).get(row)
        if not reaching or self.agreed(row):
            return []
        table = self.ratings(_("With the agreed severity"), study.counted_ratings[:, row])
        explanation = _(
            "A failure mode has one severity, and the team agreed on it at no. %(refs)s. It "
            "stands in for the members' own in the steps below, unless a member gave a graver "
            "one here than there."
        )
        refs = ", ".join(study.refs[each.row] for each in reaching)
        tables = [replace(table, explanation=explanation % {"refs": refs})]
        standings = self.evaluation.standings
        today, action = standings.today.ratings[:, row], standings.action[row]
        after = standings.after.ratings[:, action] if action != NONE else today
        if after.any() and not np.array_equal(today, after):
            title = _("Today: the ratings after the action, with the agreed severity")
            tables.append(self.ratings(title, today))
        return tables

    def risk(self, row: int) -> list[Table]:
        """How the ratings give the risk."""
        panel = self.evaluation.panel
        pooling = [] if self.agreed(row) else self.pooling(panel.ratings[:, row])
        return [*pooling, *self._decision(panel.team_values[row], self.evaluation.risk, row)]

    def ratings_after(self, action: int) -> list[Table]:
        ratings = self.evaluation.study.actions.ratings_after[:, action]
        return [self.ratings(_("Ratings after the action"), ratings)] if ratings.any() else []

    def risk_after(self, action: int) -> list[Table]:
        after = self.evaluation.standings.after
        decision = self._decision(after.team_values[action], after.assessment, action)
        return [*self.pooling(after.ratings[:, action]), *decision]

    def pooling(self, ratings: Ints) -> list[Table]:
        """From the members' ratings, (members, factors), to the team's values."""
        counts = complete(ratings)
        shares = shares_of(self.evaluation.panel.member_weights, counts[:, None])[:, 0]
        if self.anonymous or not shares.any():
            return []
        values = self.model.rules.values_of(ratings[counts])
        names = list(compress(self.names, counts))
        return self._pooled(names, shares[counts], values)

    def _pooled(self, names: Sequence[str], shares: Floats, values: Floats) -> list[Table]:
        explanation = _(
            "A team value is the sum of share × value. A team triangle is the same sum for "
            "each corner of the levels' triangles."
        )
        table = self._shares(names, shares, values)
        footer = [_("Team value"), "", *figures(shares @ values)]
        return [replace(table, footer=footer, explanation=explanation)]

    def _shares(self, names: Sequence[str], shares: Floats, values: Floats) -> Table:
        rows = [
            [name, figure(share), *map(format_number, own)]
            for name, share, own in zip(names, shares, values, strict=True)
        ]
        return Table(_("Team values"), [_("Member"), _("Share"), *self._factor_names], rows)

    def _decision(self, values: Floats, found: Assessment, column: int) -> list[Table]:
        if found.bands[column] == NO_BAND:
            return []
        [score] = nullable(found.scores[[column]], self.model.rules.letters)
        band = list(self.model.bands.values())[found.bands[column]]
        sums = [f"{self.model.arithmetic(values.tolist(), score)} → {band.name}"]
        return [replace(self.bands(values), sums=sums)]

    def bands(self, values: Floats) -> Table:
        """The rule that turns these team values into a band."""
        return self._cuts([self.model.threshold or 0], is_cut_included=True)

    def _cuts(self, cuts: Sequence[float], *, is_cut_included: bool) -> Table:
        above, below = ("≥", "<") if is_cut_included else (">", "≤")
        limits = [f"{above} {format_number(cut)}" for cut in cuts]
        limits.append(f"{below} {format_number(cuts[-1])}")
        names = (band.name for band in self.model.bands.values())
        if is_cut_included:
            rule = _("The first band that fits counts. A score on a boundary takes the higher one.")
        else:
            rule = _("The first band that fits counts. A score on a boundary takes the lower one.")
        rows = list(zip(names, limits, strict=False))
        return Table(_("Bands"), [_("Band"), self.model.score_name], rows, explanation=rule)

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
        """As the other methods take them."""
        if self.agreed(row):
            return self.agreed(row)[0]
        return next(iter(self.pooling(self.evaluation.panel.ratings[:, row])), None)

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
