from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.actions.models.actions import Action
from apps.core import limits


class Pdf(models.Model):
    """Named by its content and never changed, as an `Image` is. The server never opens it."""

    sha256 = models.CharField(max_length=64, primary_key=True)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.sha256


class ActionDocument(models.Model):
    """A PDF as evidence, such as an inspection report."""

    action = models.ForeignKey(Action, models.CASCADE, related_name="documents")
    pdf = models.ForeignKey(Pdf, models.PROTECT, related_name="+", editable=False)
    name = models.CharField(_("file name"), max_length=limits.NAME_LENGTH)

    class Meta:
        verbose_name = _("PDF")
        verbose_name_plural = _("PDFs")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    @property
    def history_scope(self) -> dict[str, int]:
        return self.action.history_scope
