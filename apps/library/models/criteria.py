from collections.abc import Callable, Collection, Sequence
from typing import ClassVar

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.library import builtin, definitions
from apps.library.definitions import Criterion, CriterionDefinition


class LibraryCriterion(models.Model):
    """Where a built-in criterion's wording is blank, readers get it in their own language."""

    ANSWER_FIELDS = ("answer_1", "answer_2", "answer_3", "answer_4", "answer_5")
    BUILT_IN: ClassVar[Collection[str]]
    word: ClassVar[Callable[[Sequence[CriterionDefinition]], tuple[Criterion, ...]]]

    name = models.CharField(_("name"), max_length=limits.NAME_LENGTH, blank=True)
    key = models.SlugField(
        _("short code"),
        max_length=limits.KEY_LENGTH,
        unique=True,
        help_text=_("Names it in study files and the API. Letters, digits, - and _."),
    )
    question = models.CharField(_("question"), max_length=limits.NAME_LENGTH, blank=True)
    answer_1 = models.CharField(_("answer 1"), max_length=limits.NAME_LENGTH, blank=True)
    answer_2 = models.CharField(_("answer 2"), max_length=limits.NAME_LENGTH, blank=True)
    answer_3 = models.CharField(_("answer 3"), max_length=limits.NAME_LENGTH, blank=True)
    answer_4 = models.CharField(_("answer 4"), max_length=limits.NAME_LENGTH, blank=True)
    answer_5 = models.CharField(_("answer 5"), max_length=limits.NAME_LENGTH, blank=True)
    in_use = models.BooleanField(_("used in new projects"), default=True)

    objects: ClassVar[models.Manager] = models.Manager()

    class Meta:
        abstract = True
        ordering = ["id"]

    def __str__(self) -> str:
        return self.worded.name

    def clean(self) -> None:
        if self.key not in self.BUILT_IN or any(self.answers):
            needed = [*self.ANSWER_FIELDS, *([] if self.key in self.BUILT_IN else ["name"])]
            if missing := [field for field in needed if not getattr(self, field)]:
                raise ValidationError(dict.fromkeys(missing, _("This field is required.")))
        others = type(self).objects.filter(in_use=True).exclude(pk=self.pk).count()
        if not 1 <= others + self.in_use <= limits.CRITERIA:
            message = _("From 1 to %(limit)d criteria must be in use.")
            raise ValidationError({"in_use": message % {"limit": limits.CRITERIA}})

    @property
    def answers(self) -> list[str]:
        return [getattr(self, field) for field in self.ANSWER_FIELDS]

    @property
    def worded(self) -> Criterion:
        return type(self).word([self.definition()])[0]

    def definition(self) -> CriterionDefinition:
        definition: CriterionDefinition = {"key": self.key}
        if self.name:
            definition["name"] = self.name
        if self.question:
            definition["question"] = self.question
        if any(self.answers):
            definition["answers"] = self.answers
        return definition


class ActionCriterion(LibraryCriterion):
    BUILT_IN = builtin.ACTION_CRITERIA.keys()
    word = definitions.action_criteria

    class Meta(LibraryCriterion.Meta):
        verbose_name = _("action criterion")
        verbose_name_plural = _("action criteria")


class CompetenceCriterion(LibraryCriterion):
    BUILT_IN = builtin.COMPETENCE_CRITERIA.keys()
    word = definitions.competence_criteria

    class Meta(LibraryCriterion.Meta):
        verbose_name = _("competence criterion")
        verbose_name_plural = _("competence criteria")
