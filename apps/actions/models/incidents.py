from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext_lazy as _

from apps.actions.models.actions import Action
from apps.actions.models.ratings import AfterRating
from apps.core import limits
from apps.projects.models import AgreedRating, FailureMode, Rating


class LinkedIncidentQuerySet(models.QuerySet["LinkedIncident"]):
    def awaiting_review(self) -> "LinkedIncidentQuerySet":
        """Nobody has judged their failure mode since. A rating counts once it is revealed."""
        since, row = OuterRef("review_from"), OuterRef("failure_mode")
        is_later = Q(Rating.COMPLETE, Q(answered_at__gt=since) | Q(saved_at__gt=since))
        after_action = AfterRating.objects.filter(
            is_later,
            action__failure_mode=row,
            action__status__in=Action.FINISHED,
            action__rerating=Action.Rerating.REVEALED,
        )
        is_own = Q(failure_mode=row, severity_only=False)
        return self.filter(
            ~Exists(Rating.objects.filter(is_later, is_own, round__is_open=False)),
            ~Exists(AgreedRating.objects.filter(is_own, agreed_at__gt=since)),
            ~Exists(after_action),
            review_from__isnull=False,
            failure_mode__deleted_at=None,
        )

    def rows_to_review(self) -> set[int]:
        if not self.exists():  # the usual case, and the query below is slow to build
            return set()
        return set(self.awaiting_review().order_by().values_list("failure_mode", flat=True))


class LinkedIncident(models.Model):
    """What a project keeps of an incident. The report, with any name, stays in the workplace."""

    class Ranking(models.TextChoices):
        ACT_NOW = "act_now", _("Ranked “act now”")
        LOWER = "lower", _("Ranked lower")
        UNRATED = "unrated", _("Listed, but unrated")
        NOT_LISTED = "not_listed", _("Not listed")

    failure_mode = models.ForeignKey(FailureMode, models.CASCADE, related_name="incidents")
    happened_on = models.DateField(_("date"))
    text = models.TextField(_("what happened"), max_length=limits.TEXT_LENGTH)
    cause = models.TextField(_("cause"), max_length=limits.TEXT_LENGTH, blank=True)
    # The position of a level of severity, as in a rating. None for a near miss.
    harm = models.PositiveSmallIntegerField(_("harm"), null=True, blank=True)

    # How the failure mode stood when it happened. Not editable, so history holds nothing blind.
    ranked_then = models.CharField(max_length=20, choices=Ranking, editable=False)
    severity_then = models.FloatField(null=True, blank=True, editable=False)
    # A judgement after this moment reviews it. None if it was imported as reviewed.
    review_from = models.DateTimeField(null=True, blank=True, editable=False)

    objects = LinkedIncidentQuerySet.as_manager()

    class Meta:
        verbose_name = _("link to an incident")
        verbose_name_plural = _("links to incidents")
        ordering = ["happened_on", "id"]

    def __str__(self) -> str:
        return str(self.failure_mode)

    @property
    def history_scope(self) -> dict[str, int]:
        return {"failure_mode_id": self.failure_mode_id}
