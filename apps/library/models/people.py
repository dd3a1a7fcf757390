"""Answers that people give once and projects copy. A comparison is [more, less, term]."""

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.library.checks import are_comparisons
from apps.scoring.scales import COMPARISON_SCALES


class Comparer(models.Model):
    class ComparisonScale(models.TextChoices):
        BUCKLEY = "buckley", _("Six steps (Buckley)")
        SAATY = "saaty", _("Nine steps (Saaty)")
        NARROW = "narrow", _("Five small steps")

    name = models.CharField(_("name"), max_length=limits.NAME_LENGTH)
    comparison_scale = models.CharField(
        _("comparison scale"),
        max_length=20,
        choices=ComparisonScale,
        default=ComparisonScale.BUCKLEY,
        help_text=_("The answers are reused in projects that have this comparison scale."),
    )

    class Meta:
        abstract = True
        ordering = ["name", "id"]

    def __str__(self) -> str:
        return self.name

    def check_comparisons(self, *answer_lists: object) -> None:
        terms = COMPARISON_SCALES.get(self.comparison_scale, {})
        if not all(are_comparisons(answers, terms) for answers in answer_lists):
            raise ValidationError(_("The comparisons do not fit the comparison scale."))


class SavedExpert(Comparer):
    comparisons = models.JSONField(_("comparisons"), default=list, blank=True)
    in_use = models.BooleanField(_("used in new projects"), default=True)

    class Meta(Comparer.Meta):
        verbose_name = _("expert")
        verbose_name_plural = _("experts")

    def clean(self) -> None:
        self.check_comparisons(self.comparisons)
        others = SavedExpert.objects.filter(in_use=True).exclude(pk=self.pk).count()
        if others + self.in_use > limits.EXPERTS:
            message = _("At most %(limit)d experts can be in use.")
            raise ValidationError({"in_use": message % {"limit": limits.EXPERTS}})


class Profile(Comparer):
    user = models.OneToOneField(
        settings.AUTH_USER_MODEL,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="library_profile",
        verbose_name=_("account"),
    )
    title = models.CharField(_("job title"), max_length=limits.NAME_LENGTH, blank=True)
    certificate_number = models.CharField(
        _("certificate number"), max_length=limits.NAME_LENGTH, blank=True
    )
    competence = models.JSONField(_("competence"), default=dict, blank=True)
    competence_answers = models.JSONField(_("competence answers"), default=dict, blank=True)
    factor_comparisons = models.JSONField(_("comparisons of factors"), default=list, blank=True)
    action_comparisons = models.JSONField(
        _("comparisons of action criteria"), default=list, blank=True
    )

    class Meta(Comparer.Meta):
        verbose_name = _("competence profile")
        verbose_name_plural = _("competence profiles")

    def clean(self) -> None:
        self.check_comparisons(self.factor_comparisons, self.action_comparisons)
        if not all(type(x) in (int, float) and 1 <= x <= 5 for x in self.competence.values()):
            raise ValidationError(_("A competence score runs from 1 to 5."))
