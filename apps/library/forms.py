from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from apps.library.knowledge import AskedQuestion


class PaperForm(forms.Form):
    def __init__(self, questions: Sequence[AskedQuestion], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for number, question in enumerate(questions, start=1):
            self.fields[f"question_{number}"] = forms.TypedChoiceField(
                label=f"{number}. {question.text}",
                choices=list(enumerate(question.answers)),
                coerce=int,
                widget=forms.RadioSelect,
                error_messages={"required": _("Choose an answer.")},
            )
