"""The two models that quality work mostly uses, in words. The wording is model-written."""

from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.core.figures import format_number, format_score
from apps.library.risk_models.base import BandWording, Score, WordedBand, WordedModel
from apps.scoring.methods.action_priority import Span, on_ten_points, rounded_half_up, table_for


class WordedClassic(WordedModel):
    name = _("Classic RPN")
    score_name = _("RPN")
    asks_for = ("rating_scale", "classic_threshold")
    suits = _("For a team that already multiplies three ratings, and acts from a set number.")
    summary = _(
        "The team's value on each factor is the mean of the members' values, by member weight. "
        "RPN is the product of the three. From %(threshold)s it is “Act now”."
    )

    @property
    def explanation(self) -> str:
        return self.summary % {"threshold": format_number(self.rules.threshold)}  # type: ignore[attr-defined]

    def format_score(self, score: Score) -> str:
        if isinstance(score, float) and abs(score - round(score)) < 1e-9:
            return format_number(score)
        return format_score(score, 2)


class WordedActionPriority(WordedModel):
    name = score_name = _("Action priority")
    direction = _("H is the most urgent, then M, then L.")
    suits = _(
        "For process and design work, as in the car industry. A table that puts severity first "
        "gives high, medium or low."
    )
    summary = _(
        "The team's value on each factor is the mean of the members' values, by member weight. "
        "The three are put on a scale from 1 to 10, rounded half up and looked up in the action "
        "priority table."
    )
    band_wordings = {
        "high": BandWording(
            pgettext_lazy("band", "High"),
            "red",
            _("Act to prevent or to detect it, or record why the controls are enough."),
        ),
        "medium": BandWording(
            pgettext_lazy("band", "Medium"), "yellow", _("An action is advisable.")
        ),
        "low": BandWording(pgettext_lazy("band", "Low"), "green", _("An action is optional.")),
    }

    def scores_in(self, band: WordedBand) -> str:
        return self.rules.letters[::-1][list(self.bands).index(band.key)]

    def lookup_table(self) -> list[list[str]]:
        names = {factor.key: factor.name for factor in self.factors}
        parts = {part[0]: part for part in map(table_for, range(10, 0, -1))}.values()

        def written(span: Span) -> str:
            return "–".join(map(str, dict.fromkeys(span)))

        detections = (f"{names['D']} {written(span)}" for span in table_for(1)[1])
        return [
            [names["S"], names["O"], *detections],
            *(
                [written(severity), written(occurrence), *letters]
                for severity, _detections, lines in parts
                for occurrence, letters in lines.items()
            ),
        ]

    def arithmetic(self, values: Sequence[float], score: Score) -> str:
        return f"{look_up_in_words(self, values)} → {score}"


def look_up_in_words(model: WordedModel, values: Sequence[float]) -> str:
    """The team's values as the action priority table takes them."""
    stretched = on_ten_points(np.array(values), model.settings.rating_scale)
    steps = zip(model.factors, stretched, rounded_half_up(stretched), strict=True)
    return "; ".join(f"{f.letter} {format_number(exact)} ≈ {whole:g}" for f, exact, whole in steps)
