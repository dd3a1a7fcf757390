from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.scoring.risk_models import RISK_MODELS


class SavedModel(models.Model):
    """A company's own levels, wording and bands for one of the built-in risk models."""

    name = models.CharField(_("name"), max_length=limits.NAME_LENGTH, unique=True)
    key = models.SlugField(_("short code"), max_length=limits.KEY_LENGTH, unique=True)
    risk_model = models.CharField(_("based on"), max_length=limits.KEY_LENGTH)
    # A ModelDefinition without its name. Wording that it leaves out stays translated.
    definition = models.JSONField(_("own levels and bands"), default=dict, blank=True)
    in_use = models.BooleanField(_("offered to projects"), default=True)

    class Meta:
        verbose_name = _("risk model")
        verbose_name_plural = _("risk models")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self.key in RISK_MODELS:
            raise ValidationError({"key": _("A built-in risk model has this code.")})
