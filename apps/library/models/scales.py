from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.library.definitions import LevelDefinition, ScaleDefinition
from apps.scoring.scales import RATING_SCALES


class Scale(models.Model):
    """A company's own rating scale. The built-in ones need no row."""

    name = models.CharField(_("name"), max_length=limits.NAME_LENGTH, unique=True)
    key = models.SlugField(
        _("short code"),
        max_length=limits.KEY_LENGTH,
        unique=True,
        help_text=_("Names it in study files and the API. Letters, digits, - and _."),
    )
    flag_from = models.FloatField(
        _("flag a hazard from severity"),
        help_text=_(
            "One member's severity of this value or more flags a hazard, whatever its rank."
        ),
    )
    dispute_gap = models.FloatField(
        _("gap that marks a dispute"),
        help_text=_("Members whose values are this far apart are asked to discuss the hazard."),
    )
    in_use = models.BooleanField(_("offered to projects"), default=True)

    class Meta:
        verbose_name = _("rating scale")
        verbose_name_plural = _("rating scales")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self.key in RATING_SCALES:
            raise ValidationError({"key": _("A built-in scale has this code.")})

    def definition(self, levels: Iterable["ScaleLevel"] | None = None) -> ScaleDefinition:
        """With `levels` in place of the saved ones, to check an edit before saving it."""
        levels = self.levels.all() if levels is None else levels
        return {
            "name": self.name,
            "levels": [level.definition() for level in sorted(levels, key=lambda x: x.value)],
            "flag_from": self.flag_from,
            "dispute_gap": self.dispute_gap,
        }


class ScaleLevel(models.Model):
    scale = models.ForeignKey(Scale, models.CASCADE, related_name="levels")
    key = models.CharField(_("written as"), max_length=10)
    label = models.CharField(_("name"), max_length=limits.KEY_LENGTH, blank=True)
    value = models.FloatField(_("value"))
    low = models.FloatField(_("triangle: low"))
    middle = models.FloatField(_("triangle: middle"))
    high = models.FloatField(_("triangle: high"))
    occurrence = models.CharField(_("occurrence"), max_length=limits.NAME_LENGTH, blank=True)
    severity = models.CharField(_("severity"), max_length=limits.NAME_LENGTH, blank=True)
    detection = models.CharField(_("detection"), max_length=limits.NAME_LENGTH, blank=True)

    class Meta:
        verbose_name = _("level")
        verbose_name_plural = _("levels")
        ordering = ["value", "id"]

    def __str__(self) -> str:
        return self.label or self.key

    @property
    def summary(self) -> str:
        numbers = f"{self.value:g} ({self.low:g}; {self.middle:g}; {self.high:g})"
        parts = [self.label, numbers, self.occurrence, self.severity, self.detection]
        return " · ".join(filter(None, parts))

    def definition(self) -> LevelDefinition:
        return {
            "key": self.key,
            "value": self.value,
            "triangle": [self.low, self.middle, self.high],
            "label": str(self),
            "descriptions": {"O": self.occurrence, "S": self.severity, "D": self.detection},
        }
