from datetime import datetime
from typing import Any, Self

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.projects.models.project import Project
from apps.projects.namesakes import marked, marks_of


class MemberQuerySet(models.QuerySet["Member"]):
    def bulk_create(self, *args: Any, **options: Any) -> list["Member"]:
        members = super().bulk_create(*args, **options)
        for project_id in {member.project_id for member in members}:
            _mark_namesakes(project_id)
        return members


class Member(models.Model):
    """A person in a project, with or without an account. Those who rate are the decision makers."""

    class Role(models.TextChoices):
        FACILITATOR = "facilitator", _("Facilitator")
        MEMBER = "member", _("Member")
        VIEWER = "viewer", _("Viewer")

    project = models.ForeignKey(
        Project, models.CASCADE, related_name="members", verbose_name=_("project")
    )
    # Ratings belong to the member, so deleting the account loses none.
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="memberships",
        verbose_name=_("account"),
    )
    key = models.CharField(_("short name"), max_length=limits.KEY_LENGTH)  # the study file's `id`
    name = models.CharField(_("name"), max_length=limits.NAME_LENGTH)
    role = models.CharField(_("role"), max_length=20, choices=Role, default=Role.MEMBER)
    rates = models.BooleanField(_("takes part in rating"), default=True)
    approver = models.BooleanField(_("approves the record"), default=False)
    title = models.CharField(_("job title"), max_length=limits.NAME_LENGTH, blank=True)
    certificate_number = models.CharField(
        _("certificate number"), max_length=limits.NAME_LENGTH, blank=True
    )
    weight = models.FloatField(
        _("direct weight"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0), MaxValueValidator(limits.WEIGHT)],
    )
    # Criterion → score from 1 to 5, and the plain answers that gave those scores.
    competence = models.JSONField(_("competence"), default=dict, blank=True)
    competence_answers = models.JSONField(_("competence answers"), default=dict, blank=True)
    # When the seat last changed hands. A link signs in one browser at a time, so for a guest
    # this is also when the present browser came in.
    seated_at = models.DateTimeField(null=True, blank=True, editable=False)
    # The id of the last history entry before that.
    seated_after_entry = models.BigIntegerField(default=0, editable=False)
    # What tells this member from another of the same name. Saving any member keeps it true.
    mark = models.CharField(max_length=limits.NAME_LENGTH, blank=True, editable=False)
    # A guest who held the seat and sat the knowledge test. The next link signs them in again.
    former_guest = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.SET_NULL,
        null=True,
        blank=True,
        editable=False,
        related_name="+",
    )

    objects = MemberQuerySet.as_manager()

    class Meta:
        base_manager_name = "objects"
        verbose_name = _("member")
        verbose_name_plural = _("members")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                name="member_key_is_unique",
                fields=["project", "key"],
                violation_error_message=_("Another member has this short name."),
            ),
            models.UniqueConstraint(
                name="account_joins_once",
                fields=["project", "user"],
                violation_error_message=_("This account is already in the team."),
            ),
            models.CheckConstraint(
                name="member_role_is_known",
                condition=Q(role__in=["facilitator", "member", "viewer"]),
            ),
            models.CheckConstraint(
                name="viewer_does_not_rate",
                condition=~Q(role="viewer", rates=True),
                violation_error_message=_("A viewer cannot take part in rating."),
            ),
            models.CheckConstraint(
                name="member_weight_in_range", condition=Q(weight__range=(0, limits.WEIGHT))
            ),
        ]

    def __str__(self) -> str:
        return self.label

    def save(self, **options: Any) -> None:
        super().save(**options)
        fields = options.get("update_fields")
        if fields is None or {"key", "name", "title"}.intersection(fields):
            self.mark = _mark_namesakes(self.project_id)[self.key]

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        deleted = super().delete(*args, **options)
        _mark_namesakes(self.project_id)
        return deleted

    @property
    def label(self) -> str:
        """The name to show: "Ali Kaya", or "Ali Kaya (Welder)" if the team has two."""
        return marked(self.name, self.mark)

    @property
    def has_account(self) -> bool:
        return self.user is not None and not self.user.is_guest

    def held_seat_at(self, moment: datetime) -> bool:
        """Whether an answer saved at `moment` came from whoever holds the seat now.

        Both moments come from `Edit.next_moment`, so they are in order whatever the clock did.
        """
        return self.seated_at is None or moment >= self.seated_at


def _mark_namesakes(project_id: int) -> dict[str, str]:
    team = Member.objects.filter(project=project_id)
    stored = list(team.values_list("key", "name", "title", "mark"))
    marks = marks_of(row[:3] for row in stored)
    for key, _name, _title, mark in stored:
        if mark != marks[key]:
            team.filter(key=key).update(mark=marks[key])
    return marks


class InvitationQuerySet(models.QuerySet["Invitation"]):
    def live(self, now: datetime | None = None) -> Self:
        return self.filter(revoked_at=None, expires_at__gt=now or timezone.now())


class Invitation(models.Model):
    """A member's personal link. Only its hash is kept."""

    member = models.ForeignKey(Member, models.CASCADE, related_name="invitations")
    token_hash = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    expires_at = models.DateTimeField(_("expires"))
    used_at = models.DateTimeField(_("last used"), null=True, blank=True)
    revoked_at = models.DateTimeField(_("revoked"), null=True, blank=True)

    objects = InvitationQuerySet.as_manager()

    class Meta:
        verbose_name = _("invitation")
        verbose_name_plural = _("invitations")
        ordering = ["-id"]

    def __str__(self) -> str:
        return str(self.member)

    @property
    def is_live(self) -> bool:
        """As `Invitation.objects.live()`, for a row in hand."""
        return self.revoked_at is None and self.expires_at > timezone.now()
