"""The thesis's model in words."""

from django.utils.translation import gettext_lazy as _

from apps.core.figures import format_number, format_score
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
    figures = {"rpn1": _("RPN1")}

    @property
    def explanation(self) -> str:
        share = self.settings.rpn2_share
        return self.summary % {"risk": format_number(1 - share), "burden": format_number(share)}

    def format_score(self, score: Score) -> str:
        return format_score(score)
