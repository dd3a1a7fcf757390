from collections.abc import Collection
from datetime import date
from functools import cached_property
from uuid import UUID

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.projects.models import FailureMode, Member, Photo

MAX_CHECK_PERIOD_DAYS = 3660
MAX_CHECK_PERIOD_MONTHS = 120


def has_passed(day: date | None, today: date | None = None) -> bool:
    return day is not None and day < (today or timezone.localdate())


class LiveActionManager(models.Manager["Action"]):
    def get_queryset(self) -> models.QuerySet["Action"]:
        return super().get_queryset().filter(failure_mode__deleted_at=None)

    def in_groups(self, groups: Collection[UUID | None]) -> models.QuerySet["Action"]:
        """With their failure modes, in the worksheet's order."""
        rows = self.filter(group__in=[group for group in groups if group])
        return rows.select_related("failure_mode").order_by("failure_mode__position", "pk")


class Action(models.Model):
    class Status(models.TextChoices):
        OPEN = "open", _("Open")
        IN_PROGRESS = "in_progress", _("In progress")
        DONE = "done", _("Done")
        VERIFIED = "verified", _("Verified")
        DROPPED = "dropped", _("Dropped")

    class Control(models.TextChoices):
        """The hierarchy of controls, most effective first."""

        ELIMINATE = "eliminate", _("Eliminate the hazard")
        SUBSTITUTE = "substitute", _("Substitute something safer")
        ENGINEER = "engineer", _("Engineering control")
        ORGANISE = "organise", _("Organise the work")
        PROTECT = "protect", _("Protective equipment")

    class Kind(models.TextChoices):
        """In a structured project: whether it works against the cause, or finds the failure."""

        PREVENTION = "prevention", _("Prevention")
        DETECTION = "detection", _("Detection")

    class Rerating(models.TextChoices):
        """While it is open, ratings after the action are neither scored nor shown to others."""

        OPEN = "open", _("Being rated again")
        REVEALED = "revealed", _("Rated again")

    UNFINISHED = (Status.OPEN, Status.IN_PROGRESS)
    FINISHED = (Status.DONE, Status.VERIFIED)

    failure_mode = models.ForeignKey(
        FailureMode, models.CASCADE, related_name="actions", verbose_name=_("failure mode")
    )
    text = models.TextField(_("action"), max_length=limits.TEXT_LENGTH)
    control = models.CharField(_("kind of control"), max_length=20, choices=Control, blank=True)
    kind = models.CharField(_("kind of action"), max_length=20, choices=Kind, blank=True)
    owner = models.ForeignKey(
        Member,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="owned_actions",
        verbose_name=_("owner"),
    )
    owner_name = models.CharField(
        _("owner outside the team"), max_length=limits.NAME_LENGTH, blank=True
    )
    start_on = models.DateField(_("start date"), null=True, blank=True)
    due_on = models.DateField(_("due date"), null=True, blank=True)
    status = models.CharField(_("status"), max_length=20, choices=Status, default=Status.OPEN)
    done_on = models.DateField(_("done on"), null=True, blank=True)
    drop_reason = models.TextField(
        _("why it was dropped"), max_length=limits.TEXT_LENGTH, blank=True
    )
    precaution = models.TextField(
        _("temporary precaution"), max_length=limits.TEXT_LENGTH, blank=True
    )
    notes = models.TextField(_("evidence and notes"), max_length=limits.NOTES_LENGTH, blank=True)
    next_check_on = models.DateField(_("next check"), null=True, blank=True)
    check_every_days = models.PositiveIntegerField(
        _("days between checks"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(MAX_CHECK_PERIOD_DAYS)],
    )
    check_every_months = models.PositiveSmallIntegerField(
        _("months between checks"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(MAX_CHECK_PERIOD_MONTHS)],
    )
    # Set only while the next check falls in a month that is too short for this day.
    check_day = models.PositiveSmallIntegerField(
        _("day of the month for checks"), null=True, blank=True, editable=False
    )
    # Ties the rows of an action that covers several failure modes. See `models.groups`.
    group = models.UUIDField(null=True, blank=True, editable=False, db_index=True)
    rerating = models.CharField(_("rating again"), max_length=20, choices=Rerating, blank=True)
    # Moments from `Edit.next_moment`. They place the action among its hazard's judgements.
    finished_at = models.DateTimeField(null=True, blank=True, editable=False)
    revealed_at = models.DateTimeField(null=True, blank=True, editable=False)

    objects = LiveActionManager()
    with_deleted = models.Manager["Action"]()

    class Meta:
        verbose_name = _("action")
        verbose_name_plural = _("actions")
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                name="action_status_is_known",
                condition=Q(status__in=["open", "in_progress", "done", "verified", "dropped"]),
            ),
            models.CheckConstraint(
                name="dropped_action_has_a_reason",
                condition=~Q(status="dropped", drop_reason=""),
                violation_error_message=_("Say why the action was dropped."),
            ),
            models.CheckConstraint(
                name="action_is_due_after_its_start",
                condition=Q(due_on__gte=F("start_on")),
                violation_error_message=_("The due date lies before the start date."),
            ),
        ]

    def __str__(self) -> str:
        return self.text

    def get_absolute_url(self) -> str:
        return reverse("actions:action", args=[self.failure_mode.project_id, self.pk])

    @property
    def history_scope(self) -> dict[str, int]:
        return {"failure_mode_id": self.failure_mode_id, "action_id": self.pk}

    @cached_property
    def covered(self) -> list[FailureMode]:
        """Every failure mode that the action covers. `groups.name_covered` reads many at once."""
        if self.group is None:
            return [self.failure_mode]
        return [row.failure_mode for row in Action.objects.in_groups([self.group])]

    @property
    def owner_label(self) -> str:
        return self.owner.label if self.owner else self.owner_name

    @property
    def is_finished(self) -> bool:
        return self.status in self.FINISHED

    @property
    def awaits_rating(self) -> bool:
        return self.is_finished and self.rerating != self.Rerating.REVEALED

    @property
    def is_dropped(self) -> bool:
        return self.status == self.Status.DROPPED

    @property
    def is_overdue(self) -> bool:
        return self.status in self.UNFINISHED and has_passed(self.due_on)

    @property
    def check_is_overdue(self) -> bool:
        return not self.is_dropped and has_passed(self.next_check_on)

    def is_late_on(self, today: date) -> bool:
        """The work or its check. Asking for the date once saves time in a long plan."""
        if self.status in self.UNFINISHED and has_passed(self.due_on, today):
            return True
        return has_passed(self.next_check_on, today) and not self.is_dropped


class ActionPhoto(Photo):
    action = models.ForeignKey(Action, models.CASCADE, related_name="photos")

    @property
    def history_scope(self) -> dict[str, int]:
        return self.action.history_scope
