import secrets
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.actions.models import LinkedIncident
from apps.core import limits
from apps.core.forms import RecordForm
from apps.incidents.models import Incident
from apps.incidents.services.reporting import photo_too_large
from apps.incidents.services.reviewing import CORRECTABLE
from apps.projects.models import Project

NEAR_MISS = "near_miss"


def _day(label: Any) -> forms.DateField:
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
    return forms.DateField(label=label, required=False, widget=widget)


def _time() -> forms.TimeInput:
    return forms.TimeInput({"type": "time"}, format="%H:%M")


def _text(label: Any, rows: int, **options: Any) -> forms.CharField:
    widget = forms.Textarea({"rows": rows})
    return forms.CharField(label=label, max_length=limits.TEXT_LENGTH, widget=widget, **options)


class IncidentForm(forms.Form):
    text = _text(
        _("What happened?"), 5, help_text=_("Also tell us if something only nearly happened.")
    )
    department = forms.CharField(
        label=_("Where?"),
        required=False,
        max_length=limits.NAME_LENGTH,
        widget=forms.TextInput({"list": "departments", "autocomplete": "off"}),
    )
    happened_on = _day(_("On which day?"))
    happened_at = forms.TimeField(label=_("At what time?"), required=False, widget=_time())
    photo = forms.FileField(label=_("A photo, if you have one"), required=False)
    reporter_name = forms.CharField(
        label=_("Your name, if you wish"),
        required=False,
        max_length=limits.NAME_LENGTH,
        help_text=_("Only this workplace's OHS specialists, and those who manage it here, see it."),
        widget=forms.TextInput({"autocomplete": "off"}),
    )
    key = forms.CharField(required=False, max_length=limits.KEY_LENGTH, widget=forms.HiddenInput)

    def __init__(self, data: Any = None, files: Any = None) -> None:
        initial = {"happened_on": timezone.localdate(), "key": secrets.token_hex(16)}
        super().__init__(data, files, initial=initial, label_suffix="")
        self.fields["photo"].widget.attrs |= {
            "accept": "image/*",
            "data-largest": str(limits.INCIDENT_PHOTO_BYTES),
            "data-too-large": photo_too_large(),
        }

    @property
    def report(self) -> dict[str, Any]:
        photo = self.cleaned_data["photo"]
        return self.cleaned_data | {"photo": photo and photo.read(limits.INCIDENT_PHOTO_BYTES + 1)}


class CorrectionForm(RecordForm):
    model = Incident
    names = CORRECTABLE

    def __init__(self, *args: Any, instance: Incident) -> None:
        super().__init__(*args, instance=instance)
        self.fields["happened_at"].widget = _time()


class IncidentLinkForm(forms.Form):
    failure_mode = forms.TypedChoiceField(
        label=_("Hazard"), coerce=int, empty_value=None, required=False
    )
    new_hazard = forms.CharField(
        label=_("Or name a new hazard"),
        required=False,
        max_length=limits.TEXT_LENGTH,
        help_text=_("It joins the worksheet unrated. An approved revision stays as it is."),
    )
    harm = forms.ChoiceField(
        label=_("Harm"), help_text=_("What came of it, on this project's levels of severity.")
    )
    cause = _text(_("Cause"), 2, required=False)
    text = _text(
        _("What the team reads"),
        4,
        required=False,
        help_text=_("Everyone in the project sees this. Take out people's names."),
    )

    def __init__(
        self, data: Any, project: Project, incident: Incident, link: LinkedIncident | None
    ) -> None:
        severity = project.worded_model.severity
        initial: dict[str, Any] = {"text": (link or incident).text, "cause": link and link.cause}
        if link and link.failure_mode.project_id == project.pk:
            harm = severity.rating_at(link.harm) if link.harm else NEAR_MISS
            initial |= {"failure_mode": link.failure_mode_id, "harm": harm}
        super().__init__(data, initial=initial)
        by_item: dict[str, list[tuple[int, str]]] = {incident.department: []}  # its own comes first
        for pk, ref, name, item in project.failure_modes.values_list("pk", "ref", "name", "item"):
            by_item.setdefault(item, []).append((pk, Truncator(f"{ref} · {name}").chars(120)))
        groups = [(item[:80] or "–", rows) for item, rows in by_item.items() if rows]
        fields: Any = self.fields
        fields["failure_mode"].choices = [("", gettext("None of those listed")), *groups]
        fields["harm"].choices = [
            ("", "–"),
            (NEAR_MISS, gettext("Near miss: no harm")),
            *(
                (each.rating, " · ".join(filter(None, (each.label, each.description))))
                for each in severity.levels
            ),
        ]

    @property
    def link(self) -> dict[str, Any]:
        values = dict(self.cleaned_data)
        values["failure_mode_id"] = values.pop("failure_mode")
        return values | {"harm": None if values["harm"] == NEAR_MISS else values["harm"]}


class DismissalForm(forms.Form):
    reason = _text(_("Reason"), 2, help_text=_("Such as a repeat of another report, or a prank."))


class PeriodForm(forms.Form):
    since = _day(_("First day"))
    until = _day(_("Last day"))
