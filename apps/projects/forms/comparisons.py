from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core.clashes import ClashForm, basis_of
from apps.library.builtin import COMPARISON_TERMS
from apps.projects.models import Project
from apps.projects.selectors.comparisons import Item, shortlist_of
from apps.scoring.inputs import Comparison as Answer
from apps.scoring.scales import COMPARISON_SCALES


class PairForm(forms.Form):
    """The pair travels with the answer, in case the list changed while the page was open."""

    first = forms.CharField(widget=forms.HiddenInput, strip=False)
    second = forms.CharField(widget=forms.HiddenInput, strip=False)
    winner = forms.ChoiceField(
        choices=[(name, name) for name in ("first", "second", "same")],
        error_messages={"required": _("Choose one, or “Both the same”.")},
    )
    term = forms.ChoiceField(label=_("By how much?"), widget=forms.RadioSelect, required=False)

    def __init__(
        self, data: Any, pair: tuple[Item, Item], scale: str, given: Answer | None
    ) -> None:
        self.same_term, *stronger = COMPARISON_SCALES[scale]
        initial = {"first": pair[0].key, "second": pair[1].key}
        if given and given[2] == self.same_term:
            initial["winner"] = "same"
        elif given:
            initial |= {
                "winner": "first" if given[0] == pair[0].key else "second",
                "term": given[2],
            }
        super().__init__(data, initial=initial)
        self.answer_basis = basis_of(given)
        self.fields["term"].choices = [(t, COMPARISON_TERMS[t]) for t in stronger]  # type: ignore[attr-defined]

    def clean(self) -> None:
        if self.cleaned_data.get("winner") in ("first", "second") and not self.data.get("term"):
            self.add_error("term", _("Say how much more it matters."))

    @property
    def answer(self) -> Answer:
        values = self.cleaned_data
        if values["winner"] == "second":
            return values["second"], values["first"], values["term"]
        term = self.same_term if values["winner"] == "same" else values["term"]
        return values["first"], values["second"], term


class ShortlistForm(ClashForm, forms.Form):
    failure_modes = forms.TypedMultipleChoiceField(
        coerce=int,
        required=False,
        error_messages={"invalid_choice": _("Choose failure modes of this project.")},
    )

    def __init__(self, data: Any, project: Project) -> None:
        super().__init__(data, initial={"failure_modes": [row.pk for row in shortlist_of(project)]})
        field: Any = self.fields["failure_modes"]
        field.choices = [
            (row.pk, str(row)) for row in project.failure_modes.only("project", "ref", "name")
        ]
