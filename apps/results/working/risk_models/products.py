"""Fine-Kinney and the risk matrix: a weighted median for each factor, and cuts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from apps.core.figures import format_number
from apps.results.working.basic import Working
from apps.results.working.tables import Table, figure
from apps.scoring.inputs import Floats
from apps.scoring.ranking import TOLERANCE
from apps.scoring.risk_models.products import ProductModel


class ProductWorking(Working):
    def _pooled(self, names: Sequence[str], shares: Floats, values: Floats) -> list[Table]:
        rows, team = [], []
        for factor, given in zip(self.model.factors, values.T, strict=True):
            reached = {level: shares[given >= level].sum() for level in sorted(set(given))[::-1]}
            median = next(level for level, share in reached.items() if share >= 0.5 - TOLERANCE)
            team.append(format_number(median))
            rows += [
                [
                    f"{factor.name} {format_number(level)}",
                    figure(shares[given == level].sum()),
                    figure(share),
                    team[-1] if level == median else "",
                ]
                for level, share in reached.items()
            ]
        sharing = _(
            "A share is the member's weight divided by the total weight of those who "
            "answered in full."
        )
        counting = _(
            "Add up the shares from the worst level down. The team's level is the first at which "
            "they reach 0.5."
        )
        headers = [_("Level"), _("Share"), _("This or worse"), _("Team's level")]
        footer = [_("Team's level"), "", *team]
        return [
            replace(self._shares(names, shares, values), footer=footer, explanation=sharing),
            Table(_("Weighted median"), headers, rows, explanation=counting),
        ]

    def bands(self, values: Floats) -> Table:
        rules = self.model.rules
        assert isinstance(rules, ProductModel)
        cuts = np.array([band.lowest for band in rules.bands[:-1]])
        return self._cuts(cuts.tolist(), is_cut_included=bool(rules.reaches(cuts, cuts).all()))
