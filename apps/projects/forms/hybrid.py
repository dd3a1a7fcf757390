"""The settings of the hybrid risk model, as a part of a project's forms."""

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core.forms import NumberField
from apps.projects.forms.fields import project_field
from apps.projects.models import Project

GREY_BOUNDS = {
    Project.GreyBounds.PUBLISHED: _(
        "As published: measured against each member's worst rating. Adding one very bad "
        "failure mode can move others out of “act now”."
    ),
    Project.GreyBounds.OBSERVED: _(
        "From the ratings given: measured between each member's best and worst rating, as in "
        "textbooks."
    ),
    Project.GreyBounds.SCALE: _(
        "From the scale: a score depends on no other failure mode, so projects and years compare. "
        "Scores come out lower; start with thresholds near 0.53."
    ),
}


class HybridSettings(forms.Form):
    grey_bounds = forms.ChoiceField(
        label=_("Grey bounds"),
        choices=list(GREY_BOUNDS.items()),
        initial=Project.GreyBounds.PUBLISHED,
        widget=forms.RadioSelect,
        help_text=_("What a rating is measured against. This setting matters most."),
    )
    rpn1_threshold = project_field(
        "rpn1_threshold",
        form_class=NumberField,
        help_text=_("A risk at or below this is “act now”. Higher catches more."),
    )
    rpn3_threshold = project_field(
        "rpn3_threshold",
        form_class=NumberField,
        help_text=_("The same line for RPN3, which gives the order of work."),
    )
    rpn2_share = project_field(
        "rpn2_share",
        form_class=NumberField,
        help_text=_(
            "How far a cheap or compulsory action moves a failure mode up. At 0, only risk counts."
        ),
    )
    zeta = project_field(
        "zeta",
        form_class=NumberField,
        help_text=_("Lower spreads the scores further apart. It can also change their order."),
    )

    NUMBERS = ("rpn1_threshold", "rpn3_threshold", "rpn2_share", "zeta")
