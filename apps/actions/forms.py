"""These forms only collect input. Every rule is in the services."""

from datetime import timedelta
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from apps.actions.models import Acceptance, Action
from apps.core import limits
from apps.core.forms import RecordForm
from apps.library.risk_models.base import WordedBand
from apps.projects.models import Project


class PlanForm(RecordForm):
    model = Action
    names = (
        "text",
        "control",
        "kind",
        "owner",
        "owner_name",
        "start_on",
        "due_on",
        "precaution",
        "check_every_days",
        "check_every_months",
    )
    together = ("owner", "owner_name")
    help_texts = {
        "control": _("Those nearer the top of the list protect people best."),
        "precaution": _("What keeps people safe until the action is done."),
        "check_every_days": _("For a measure that must be checked again and again, such as 30."),
        "check_every_months": _("Or by the calendar: 1 is monthly, 12 is yearly."),
    }

    def __init__(self, project: Project, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        owner: Any = self.fields["owner"]
        owner.queryset = project.members.all()
        owner.empty_label = _("Nobody from the team")
        control: Any = self.fields["control"]
        control.choices = [("", _("Not decided yet")), *Action.Control.choices]
        if project.is_structured or self.initial.get("kind"):
            kind: Any = self.fields["kind"]
            kind.choices = [("", _("Not decided yet")), *Action.Kind.choices]
        else:
            del self.fields["kind"]
        self.fields["text"].label = _("What will be done?")

    def propose_due_date(self, band: WordedBand) -> None:
        if band.days is not None:
            self.initial["due_on"] = timezone.localdate() + timedelta(days=band.days)
            hint = _("Proposed by the band “%(band)s”. You can change it.")
            self["due_on"].help_text = hint % {"band": band.name}


class ProgressForm(RecordForm):
    """One form for notes, photo and check, so that sending one does not throw the others away."""

    model = Action
    names = ("notes", "precaution", "done_on", "next_check_on")
    logs = ("notes",)

    note = forms.CharField(
        label=_("What did you find?"), required=False, max_length=limits.NAME_LENGTH
    )
    photo = forms.FileField(
        label=_("Add a photo"), required=False, widget=forms.FileInput({"accept": "image/*"})
    )
    document = forms.FileField(
        label=_("Add a PDF"),
        help_text=format_lazy(
            _("Such as an inspection report, of at most {size} MB."),
            size=limits.PDF_BYTES // limits.MEGABYTE,
        ),
        required=False,
        widget=forms.FileInput({"accept": "application/pdf,.pdf"}),
    )
    caption = forms.CharField(label=_("Caption"), required=False, max_length=limits.NAME_LENGTH)

    def __init__(self, *args: Any, instance: Action, **options: Any) -> None:
        super().__init__(*args, instance=instance, **options)
        if not instance.is_finished:
            del self.fields["done_on"]

    def clean(self) -> None:
        if self.cleaned_data.get("caption") and not self.files.get("photo"):
            self.add_error("caption", _("Choose the photo that this caption belongs to."))


class AcceptanceForm(RecordForm):
    model = Acceptance
    names = ("accepted_by", "reason", "until")
    help_texts = {
        "accepted_by": _("The person who answers for this decision."),
        "reason": _("Why the risk can be lived with, and what protects people meanwhile."),
        "until": _("After this day the acceptance counts for nothing."),
    }


class DropForm(forms.Form):
    drop_reason = forms.CharField(
        label=_("Why it was dropped"),
        help_text=_(
            "A dropped action stays on the record with its reason. Delete only one that was "
            "entered by mistake."
        ),
        max_length=limits.TEXT_LENGTH,
        widget=forms.Textarea({"rows": 2}),
        error_messages={"required": _("Say why the action was dropped.")},
    )
