from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from apps.core.errors import Invalid
from apps.exchange.studyfile.sizes import read_capped
from apps.library import selectors as library
from apps.library.risk_models.definition import MAX_LEVEL, MIN_LEVEL
from apps.library.risk_models.registry import WORDED_MODELS
from apps.worksheets.grid.decoding import ENCODINGS
from apps.worksheets.reading.choices import (
    Choices,
    format_rows,
    parse_choices,
    parse_header_rows,
    parse_rows,
)
from apps.worksheets.reading.columns import ROLES, roles_under
from apps.worksheets.reading.notes import excerpt
from apps.worksheets.reading.reader import Reading
from apps.worksheets.reading.scales import COUNTING_SCALES, counts_from_one
from apps.worksheets.reading.values import plain_number
from apps.worksheets.reading.vocabulary import ALL_FACTORS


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
            return read_capped(file), file.name
        return self.cleaned_data["cells"].encode(), ""


class ChoicesForm(forms.Form):
    """An empty field leaves the guess in place.

    Each column posts `role-A` and `member-A`, each word `word-KEY`, and a button `offer`.
    """

    sheet = forms.CharField(label=_("Sheet"), widget=forms.Select, strip=False)
    all_sheets = forms.BooleanField(label=_("Read every sheet, each as a work area"))
    # Whether that box was drawn ticked. Left as it was, it stays a guess.
    all_sheets_shown = forms.CharField(widget=forms.HiddenInput)
    encoding = forms.ChoiceField(label=_("Encoding"), choices=[("", ""), *ENCODINGS.items()])
    header_rows = forms.CharField(label=_("Header rows"), help_text=_("Such as 4, or 4-5."))
    risk_model = forms.ChoiceField(
        label=_("Risk model"),
        choices=[("", ""), *((key, model.name) for key, model in WORDED_MODELS.items())],
    )
    scale = forms.ChoiceField(
        label=_("Rating scale"), choices=lambda: [("", ""), *library.scale_choices()]
    )
    on_boundary = forms.ChoiceField(
        label=_("A score on a boundary takes"),
        choices=[("", _("The higher band")), ("lower", _("The lower band"))],
    )
    dates = forms.ChoiceField(
        label=_("03/04/2027 means"),
        choices=[
            ("", _("What the other dates suggest")),
            ("day_first", _("3 April")),
            ("month_first", _("4 March")),
        ],
    )
    structure = forms.ChoiceField(
        label=_("Structure"),
        choices=[
            ("", ""),
            ("structured", _("Elements, functions and chains")),
            ("flat", _("A flat list")),
        ],
    )
    skip_rows = forms.CharField(label=_("Leave out rows"), help_text=_("Such as 7, 9-12."))
    keep_rows = forms.CharField(
        label=_("Read rows that were skipped"), help_text=_("Such as 7, 9-12.")
    )
    reversed_factors = forms.MultipleChoiceField(
        label=_("In this worksheet, 1 is the worst for"),
        choices=[(factor, ROLES[factor]) for factor in ALL_FACTORS],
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
        encoding, model = reading.workbook.encoding, reading.model
        scale = reading.scale.name if model.rules.has_own_levels else model.scale.name
        shape = "structured" if reading.layout.is_structured else "flat"
        for name, guess in (
            ("sheet", reading.layout.sheet.name),
            ("encoding", ENCODINGS.get(encoding, encoding)),
            ("risk_model", model.name),
            ("scale", scale),
            ("structure", dict(fields["structure"].choices)[shape]),
        ):
            label = _("Guess again") if getattr(self.current, name) else _("Guessed: %(guess)s")
            _empty, *options = fields[name].widget.choices
            fields[name].widget.choices = [("", label % {"guess": guess}), *options]
        fields["header_rows"].widget.attrs["placeholder"] = reading.layout.header_rows
        names = roles_under(model)
        fields["reversed_factors"].widget.choices = [
            (key, names[key]) for key in reading.layout.factors
        ]
        if model.rules.has_own_levels:  # only a count of levels means anything to it
            options = fields["scale"].widget.choices
            kept = (
                "",
                self.current.scale,
                *(COUNTING_SCALES if counts_from_one(model.key) else ()),
            )
            fields["scale"].widget.choices = [option for option in options if option[0] in kept]
        is_ticked = bool(reading.selection.areas)
        self.initial.update(all_sheets=is_ticked, all_sheets_shown=str(int(is_ticked)))

    def choices(self) -> Choices:
        """Raises Invalid. Columns and rows that were chosen on another sheet are forgotten."""
        given = dict(self.cleaned_data)
        shown, is_ticked = given.pop("all_sheets_shown"), given["all_sheets"]
        is_untouched = shown == str(int(is_ticked)) or not (shown or is_ticked)
        if is_untouched:
            given["all_sheets"] = self.current.all_sheets
        for name in ("header_rows", "skip_rows", "keep_rows"):
            try:
                parse = parse_header_rows if name == "header_rows" else parse_rows
                given[name] = parse(given[name])
            except Invalid as refusal:
                raise Invalid(refusal.message, place=name) from refusal
        if given["sheet"] != self.current.sheet:
            return parse_choices(
                {"sheet": given["sheet"], "all_sheets": None if is_untouched else is_ticked}
            )
        columns = {}
        for key, role in self.data.items():
            letter = key.removeprefix("role-")
            member = self.data.get(f"member-{letter}", "").strip()
            if letter != key and (role or member):
                columns[letter] = f"{role}:{member}" if member else role
        words = {
            key.removeprefix("word-"): plain_number(text)
            for key in self.data
            if key.startswith("word-") and (text := self.data.get(key, "").strip())
        }
        for word, number in words.items():
            if not number or not MIN_LEVEL <= number <= MAX_LEVEL:
                message = _("Give “%(word)s” a number above 0, or leave it empty.")
                raise Invalid(message % {"word": excerpt(word.partition(":")[2])})
        choice, _is, value = self.data.get("offer", "").partition("=")
        offered = {choice: value} if choice else {}
        return parse_choices(given | {"columns": columns, "words": words} | offered)
