from functools import reduce
from operator import or_
from typing import ClassVar

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.library.risk_models.base import WordedModel
from apps.library.risk_models.factors import FACTORS
from apps.projects.models.project import Project
from apps.projects.models.team import Member
from apps.projects.models.worksheet import FailureMode
from apps.scoring.risk_models import RISK_MODELS


class Round(models.Model):
    """One spell of blind rating. The project is in its rating stage while a round is open."""

    class Scope(models.TextChoices):
        ALL = "all", _("Every failure mode")
        CHOSEN = "chosen", _("Chosen failure modes")
        ACTIONS = "actions", _("Corrective actions")

    project = models.ForeignKey(Project, models.CASCADE, related_name="rounds")
    number = models.PositiveIntegerField(_("number"))
    scope = models.CharField(_("to be rated"), max_length=20, choices=Scope, default=Scope.ALL)
    chosen = models.ManyToManyField(FailureMode, blank=True, related_name="+")
    is_open = models.BooleanField(_("open"), default=False)
    opened_at = models.DateTimeField(_("opened"), null=True, blank=True)
    revealed_at = models.DateTimeField(_("revealed"), null=True, blank=True)

    class Meta:
        verbose_name = _("round")
        verbose_name_plural = _("rounds")
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(name="round_number_is_unique", fields=["project", "number"]),
            models.UniqueConstraint(
                name="one_open_round", fields=["project"], condition=Q(is_open=True)
            ),
        ]

    def __str__(self) -> str:
        return gettext("Round %(number)d") % {"number": self.number}


class Vote(models.Model):
    """Where a rating of any kind came from, and where it stands among the others."""

    from_paper = models.BooleanField(_("entered from a paper form"), default=False)
    saved_at = models.DateTimeField(default=timezone.now, editable=False)
    # Of the latest answer: its moment, the browser that sent it, and its number among that one's.
    answered_at = models.DateTimeField(null=True, blank=True, editable=False)
    device = models.CharField(max_length=limits.KEY_LENGTH, blank=True, editable=False)
    tap_number = models.PositiveBigIntegerField(default=0, editable=False)

    class Meta:
        abstract = True


def complete_under(risk_model: str) -> Q:
    """Every factor of that model is given."""
    factors = RISK_MODELS[risk_model].factor_keys
    return Q(**{f"{FACTORS[factor].field}__isnull": False for factor in factors})


def _complete() -> Q:
    """Under the project's own risk model."""
    each = (Q(complete_under(key), member__project__risk_model=key) for key in RISK_MODELS)
    return reduce(or_, each)


class Levels(models.Model):
    """The 1-based position of a level for each factor of the risk model."""

    FIELDS = {"O": "occurrence", "S": "severity", "D": "detection"}
    LEVEL_FIELDS = tuple(factor.field for factor in FACTORS.values())

    occurrence = models.PositiveSmallIntegerField(_("occurrence"), null=True, blank=True)
    frequency = models.PositiveSmallIntegerField(_("frequency"), null=True, blank=True)
    severity = models.PositiveSmallIntegerField(_("severity"), null=True, blank=True)
    detection = models.PositiveSmallIntegerField(_("detection"), null=True, blank=True)
    note = models.TextField(_("note"), max_length=limits.TEXT_LENGTH, blank=True)

    class Meta:
        abstract = True
        constraints: ClassVar[list[models.BaseConstraint]] = [
            models.CheckConstraint(
                name="%(class)s_levels_in_range",
                condition=Q(
                    occurrence__range=(1, limits.SCALE_LEVELS),
                    frequency__range=(1, limits.SCALE_LEVELS),
                    severity__range=(1, limits.SCALE_LEVELS),
                    detection__range=(1, limits.SCALE_LEVELS),
                ),
            )
        ]

    @property
    def positions(self) -> dict[str, int | None]:
        return {factor: getattr(self, field) for factor, field in self.FIELDS.items()}

    @property
    def is_blank(self) -> bool:
        return not any(self.level_fields.values())

    @property
    def level_fields(self) -> dict[str, int | None]:
        return {field: getattr(self, field) for field in self.LEVEL_FIELDS}

    def levels_on(self, model: WordedModel) -> dict[str, int | float | str | None]:
        """By factor, as a study file writes them."""
        return {each.key: each.rating_at(getattr(self, each.field)) for each in model.factors}


class FactorRating(Vote, Levels):
    """One member's rating."""

    COMPLETE = _complete()

    member = models.ForeignKey(Member, models.RESTRICT, related_name="%(class)ss")

    class Meta(Levels.Meta):
        abstract = True


class Rating(FactorRating):
    """Every round's ratings are kept. A member's latest one is the one that counts."""

    ANSWERED = FactorRating.COMPLETE | Q(withdrawn=True, round__is_open=True)

    round = models.ForeignKey(Round, models.RESTRICT, related_name="ratings", db_index=False)
    failure_mode = models.ForeignKey(FailureMode, models.CASCADE, related_name="ratings")
    # Left blank on purpose, so that at the reveal it replaces the member's earlier rating.
    withdrawn = models.BooleanField(default=False, editable=False)
    # Its severity was given on another cause. The rest is a copy, and so no new judgement.
    severity_only = models.BooleanField(default=False, db_default=False, editable=False)

    class Meta(FactorRating.Meta):
        verbose_name = _("rating")
        verbose_name_plural = _("ratings")
        constraints = [
            *FactorRating.Meta.constraints,
            models.UniqueConstraint(
                name="one_rating_a_round", fields=["round", "member", "failure_mode"]
            ),
        ]

    def __str__(self) -> str:
        return str(self.failure_mode)  # no name: history shows this, and may be anonymous

    @property
    def history_scope(self) -> dict[str, int]:
        return {"failure_mode_id": self.failure_mode_id, "rater_id": self.member_id}


class AgreedRating(Levels):
    """Stands in for every member's rating of its failure mode until it is ended. All are kept."""

    failure_mode = models.ForeignKey(FailureMode, models.CASCADE, related_name="agreed_ratings")
    agreed_at = models.DateTimeField(_("agreed"))
    ended_at = models.DateTimeField(_("ended"), null=True, blank=True)
    severity_only = models.BooleanField(default=False, db_default=False, editable=False)  # as above

    class Meta(Levels.Meta):
        verbose_name = _("agreed rating")
        verbose_name_plural = _("agreed ratings")
        ordering = ["agreed_at"]
        constraints = [
            *Levels.Meta.constraints,
            models.UniqueConstraint(
                name="one_agreed_rating_at_a_time",
                fields=["failure_mode"],
                condition=Q(ended_at=None),
            ),
        ]

    def __str__(self) -> str:
        return str(self.failure_mode)

    @property
    def history_scope(self) -> dict[str, int]:
        return {"failure_mode_id": self.failure_mode_id}
