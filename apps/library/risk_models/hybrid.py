"""The thesis's model in words."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core.figures import format_number, format_score
from apps.library.models.people import Comparer
from apps.library.risk_models.base import Score, WordedModel

# The settings that a sweep turns.
SWEPT_NAMES = {
    "O": _("Weight of occurrence"),
    "S": _("Weight of severity"),
    "D": _("Weight of detection"),
    "zeta": _("Distinguishing coefficient ζ"),
    "rpn2_share": _("Share of RPN2 in RPN3"),
}


class WordedHybrid(WordedModel):
    name = _("Weighted team ranking")
    score_name = _("RPN3")
    direction = _("Lower is more urgent.")
    summary = _(
        "RPN1 is the risk: a grey relational score of each member's ratings, with that member's "
        "fuzzy AHP weights, averaged by member weight. RPN2 is the burden of the lightest "
        "corrective action. RPN3 = %(risk)s × RPN1 + %(burden)s × RPN2."
    )
    suits = _(
        "For a team that wants a fine order of work. Each member says which factors matter most, "
        "and the burden of the fix counts too."
    )
    asks_for = ("rating_scale", "grey_bounds", "fixed_weights")
    figures = {"rpn1": _("RPN1")}

    @property
    def explanation(self) -> str:
        share = self.settings.rpn2_share
        return self.summary % {"risk": format_number(1 - share), "burden": format_number(share)}

    def format_score(self, score: Score) -> str:
        return format_score(score)

    @property
    def threshold(self) -> float:
        return self.settings.rpn3_threshold

    @property
    def score_legend(self) -> str:
        return gettext("For RPN1, RPN2 and RPN3, lower is more urgent.")

    def steps(self) -> list[tuple[str, str]]:
        settings = self.settings
        names = {
            "share": format_number(settings.rpn2_share),
            "rest": format_number(1 - settings.rpn2_share),
            "threshold": format_number(settings.rpn3_threshold),
        }
        risk = gettext(
            "The risk. A rating's distance from harmless, Δ = value − 1, becomes γ = (Δmin + "
            "ζ·Δmax) / (Δ + ζ·Δmax). A member's score is the sum of their three γ, each times "
            "their weight for that factor. RPN1 is the mean of these scores by member weight. "
            "Lower is more urgent."
        )
        burden = gettext(
            "The burden of a corrective action. Each member scores it from 0 to 1 on each action "
            "criterion, and the scores are weighted in the same way. Lower is sooner."
        )
        order = gettext(
            "The order of work: %(rest)s × RPN1 + %(share)s × RPN2, or RPN1 alone where no action "
            "is rated. Of several actions, the lowest counts. At or below %(threshold)s the "
            "priority is “Act now”; the rest is planned within a reasonable time."
        )
        after = gettext(
            "Once an action is done, the members rate again. The new scores use the Δmin and Δmax "
            "of the first ratings, so that before and after compare."
        )
        return [
            (gettext("RPN1"), risk),
            (gettext("RPN2"), burden),
            (gettext("RPN3"), order % names),
            (gettext("After the action"), after),
        ]

    def chosen_settings(self) -> list[tuple[str, str | float]]:
        chosen = self.settings
        bounds = {
            "published": gettext(
                "As published: Δmin is 1, and Δmax the member's largest Δ, at least 1"
            ),
            "observed": gettext("From the ratings given: the member's smallest and largest Δ"),
            "scale": gettext("From the scale: Δmin is 0, and Δmax the top value less 1"),
        }
        return [
            (gettext("Rating scale"), self.scale.name),
            (
                gettext("Comparison scale"),
                str(Comparer.ComparisonScale(chosen.comparison_scale).label),
            ),
            (gettext("Grey bounds"), bounds[chosen.grey_bounds]),
            (gettext("Distinguishing coefficient ζ"), chosen.zeta),
            (gettext("Share of RPN2 in RPN3"), chosen.rpn2_share),
            (gettext("RPN1 threshold"), chosen.rpn1_threshold),
            (gettext("RPN3 threshold"), chosen.rpn3_threshold),
            (
                gettext("Factor weights"),
                gettext("Fixed") if chosen.factor_weights else gettext("Each member's own"),
            ),
        ]
