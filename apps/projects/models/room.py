"""Joining by the room's QR code."""

from base64 import b32encode
from datetime import datetime, timedelta
from typing import Self

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.projects.models.project import Project
from apps.projects.models.team import Invitation, Member

# The reply that signs a phone in may be lost, so it can ask again for this long.
ENTRY_RETRY = timedelta(minutes=2)


class RoomCodeQuerySet(models.QuerySet["RoomCode"]):
    def live(self, now: datetime | None = None) -> Self:
        return self.filter(revoked_at=None, expires_at__gt=now or timezone.now())


class RoomCode(models.Model):
    """Lets whoever scans it ask to join. The database alone does not give it away."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="room_codes")
    seed = models.CharField(max_length=32, editable=False)
    token_hash = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    expires_at = models.DateTimeField(_("expires"))
    revoked_at = models.DateTimeField(_("revoked"), null=True, blank=True)

    objects = RoomCodeQuerySet.as_manager()

    class Meta:
        verbose_name = _("room code")
        ordering = ["-id"]

    def __str__(self) -> str:
        return str(self.project)

    @property
    def token(self) -> str:
        """Derived with the server's secret key, since the room screen must show it again."""
        keyed = salted_hmac("room code", self.seed, algorithm="sha256").digest()
        return b32encode(keyed[:10]).decode().lower()

    @property
    def path(self) -> str:
        return reverse("projects:join_room", args=[self.token])


class JoinRequest(models.Model):
    """One browser's wish to join, under a free name of the team or under a new one."""

    class Status(models.TextChoices):
        WAITING = "waiting", _("Waiting to join")
        ADMITTED = "admitted", _("Admitted")
        TURNED_AWAY = "turned_away", _("Turned away")
        TAKEN = "taken", _("Someone else got the name")

    code = models.ForeignKey(RoomCode, models.CASCADE, related_name="requests", editable=False)
    # The hash of a secret that only the asking browser holds.
    ticket_hash = models.CharField(max_length=64, editable=False)
    # On the phone and on the room screen, to tell apart two who ask for one name.
    number = models.PositiveIntegerField(editable=False)
    name = models.CharField(_("name"), max_length=limits.NAME_LENGTH)
    member = models.ForeignKey(
        Member, models.CASCADE, null=True, blank=True, editable=False, related_name="+"
    )
    account = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.CASCADE,
        null=True,
        blank=True,
        editable=False,
        related_name="+",
    )
    status = models.CharField(_("status"), max_length=20, choices=Status, default=Status.WAITING)
    # What an admitted guest's access rests on. Nobody knows its token.
    invitation = models.ForeignKey(
        Invitation, models.SET_NULL, null=True, blank=True, editable=False, related_name="+"
    )
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    entered_at = models.DateTimeField(null=True, blank=True, editable=False)

    class Meta:
        verbose_name = _("request to join")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    @property
    def is_waiting(self) -> bool:
        return self.status == self.Status.WAITING

    @property
    def may_enter(self) -> bool:
        """Whether its browser can now be signed in as the seat's guest."""
        if self.entered_at and timezone.now() - self.entered_at > ENTRY_RETRY:
            return False
        if self.invitation is None or not self.invitation.is_live:
            return False
        guest = self.invitation.member.user
        return guest is not None and guest.is_guest and guest.is_active
