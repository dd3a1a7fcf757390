from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.actions.models import Action
from apps.core import limits
from apps.projects.models import FailureMode, Project
from apps.reuse.checklists import question_text


class Template(models.Model):
    """Hazards, controls and actions for later projects. It does not know where they came from."""

    name = models.CharField(_("name"), max_length=limits.NAME_LENGTH)
    owner = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.SET_NULL,
        null=True,
        editable=False,
        related_name="+",
        verbose_name=_("saved by"),
    )
    shared = models.BooleanField(_("shared with every account"), default=False)
    created_at = models.DateTimeField(_("saved on"), default=timezone.now, editable=False)
    size = models.PositiveIntegerField(_("rows"), editable=False)
    # A `carrying.Content` as JSON.
    content = models.TextField(editable=False)

    class Meta:
        verbose_name = _("template")
        verbose_name_plural = _("templates")
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("reuse:template", args=[self.pk])


class ChecklistAnswer(models.Model):
    """A project's one answer to a question. Once it has made a hazard, it keeps pointing to it."""

    class Answer(models.TextChoices):
        YES = "yes", _("Yes")
        NO = "no", _("No")
        NOT_APPLICABLE = "not_applicable", _("Does not apply")

    project = models.ForeignKey(Project, models.CASCADE, related_name="checklist_answers")
    checklist = models.CharField(max_length=limits.KEY_LENGTH, editable=False)
    question = models.CharField(max_length=limits.KEY_LENGTH, editable=False)
    answer = models.CharField(_("answer"), max_length=20, choices=Answer)
    failure_mode = models.ForeignKey(
        FailureMode, models.SET_NULL, null=True, blank=True, related_name="+"
    )

    class Meta:
        verbose_name = _("checklist answer")
        verbose_name_plural = _("checklist answers")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                name="question_has_one_answer", fields=["project", "checklist", "question"]
            )
        ]

    def __str__(self) -> str:
        return question_text(self.checklist, self.question)


class ProvenAction(models.Model):
    """Of a hazard's finished actions, the one that lowered its risk most. Follows the result."""

    action = models.OneToOneField(Action, models.CASCADE, primary_key=True, related_name="+")
    fall = models.FloatField()
    """The share by which the product of the team's values fell. Unlike a score, it has no unit."""

    def __str__(self) -> str:
        return str(self.action)
