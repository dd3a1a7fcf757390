"""Action priority: the part of its table in which the team's values are looked up."""

from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from apps.core.figures import format_number
from apps.library.risk_models.base import WordedModel
from apps.library.risk_models.quality import look_up_in_words
from apps.results.schema import FailureModeResult
from apps.results.working.basic import Working
from apps.results.working.tables import Table
from apps.scoring.inputs import Floats
from apps.scoring.methods.action_priority import Span, on_ten_points, rounded_half_up, table_for


class ActionPriorityWorking(Working):
    def bands(self, values: Floats) -> Table:
        return _table(self.model, values)


def second_opinion(row: FailureModeResult, model: WordedModel) -> list[Table]:
    """Why an overlooked failure mode's action priority is high."""
    if not row["overlooked"]:
        return []
    values = np.array([row["today"]["team"][factor.key] for factor in model.factors])
    sums = [f"{look_up_in_words(model, values.tolist())} → H"]
    return [replace(_table(model, values), sums=sums)]


def _table(model: WordedModel, values: Floats) -> Table:
    scale, (occurrence, severity, detection) = model.settings.rating_scale, model.factors
    rounded = rounded_half_up(on_ten_points(values, scale))
    part, columns, lines = table_for(int(rounded[model.rules.severity]))
    explanation = _(
        "The team values are rounded half up and looked up in the action priority table."
    )
    lowest, top = scale.levels[0].value, scale.top_value
    if (lowest, top) != (1, 10):
        formula = f"1 + (x − {format_number(lowest)}) × 9 / {format_number(top - lowest)}"
        stretch = _("First each value x is put on ten points: %(formula)s.") % {"formula": formula}
        explanation = f"{explanation} {stretch}"
    return Table(
        f"{_('Action priority')}: {severity.name} {_span(part)}",
        [occurrence.name, *(f"{detection.letter} {_span(each)}" for each in columns)],
        [[_span(line), *letters] for line, letters in lines.items()],
        explanation=explanation,
    )


def _span(span: Span) -> str:
    return "–".join(map(str, dict.fromkeys(span)))
