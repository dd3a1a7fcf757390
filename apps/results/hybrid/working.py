"""RPN1 and RPN3, member by member."""

from collections.abc import Iterator
from math import isnan

import numpy as np
from django.utils.translation import gettext as _

from apps.core.figures import format_number
from apps.results.schema import ActionResult, FailureModeResult
from apps.results.working.basic import Working
from apps.results.working.tables import Table, figure, figures
from apps.scoring.inputs import Ints
from apps.scoring.panel import Outcome, complete
from apps.scoring.ranking import TOLERANCE


class HybridWorking(Working):
    def risk(self, row: int) -> list[Table]:
        outcome = self.evaluation.outcomes["rpn1"]
        return list(self._risk(outcome, row, self.evaluation.panel.ratings, _("RPN1")))

    def risk_after(self, action: int) -> list[Table]:
        ratings = self.evaluation.study.actions.ratings_after
        outcome = self.evaluation.standings.after.assessment.figures["rpn1"]
        return list(self._risk(outcome, action, ratings, _("RPN1 after")))

    def order(self, row: FailureModeResult) -> str:
        return self._blend(_("RPN3"), *(row["scores"][key] for key in ("rpn1", "rpn2", "rpn3")))

    def order_with(self, row: FailureModeResult, action: ActionResult) -> str:
        return self._blend(_("RPN3"), row["scores"]["rpn1"], action["rpn2"], action["rpn3"])

    def order_after(self, row: FailureModeResult, action: ActionResult) -> str:
        risk, total = action["rpn1_after"], action["rpn3_after"]
        return self._blend(_("RPN3 after"), risk, row["scores"]["rpn2"], total)

    def _blend(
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
        letters = [factor.letter for factor in self.model.factors]
        delta, gamma = tables["delta"][:, column], tables["gamma"][:, column]
        own, beta = tables["member_scores"][:, column], panel.factor_weights
        lowest, highest = (
            np.broadcast_to(tables[key], tables["shares"].shape)[:, column]
            for key in ("delta_min", "delta_max")
        )
        yield Table(
            _("Distance from harmless, Δ"),
            [_("Member"), *(f"Δ {letter}" for letter in letters), "Δmin", "Δmax"],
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
                *(f"{symbol} {letter}" for symbol in "γβ" for letter in letters),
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

    def _gamma_sum(
        self, member: int, delta: float, gamma: float, lowest: float, highest: float
    ) -> str:
        panel, label = (
            self.evaluation.panel,
            f"{self.names[member]}: γ {self.model.factors[0].letter}",
        )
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
