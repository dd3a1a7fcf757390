"""The warnings that only the hybrid model gives."""

from django.utils.translation import gettext_lazy, ngettext_lazy

CROSSING_REASONS = {
    "bounds": gettext_lazy(
        "Scores are measured against the range of each member's ratings, and that range changed. "
        "The failure modes themselves did not. Grey bounds from the scale prevent this."
    ),
    "member_weights": gettext_lazy("The team or its members' weights changed."),
    "factor_weights": gettext_lazy("The weights of occurrence, severity and detection changed."),
    "action_weights": gettext_lazy("The weights of the action criteria changed."),
}

SENTENCES = {
    "threshold_crossed": ngettext_lazy(
        "%(count)d failure mode crossed a threshold because of a change elsewhere: "
        "%(refs)s. %(reasons)s",
        "%(count)d failure modes crossed a threshold because of a change elsewhere: "
        "%(refs)s. %(reasons)s",
        "count",
    ),
    "no_rated_action": ngettext_lazy(
        "%(count)d failure mode has no rated action, so its RPN3 equals its RPN1: %(refs)s.",
        "%(count)d failure modes have no rated action, so their RPN3 equals their RPN1: %(refs)s.",
        "count",
    ),
    "borrowed_bounds": gettext_lazy(
        "There are no first ratings from %(members)s, so their ratings after an action are "
        "measured against the rest of the team's range."
    ),
    "equal_factor_weights": gettext_lazy(
        "Occurrence, severity and detection have equal weight for %(members)s, "
        "whose comparisons are missing or incomplete. The pooled weights of the other methods "
        "rest on those who compared, and are equal if nobody did."
    ),
}
