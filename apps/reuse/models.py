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


class Foundation(models.Model):
    """That a project was started from an approved revision of another."""

    project = models.OneToOneField(Project, models.CASCADE, related_name="foundation")
    # None once that project is deleted, and after an import until someone attaches it.
    origin = models.ForeignKey(
        Project, models.SET_NULL, null=True, blank=True, editable=False, related_name="+"
    )
    # These two recognise the foundation on another installation.
    revision = models.PositiveIntegerField(_("started from revision"))
    approved_at = models.DateTimeField(editable=False)
    reviewed = models.PositiveIntegerField(_("reviewed up to revision"))

    class Meta:
        verbose_name = _("link to the foundation")
        verbose_name_plural = _("links to foundations")

    def __str__(self) -> str:
        return self.project.name


class Source(models.Model):
    """One thing of the foundation: what this project took of it, and what it declined.

    Everyone in the project may export this, so it holds no text that was not taken, and no rating.
    """

    KINDS = ("symbol", "element", "function", "failure", "control_line", "chain", "action", "order")

    foundation = models.ForeignKey(Foundation, models.CASCADE, related_name="sources")
    kind = models.CharField(max_length=20)
    key = models.TextField()
    """Its identity in the foundation."""
    failure_mode = models.ForeignKey(
        FailureMode, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    node = models.CharField(max_length=limits.KEY_LENGTH, blank=True)
    """The key of the part of this project's structure that it became."""
    taken = models.JSONField(default=dict)
    order = models.JSONField(default=list)
    """For the kind "order": the keys of one parent's children."""
    declined = models.JSONField(default=dict)
    """By aspect: a digest of what was declined."""
    is_removed = models.BooleanField(default=False)
    """The foundation removed it, and this project followed."""
    rated_in = models.PositiveIntegerField(null=True, blank=True)
    """The revision whose rating of this row the team has seen."""

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(name="source_is_unique", fields=["foundation", "kind", "key"])
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.key}"
