from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.core.errors import Invalid
from apps.library.builtin import SCALE_NAMES
from apps.worksheets.grid.decoding import ENCODINGS
from apps.worksheets.reading.choices import (
    Choices,
    format_rows,
    parse_choices,
    parse_header_rows,
    parse_rows,
)
from apps.worksheets.reading.columns import ROLES
from apps.worksheets.reading.reader import Reading
from apps.worksheets.reading.vocabulary import FACTORS


class UploadForm(forms.Form):
    file = forms.FileField(required=False)
    cells = forms.CharField(
        label=_("Or paste cells"),
        help_text=_("Copy the table in your spreadsheet, with its header row, and paste it here."),
        widget=forms.Textarea({"rows": 5, "wrap": "off", "spellcheck": "false"}),
        required=False,
        strip=False,
    )

    def clean(self) -> None:
        given = self.cleaned_data
        if not self.errors and not given["file"] and not given["cells"].strip():
            self.add_error(None, _("Choose a file, or paste some cells."))

    def content_and_name(self) -> tuple[bytes, str]:
        if file := self.cleaned_data["file"]:
            return file.read(limits.UPLOAD_BYTES + 1), file.name
        return self.cleaned_data["cells"].encode(), ""


class ChoicesForm(forms.Form):
    """An empty field leaves the guess in place. Each column posts `role-A` and `member-A`."""

    sheet = forms.CharField(label=_("Sheet"), widget=forms.Select, strip=False)
    encoding = forms.ChoiceField(label=_("Encoding"), choices=[("", ""), *ENCODINGS.items()])
    header_rows = forms.CharField(label=_("Header rows"), help_text=_("Such as 4, or 4-5."))
    scale = forms.ChoiceField(label=_("Rating scale"), choices=[("", ""), *SCALE_NAMES.items()])
    dates = forms.ChoiceField(
        label=_("03/04/2027 means"),
        choices=[
            ("", _("What the other dates suggest")),
            ("day_first", _("3 April")),
            ("month_first", _("4 March")),
        ],
    )
    skip_rows = forms.CharField(label=_("Leave out rows"), help_text=_("Such as 7, 9-12."))
    keep_rows = forms.CharField(
        label=_("Read rows that were skipped"), help_text=_("Such as 7, 9-12.")
    )
    reversed_factors = forms.MultipleChoiceField(
        label=_("In this worksheet, 1 is the worst for"),
        choices=[(factor, ROLES[factor]) for factor in FACTORS],
        widget=forms.CheckboxSelectMultiple,
    )
    unrated = forms.BooleanField(label=_("Leave the ratings out: the team will rate here"))

    def __init__(self, data: QueryDict | None, current: Choices) -> None:
        initial = current.model_dump() | {
            "header_rows": "-".join(map(str, dict.fromkeys(current.header_rows or ()))),
            "skip_rows": format_rows(current.skip_rows),
            "keep_rows": format_rows(current.keep_rows),
        }
        super().__init__(data, initial=initial)
        self.current = current
        for field in self.fields.values():
            field.required = False

    def show_guesses(self, reading: Reading) -> None:
        """Name what was read in each field's empty choice."""
        fields: dict[str, Any] = self.fields
        fields["sheet"].widget.choices = [("", ""), *((name, name) for name in reading.sheets)]
        encoding, scale = reading.workbook.encoding, reading.scale.key
        for name, guess in (
            ("sheet", reading.layout.sheet.name),
            ("encoding", ENCODINGS.get(encoding, encoding)),
            ("scale", SCALE_NAMES.get(scale, scale)),
        ):
            label = _("Guess again") if getattr(self.current, name) else _("Guessed: %(guess)s")
            _empty, *options = fields[name].widget.choices
            fields[name].widget.choices = [("", label % {"guess": guess}), *options]
        fields["header_rows"].widget.attrs["placeholder"] = reading.layout.header_rows

    def choices(self) -> Choices:
        """Raises Invalid. Columns and rows that were chosen on another sheet are forgotten."""
        given = dict(self.cleaned_data)
        for name in ("header_rows", "skip_rows", "keep_rows"):
            try:
                parse = parse_header_rows if name == "header_rows" else parse_rows
                given[name] = parse(given[name])
            except Invalid as refusal:
                raise Invalid(refusal.message, place=name) from refusal
        if given["sheet"] != self.current.sheet:
            return parse_choices({"sheet": given["sheet"]})
        columns = {}
        for key, role in self.data.items():
            letter = key.removeprefix("role-")
            member = self.data.get(f"member-{letter}", "").strip()
            if letter != key and (role or member):
                columns[letter] = f"{role}:{member}" if member else role
        return parse_choices(given | {"columns": columns})
