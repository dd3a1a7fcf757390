from collections.abc import Sequence
from typing import Any

from django import forms
from django.forms import model_to_dict
from django.utils.translation import gettext_lazy as _

from apps.backoffice.forms.base import PanelForm
from apps.backoffice.forms.library import KeyedForm
from apps.core import limits
from apps.core.forms import NumberField
from apps.core.text import tidy_lines
from apps.library.definitions import worded_scale
from apps.library.models import ScaleLevel
from apps.projects.models import Project
from apps.scoring.scales import RATING_SCALES

CORNERS = ("low", "middle", "high")
ALL_LEVELS = "all_levels"
USUAL_START = "five_point"


class LevelForm(PanelForm):
    class Meta:
        model = ScaleLevel
        fields = ["key", "label", "value", "occurrence", "severity", "detection", *CORNERS]
        field_classes = dict.fromkeys(["value", *CORNERS], NumberField)
        labels = {
            "occurrence": _("How often it happens"),
            "severity": _("How bad it is"),
            "detection": _("How hard it is to notice"),
        }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for name in CORNERS:
            self.fields[name].required = False

    @property
    def has_own_triangle(self) -> bool:
        return any(self[name].value() not in (None, "") for name in CORNERS)

    def clean(self) -> None:
        for name in CORNERS:
            if self.has_own_triangle and self.cleaned_data.get(name, 0) is None:
                self.add_error(name, _("Give all three corners, or none."))


class BaseLevelFormSet(forms.BaseFormSet[LevelForm]):
    def add_fields(self, form: LevelForm, index: int | None) -> None:
        super().add_fields(form, index)
        form.fields["DELETE"].label = _("Remove this level")


LevelFormSet = forms.formset_factory(
    LevelForm,
    BaseLevelFormSet,
    extra=0,
    can_delete=True,
    max_num=2 * limits.SCALE_LEVELS,  # room for those that are being removed
    absolute_max=2 * limits.SCALE_LEVELS,
    validate_max=True,
)


class ScaleForm(KeyedForm):
    """A new scale starts as a copy of the built-in one that `initial["start"]` names."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.instance.pk:
            levels = list(self.instance.levels.all())
        else:
            start = self.initial.get("start")
            self.start = start if start in RATING_SCALES else USUAL_START
            numbers = RATING_SCALES[self.start]
            self.initial.update(flag_from=numbers.flag_from, dispute_gap=numbers.dispute_gap)
            levels = _built_in_levels(self.start)
        self.stored_levels = levels
        # The levels are compared as one text, since rows come and go.
        self.fields[ALL_LEVELS] = forms.CharField(
            label="", required=False, widget=forms.HiddenInput, initial=_summary(levels)
        )
        if self.is_bound:
            self.levels = LevelFormSet(self.data, prefix="levels")
        else:
            self.levels = LevelFormSet(initial=_initial(levels), prefix="levels")

    def full_clean(self) -> None:
        if self.is_bound:
            typed = _summary(self.kept_levels()) if self.levels.is_valid() else "…"
            self.data = self.data.copy()  # type: ignore[attr-defined]
            self.data[ALL_LEVELS] = typed  # type: ignore[index]
        super().full_clean()

    def clean(self) -> None:
        super().clean()
        if self.cleaned_data.get(ALL_LEVELS) == self[ALL_LEVELS].initial:
            self.levels = LevelFormSet(initial=_initial(self.stored_levels), prefix="levels")
        elif not self.levels.is_valid():
            self.add_error(None, _("One of the levels needs correcting."))

    def kept_levels(self) -> list[ScaleLevel]:
        if not self.levels.is_bound:
            return self.stored_levels
        rows = [row for row in self.levels if row.cleaned_data and not row.cleaned_data["DELETE"]]
        levels = sorted((row.instance for row in rows), key=lambda level: level.value)
        for level, triangle in zip(levels, _usual_triangles(levels), strict=True):
            if level.middle is None:
                level.low, level.middle, level.high = triangle
        return levels


def _summary(levels: Sequence[ScaleLevel]) -> str:
    return tidy_lines("\n".join(f"{level.key}: {level.summary}" for level in levels))


def _usual_triangles(levels: Sequence[ScaleLevel]) -> list[tuple[float, float, float]]:
    """From the level below to the level above, as on the built-in scales of numbers."""
    values = [level.value for level in levels]
    return list(zip(values[:1] + values, values, values[1:] + values[-1:], strict=False))


def _initial(levels: Sequence[ScaleLevel]) -> list[dict[str, Any]]:
    """A usual triangle is left empty, so that it follows when the values change."""
    return [
        model_to_dict(level, exclude=CORNERS if usual == _triangle(level) else ())
        for level, usual in zip(levels, _usual_triangles(levels), strict=True)
    ]


def _triangle(level: ScaleLevel) -> tuple[float, float, float]:
    return level.low, level.middle, level.high


def _built_in_levels(key: str) -> list[ScaleLevel]:
    scale = worded_scale(key, None, Project.Kind.WORKPLACE)
    return [
        ScaleLevel(
            key=level.key,
            label="" if level.label == level.key else level.label,
            value=level.value,
            occurrence=level.descriptions["O"],
            severity=level.descriptions["S"],
            detection=level.descriptions["D"],
            **dict(zip(CORNERS, numbers.triangle, strict=True)),
        )
        for level, numbers in zip(scale.levels, scale.numbers.levels, strict=True)
    ]
