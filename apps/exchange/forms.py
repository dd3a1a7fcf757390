from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.projects.anonymity import RATINGS_STAY
from apps.projects.models import Project


class CopyForm(forms.Form):
    name = forms.CharField(label=_("Name of the copy"), max_length=limits.NAME_LENGTH)
    with_ratings = forms.BooleanField(
        label=_("Keep the ratings and the follow-up"),
        help_text=_(
            "Tick this to try other settings on the same answers. Leave it empty for a new "
            "assessment, which the team rates afresh."
        ),
        required=False,
    )

    def __init__(self, project: Project, data: Any = None) -> None:
        name = gettext("Copy of %(name)s") % {"name": project.name}
        super().__init__(data, initial={"name": name[: limits.NAME_LENGTH]})
        if project.is_blind or project.anonymous:
            field = self.fields["with_ratings"]
            field.widget.attrs["disabled"] = True
            later = _("Ratings can be copied once they are revealed.")
            field.help_text = RATINGS_STAY if project.anonymous else later
