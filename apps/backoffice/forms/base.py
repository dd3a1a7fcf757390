from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django_stubs_ext import StrOrPromise

from apps.core.clashes import ClashForm
from apps.core.errors import Refusal


@dataclass(frozen=True)
class Section:
    title: StrOrPromise | None
    description: StrOrPromise | None
    rows: Sequence[Sequence[forms.BoundField]]


class PanelForm(ClashForm, forms.ModelForm[Any]):
    refusal: Refusal | None = None
    """Set when a service has refused this very input, to show why beside it."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for name, field in self.fields.items():
            value = self.initial.get(name)
            if isinstance(value, float) and value.is_integer():
                self.initial[name] = int(value)
            if isinstance(field, forms.DateField):
                field.widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
            elif isinstance(field.widget, forms.Textarea):
                field.widget.attrs["rows"] = 2

    def remembers(self, name: str) -> bool:
        was_sent = not self.is_bound or self.add_initial_prefix(name) in self.data
        return bool(self.instance.pk) and was_sent

    def extra_sections(self) -> list[Section]:
        """Those whose fields depend on the data, and so stand in no fieldset."""
        return []

    def full_clean(self) -> None:
        super().full_clean()
        if self.refusal:
            place = self.refusal.place
            self.add_error(place if place in self.fields else None, self.refusal.message)


class ChangesForm(PanelForm):
    @property
    def changes(self) -> dict[str, Any]:
        """Every value of a new record."""
        names = self.changed_data if self.instance.pk else self.fields
        return {name: self.cleaned_data[name] for name in names}
