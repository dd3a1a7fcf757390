"""The part of a failure mode's discussion page on which the facilitator settles its rating."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.core.errors import Conflict
from apps.core.web import refusals_on, whole_number
from apps.library.risk_models.base import WordedFactor
from apps.projects.access import Access, Right
from apps.projects.models import AgreedRating, FailureMode, Project
from apps.rating.basis import basis_of, require_same_scale, scale_mark
from apps.rating.services import agreeing
from apps.rating.severity import agreed_beside, factor_of, unsettled_siblings

BUTTONS = ("settle", "withdraw")


class SettleForm(forms.Form):
    note = forms.CharField(
        label=_("Reason (optional)"),
        help_text=_("What did the team learn or decide? Everyone reads it."),
        required=False,
        max_length=limits.TEXT_LENGTH,
        widget=forms.Textarea(attrs={"rows": 2}),
    )

    def __init__(
        self,
        sent: QueryDict | None,
        project: Project,
        subject: FailureMode,
        standing: AgreedRating | None,
    ) -> None:
        model = project.worded_model
        initial = standing.levels_on(model) | {"note": standing.note} if standing else {}
        self.shared = ""
        if not standing and (beside := agreed_beside(subject)):
            factor = factor_of(model)
            initial = {factor.key: factor.rating_at(beside.severity)}
            said = {"level": factor.levels[(beside.severity or 1) - 1].label}
            self.shared = gettext(
                "The team agreed on this failure mode's severity at no. %(ref)s: %(level)s. It "
                "counts for every cause."
            ) % (said | {"ref": beside.failure_mode.ref})
        initial = {name: "" if value is None else str(value) for name, value in initial.items()}
        self.other_scale = _other_scale(project, sent) if sent else None
        if sent and self.other_scale:  # drawn again, its numbers would mean something else
            super().__init__({"note": sent.get("note", "")})
        else:
            super().__init__(initial if sent and "withdraw" in sent else sent, initial=initial)
        self.fields = {each.key: _level_field(each) for each in model.factors} | self.fields
        self.basis = basis_of(scale_mark(project), subject)
        self.replaces = standing.pk if standing else agreeing.NOTHING_AGREED

    def clean(self) -> None:
        if self.other_scale:
            self.add_error(None, self.other_scale.message)


def _other_scale(project: Project, sent: QueryDict) -> Conflict | None:
    try:
        require_same_scale(project, sent.get("basis"))
    except Conflict as refusal:
        return refusal
    return None


def _level_field(factor: WordedFactor) -> forms.ChoiceField:
    levels = [
        (str(level.rating), " · ".join(filter(None, (level.label, level.description))))
        for level in factor.levels
    ]
    return forms.ChoiceField(
        label=factor.name, help_text=factor.question, choices=[("", "–"), *levels]
    )


def settle(request: HttpRequest, access: Access, subject: FailureMode, form: SettleForm) -> bool:
    """Do what the pressed button asks. If that is refused, the form says why."""
    access.require(Right.FACILITATE)
    row = (request.user, access.project.pk, subject.pk)
    replaces = whole_number(request.POST.get("replaces"))
    form.full_clean()
    with refusals_on(form):
        if "withdraw" in request.POST:
            agreeing.withdraw_agreement(*row, replaces=replaces)
            messages.success(request, gettext("The agreed rating is withdrawn."))
            return True
        if form.is_valid():
            levels: dict[str, Any] = dict(form.cleaned_data)
            note, basis = levels.pop("note"), request.POST.get("basis")
            agreeing.agree(*row, levels, note, replaces=replaces, basis=basis)
            messages.success(request, gettext("The agreed rating is saved."))
            if refs := unsettled_siblings(subject):
                message = gettext(
                    "The other causes of this failure mode take its severity too: no. %(refs)s."
                )
                messages.info(request, message % {"refs": ", ".join(refs)})
            return True
    return False
