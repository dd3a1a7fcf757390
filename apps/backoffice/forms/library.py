from typing import Any

from django import forms
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from apps.backoffice.forms.base import PanelForm
from apps.core import limits
from apps.core.text import fold
from apps.library.starter import in_readers_language


class KeyedForm(PanelForm):
    """The short code follows from the name unless one is typed."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if "key" in self.fields:
            self.fields["key"].required = False
            self.fields["key"].help_text = _(
                "Names it in study files and the API. Leave it empty to have one made."
            )

    def clean(self) -> None:
        values = self.cleaned_data
        if values.get("key") == "" and values.get("name"):
            values["key"] = slugify(fold(values["name"])).replace("-", "_")[: limits.KEY_LENGTH]
            if not values["key"]:
                self.add_error("key", forms.Field.default_error_messages["required"])


class CriterionForm(KeyedForm):
    """A built-in criterion shows its wording. While that is left alone, it stays translated."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        criterion = self.instance
        self.built_in: dict[str, str] = {}
        if criterion.key in criterion.BUILT_IN:
            worded = type(criterion)(key=criterion.key).worded
            answers = dict(zip(criterion.ANSWER_FIELDS, worded.answers, strict=True))
            self.built_in = {"name": worded.name, "question": worded.question} | answers
        for name, text in self.built_in.items():
            self.initial[name] = self.initial.get(name) or text

    def clean(self) -> None:
        super().clean()
        for names in (["name"], ["question"], self.instance.ANSWER_FIELDS):
            if all(self.cleaned_data.get(name) == self.built_in.get(name, "") for name in names):
                self.cleaned_data |= dict.fromkeys(names, "")


class StarterTextForm(PanelForm):
    """Shows starter texts in the reader's language, and keeps those that are not rewritten."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.stored = {name: text for name, text in self.initial.items() if isinstance(text, str)}
        for name, text in self.stored.items():
            self.initial[name] = in_readers_language(text)

    def clean(self) -> None:
        for name, text in self.stored.items():
            if self.cleaned_data.get(name) == self.initial[name]:
                self.cleaned_data[name] = text
