from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.library.starter import in_readers_language


class Hazard(models.Model):
    """An entry of the catalogue that worksheets suggest from."""

    category = models.CharField(_("category"), max_length=limits.NAME_LENGTH, blank=True)
    name = models.TextField(_("hazard"), max_length=limits.TEXT_LENGTH)
    effect = models.TextField(_("typical effect"), max_length=limits.TEXT_LENGTH, blank=True)
    cause = models.TextField(_("typical cause"), max_length=limits.TEXT_LENGTH, blank=True)
    controls = models.TextField(_("usual controls"), max_length=limits.TEXT_LENGTH, blank=True)
    action = models.TextField(_("typical action"), max_length=limits.TEXT_LENGTH, blank=True)

    class Meta:
        verbose_name = _("hazard")
        verbose_name_plural = _("hazard catalogue")
        ordering = ["category", "id"]

    def __str__(self) -> str:
        return in_readers_language(self.name)
