"""Answers to "which matters more, and by how much?": `first` beats `second` by `term`."""

from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Greatest, Least
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.projects.models.project import Project
from apps.projects.models.team import Member
from apps.projects.models.worksheet import FailureMode

_PAIR_IN_EITHER_ORDER = (Least("first", "second"), Greatest("first", "second"))


class Expert(models.Model):
    """An OHS specialist who compares the competence criteria."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="experts")
    name = models.CharField(_("name"), max_length=limits.NAME_LENGTH)

    class Meta:
        verbose_name = _("expert")
        verbose_name_plural = _("experts")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name


class Comparison(models.Model):
    class Topic(models.TextChoices):
        COMPETENCE = "competence", _("Competence criteria")
        FACTORS = "factors", _("Risk factors")
        ACTIONS = "actions", _("Action criteria")

    topic = models.CharField(_("topic"), max_length=20, choices=Topic)
    expert = models.ForeignKey(
        Expert, models.CASCADE, null=True, blank=True, related_name="comparisons"
    )
    member = models.ForeignKey(
        Member, models.CASCADE, null=True, blank=True, related_name="comparisons"
    )
    first = models.CharField(_("matters more"), max_length=limits.KEY_LENGTH)
    second = models.CharField(_("matters less"), max_length=limits.KEY_LENGTH)
    term = models.CharField(_("by how much"), max_length=20)

    class Meta:
        verbose_name = _("comparison")
        verbose_name_plural = _("comparisons")
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                name="comparison_has_the_right_author",
                condition=Q(topic="competence", expert__isnull=False, member=None)
                | Q(topic__in=["factors", "actions"], expert=None, member__isnull=False),
            ),
            models.CheckConstraint(name="comparison_of_two", condition=~Q(first=F("second"))),
            models.UniqueConstraint(
                "expert", *_PAIR_IN_EITHER_ORDER, name="expert_compares_a_pair_once"
            ),
            models.UniqueConstraint(
                "member", "topic", *_PAIR_IN_EITHER_ORDER, name="member_compares_a_pair_once"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.member or self.expert}: {self.first} / {self.second}"


class FailureModeComparison(models.Model):
    member = models.ForeignKey(Member, models.CASCADE, related_name="failure_mode_comparisons")
    first = models.ForeignKey(
        FailureMode, models.CASCADE, related_name="+", verbose_name=_("matters more")
    )
    second = models.ForeignKey(
        FailureMode, models.CASCADE, related_name="+", verbose_name=_("matters less")
    )
    term = models.CharField(_("by how much"), max_length=20)
    saved_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        verbose_name = _("comparison of failure modes")
        verbose_name_plural = _("comparisons of failure modes")
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(name="two_failure_modes", condition=~Q(first=F("second"))),
            models.UniqueConstraint(
                "member", *_PAIR_IN_EITHER_ORDER, name="failure_modes_are_compared_once"
            ),
        ]

    def __str__(self) -> str:
        # History shows this to others, so it gives away neither the name nor which one won.
        return " / ".join(sorted([self.first.ref, self.second.ref]))

    @property
    def history_scope(self) -> dict[str, int]:
        return {"rater_id": self.member_id}
