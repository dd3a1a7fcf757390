from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, TypeVar

from django import forms
from django.db import models
from django.forms.models import ModelChoiceIterator
from django.utils.formats import sanitize_separators
from django.utils.translation import get_language
from django_stubs_ext import StrOrPromise

from apps.core.clashes import ClashForm
from apps.core.text import sort_key

Value = TypeVar("Value")


class NumberField(forms.FloatField):
    """Also reads the decimal comma of the reader's language.

    Django's `localize=True` would write that comma too, which <input type="number"> rejects.
    """

    def to_python(self, value: Any) -> float | None:  # type: ignore[override]
        return super().to_python(sanitize_separators(value))


def by_label(choices: Iterable[tuple[Value, str]]) -> list[tuple[Value, str]]:
    """In the order of the reader's alphabet, which a database does not know."""
    language = get_language()
    return sorted(choices, key=lambda choice: sort_key(choice[1], language))


class _AlphabeticalChoices(ModelChoiceIterator):
    def __iter__(self) -> Iterator[Any]:
        if self.field.empty_label is not None:
            yield "", self.field.empty_label
        yield from by_label(map(self.choice, self.queryset))


class AlphabeticalChoiceField(forms.ModelChoiceField):
    iterator = _AlphabeticalChoices


class RecordForm(ClashForm, forms.Form):
    """A model's fields, without ModelForm's validating and saving, which services do.

    `changes` holds only what this person altered.
    """

    model: ClassVar[type[models.Model]]
    names: ClassVar[Sequence[str]]
    help_texts: ClassVar[Mapping[str, StrOrPromise]] = {}

    def __init__(self, *args: Any, instance: models.Model | None = None, **options: Any) -> None:
        if instance:
            options["initial"] = forms.model_to_dict(instance, self.names)
        super().__init__(*args, **options)
        self.is_new = instance is None
        self.fields = forms.fields_for_model(self.model, self.names) | self.fields
        for name in self.names:
            field = self.fields[name]
            field.help_text = self.help_texts.get(name, field.help_text)
            if isinstance(field, forms.DateField):
                field.widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
            elif isinstance(field.widget, forms.Textarea):
                field.widget.attrs["rows"] = 3

    def remembers(self, name: str) -> bool:
        return not self.is_new and name in self.names

    @property
    def changes(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in self.changed_data if name in self.names}
