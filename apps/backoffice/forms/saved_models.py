"""A risk model's levels, wording and bands, as a specialist edits them."""

import re
from math import inf
from typing import Any

from django import forms
from django.utils.formats import get_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.backoffice.forms.library import KeyedForm
from apps.core import limits
from apps.core.errors import Invalid
from apps.core.forms import NumberField
from apps.library.risk_models.base import WordedFactor, WordedModel
from apps.library.risk_models.definition import (
    COLOURS,
    MAX_BANDS,
    MAX_DAYS,
    ModelDefinition,
    OwnLevel,
    check_definition,
)
from apps.library.risk_models.ranges import ScoreRange, check_ranges, ranges_of
from apps.library.risk_models.registry import WORDED_MODELS
from apps.projects.models import Project

USUAL_START = "matrix"
MATRIX_SIZES = ("3", "4")
_LEVEL_LINE = re.compile(r"(\d{1,9}(?:[.,]\d{1,9})?)(?:\s*[:=]\s*|\s+|$)(.*)")
_WORDING = ("name", "colour", "response", "days")

Row = dict[str, Any]


class LevelsField(forms.CharField):
    """A level a line: its value, then its wording."""

    def clean(self, value: Any) -> list[OwnLevel]:
        levels: list[OwnLevel] = []
        for number, line in enumerate(map(str.strip, super().clean(value).splitlines()), start=1):
            found = _LEVEL_LINE.fullmatch(line)
            if found and len(found[2]) <= limits.NAME_LENGTH:
                levels.append({"value": float(found[1].replace(",", ".")), "description": found[2]})
            elif line:
                message = _("Line %(number)d must be a number, then at most %(limit)d characters.")
                raise forms.ValidationError(
                    message % {"number": number, "limit": limits.NAME_LENGTH}
                )
        return levels


class SavedModelForm(KeyedForm):
    """A new one starts as a copy of a built-in model. Wording left alone stays translated."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        saved = self.instance
        start = saved.risk_model or self.data.get("start") or self.initial.get("start")
        saved.risk_model = start if start in WORDED_MODELS else USUAL_START
        if not saved.pk and saved.risk_model == USUAL_START:
            saved.definition = self._of_size(self.initial.get("size"))
        self.shown = self._worded(saved.definition)
        self.has_levels = self.shown.rules.has_own_levels
        self.preview: WordedModel | None = None if self.is_bound else self.shown
        if self.has_levels:
            self._add_levels()
        rows = self._stored_bands()
        self.slots = range(MAX_BANDS if self.has_levels else len(rows))
        for slot in self.slots:
            for name, field in self._band_fields().items():
                self.fields[f"band{slot}_{name}"] = field
                field.required, field.initial = False, (rows[slot:] or [{}])[0].get(name)
        self.together = [name for name in self.fields if name.startswith("band")]

    def _worded(self, definition: ModelDefinition) -> WordedModel:
        return Project(
            risk_model=self.instance.risk_model, model_definition=definition
        ).worded_model

    def _of_size(self, size: Any) -> ModelDefinition:
        if size not in MATRIX_SIZES:
            return {}
        levels: list[OwnLevel] = [{"value": value} for value in range(1, int(size) + 1)]
        return {"levels": dict.fromkeys(self._worded({}).rules.factor_keys, levels)}

    def _add_levels(self) -> None:
        for factor in self.shown.factors:
            self.fields[f"levels_{factor.key}"] = LevelsField(
                label=factor.name,
                help_text=factor.question,
                initial=_level_lines(factor),
                max_length=2 * limits.SCALE_LEVELS * limits.NAME_LENGTH,
                widget=forms.Textarea({"rows": max(len(factor.levels) + 1, 5)}),
            )
        self.fields["flag_from"] = NumberField(
            label=_("Flag from severity"),
            help_text=_("Left empty, it is 15 under Fine-Kinney and the top level of a matrix."),
            required=False,
            initial=_tidy(self.instance.definition.get("flag_from")),
        )

    def _band_fields(self) -> dict[str, forms.Field]:
        fields = {
            "key": forms.SlugField(
                label="", max_length=limits.KEY_LENGTH, widget=forms.HiddenInput
            ),
            "name": forms.CharField(label=_("Name"), max_length=limits.NAME_LENGTH),
            "colour": forms.ChoiceField(label=_("Colour"), choices=[("", "–"), *COLOURS.items()]),
            "response": forms.CharField(label=_("What it asks for"), max_length=limits.NAME_LENGTH),
            "days": forms.IntegerField(label=_("Days to act"), min_value=0, max_value=MAX_DAYS),
        }
        cuts = {
            "lowest": NumberField(label=_("From score"), min_value=0),
            "highest": NumberField(label=_("To score"), min_value=0),
            "act_now": forms.BooleanField(label=_("Act now")),
            "remove": forms.BooleanField(label=_("Remove this band")),
        }
        return fields | cuts if self.has_levels else fields

    def _stored_bands(self) -> list[Row]:
        bands = {key: vars(band) for key, band in self.shown.bands.items()}
        if not self.has_levels:
            return list(bands.values())
        return [
            bands[key] | {"lowest": _tidy(ends.lowest), "highest": _tidy(ends.highest)}
            for key, ends in ranges_of(self.shown).items()
        ]

    @property
    def level_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name.startswith(("levels_", "flag_from"))]

    @property
    def band_cards(self) -> list[dict[str, Any]]:
        """Those in use, and one to add."""
        names = list(self._band_fields())
        cards = [{name: self[f"band{slot}_{name}"] for name in names} for slot in self.slots]
        used = [card for card in cards if any(field.value() for field in card.values())]
        spare = [card | {"is_spare": True} for card in cards if card not in used]
        return [*used, *spare[:1]]

    def is_valid(self) -> bool:
        return super().is_valid() and "_preview" not in self.data

    def clean(self) -> None:
        super().clean()
        rows = self._typed_bands()
        if any(name not in ("name", "key") for name in self.errors):
            return
        try:
            definition = self._levels()
            definition["bands"] = self._bands(rows, self._worded(definition))
            check_definition(self.instance.risk_model, definition)
        except Invalid as refusal:
            place = refusal.place.partition("[")[0].replace(".", "_")
            self.add_error(place if place in self.fields else None, refusal.message)
        else:
            self.instance.definition, self.preview = definition, self._worded(definition)

    def _levels(self) -> ModelDefinition:
        if not self.has_levels:
            return {}
        typed = {each.key: self.cleaned_data[f"levels_{each.key}"] for each in self.shown.factors}
        levels: dict[str, list[OwnLevel]] = {
            key: [{"value": level["value"]} for level in own] for key, own in typed.items()
        }
        definition: ModelDefinition = {"levels": levels}
        check_definition(self.instance.risk_model, definition)
        usual, flag_from = self._worded(definition), self.cleaned_data["flag_from"]
        for factor in usual.factors:
            wording = [level["description"] for level in typed[factor.key]]
            if wording != [level.description for level in factor.levels]:
                levels[factor.key] = typed[factor.key]
        if flag_from is not None:
            definition["flag_from"] = flag_from
        else:  # the usual one may be out of these levels' reach
            flagging = definition | {"flag_from": usual.rules.flag_from}
            check_definition(self.instance.risk_model, flagging)
        return definition

    def _typed_bands(self) -> list[Row]:
        rows, names = [], list(self._band_fields())
        for slot in self.slots:
            row = {name: self.cleaned_data.get(f"band{slot}_{name}") for name in names}
            if row.pop("remove", False) or not any(row.values()):
                continue
            for name in ("name", "colour"):
                if row[name] == "":
                    self.add_error(
                        f"band{slot}_{name}", forms.Field.default_error_messages["required"]
                    )
            rows.append(row)
        return rows

    def _bands(self, rows: list[Row], model: WordedModel) -> list[Any]:
        if self.has_levels:
            if len(rows) < 2:
                message = gettext("A risk model has from 2 to %(limit)d bands.")
                raise Invalid(message % {"limit": MAX_BANDS})
            check_ranges(model, [_range(row) for row in rows])
            rows = sorted(rows, key=lambda row: -_range(row).lowest)
            rows[-1]["lowest"] = 0
        taken = {row["key"] for row in rows}
        free = (key for n in range(1, 2 * MAX_BANDS) if (key := f"band_{n}") not in taken)
        bands = []
        for row in rows:
            usual = model.band_wordings.get(row["key"])
            band = {"key": row["key"] or next(free)}
            band |= {n: row[n] for n in _WORDING if not usual or row[n] != getattr(usual, n)}
            bands.append(band | {name: row[name] for name in ("lowest", "act_now") if name in row})
        return bands


def _range(row: Row) -> ScoreRange:
    highest = inf if row["highest"] is None else row["highest"]
    return ScoreRange(row["name"], row["lowest"] or 0, highest)


def _tidy(number: float | None) -> float | None:
    """As a number field shows it."""
    if number is None or number == inf:
        return None
    return int(number) if number == int(number) else number


def _level_lines(factor: WordedFactor) -> str:
    point = get_format("DECIMAL_SEPARATOR")
    return "\n".join(
        f"{str(level.rating).replace('.', point)} {level.description}".strip()
        for level in factor.levels
    )
