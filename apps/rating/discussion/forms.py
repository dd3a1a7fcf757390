from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core import limits


class CommentForm(forms.Form):
    text = forms.CharField(
        label=_("Your comment"),
        help_text=_("The whole team reads it, with your name."),
        max_length=limits.TEXT_LENGTH,
        widget=forms.Textarea(attrs={"rows": 3}),
    )
