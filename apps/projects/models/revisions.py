"""The approved record. apps.approvals writes it; it sits here so that study files can carry it."""

from typing import Any, ClassVar, Self

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.core.errors import Conflict
from apps.core.packing import PackedJsonText
from apps.projects.models.project import Project
from apps.projects.models.team import Member


class FrozenQuerySet(models.QuerySet[Any]):
    def refuse_frozen(self) -> Self:
        if self.filter(self.model.FROZEN).exists():
            raise Conflict(_("An approved revision can never be changed."), code="frozen")
        return self

    def update(self, **values: Any) -> int:
        return models.QuerySet.update(self.refuse_frozen(), **values)

    def delete(self) -> tuple[int, dict[str, int]]:
        return models.QuerySet.delete(self.refuse_frozen())


class Freezable(models.Model):
    """A row that can be neither changed nor deleted once it matches FROZEN."""

    FROZEN: ClassVar[Q]

    class Meta:
        abstract = True

    def save(self, *args: Any, **options: Any) -> None:
        if self.pk:
            FrozenQuerySet(type(self)).filter(pk=self.pk).refuse_frozen()
        super().save(*args, **options)

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        FrozenQuerySet(type(self)).filter(pk=self.pk).refuse_frozen()
        return super().delete(*args, **options)


class Revision(Freezable):
    FROZEN = Q(approved_at__isnull=False)

    class Reason(models.TextChoices):
        FIRST = "first", _("First assessment")
        ACCIDENT = "accident", _("Accident")
        NEAR_MISS = "near_miss", _("Near miss")
        NEW_EQUIPMENT = "new_equipment", _("New equipment")
        PERIODIC_REVIEW = "periodic_review", _("Periodic review")
        OTHER = "other", _("Other reason")

    project = models.ForeignKey(
        Project, models.PROTECT, related_name="revisions", verbose_name=_("project")
    )
    number = models.PositiveIntegerField(_("number"))
    reason = models.CharField(_("reason"), max_length=20, choices=Reason, default=Reason.FIRST)
    note = models.TextField(_("note"), max_length=limits.TEXT_LENGTH, blank=True)
    opened_at = models.DateTimeField(_("opened"), default=timezone.now)
    approved_at = models.DateTimeField(_("approved"), null=True, blank=True)
    # Signatures that came in a file were not given here, and the pages say so.
    imported = models.BooleanField(_("from a study file"), default=False)
    # JSON as text, which no database reorders or rounds. The study has no images or revisions.
    frozen_study = models.TextField(blank=True, editable=False)
    frozen_result = PackedJsonText(blank=True, editable=False)

    objects = FrozenQuerySet.as_manager()

    class Meta:
        verbose_name = _("revision")
        verbose_name_plural = _("revisions")
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(name="revision_number_is_unique", fields=["project", "number"]),
            models.UniqueConstraint(
                name="one_draft_revision", fields=["project"], condition=Q(approved_at=None)
            ),
            models.CheckConstraint(
                name="approved_revision_is_frozen",
                condition=Q(approved_at=None) | (~Q(frozen_study="") & ~Q(frozen_result="")),
            ),
        ]

    def __str__(self) -> str:
        return gettext("Revision %(number)d") % {"number": self.number}


class Signature(Freezable):
    """An approver's yes, with their details as they stood then."""

    FROZEN = Q(revision__approved_at__isnull=False)

    revision = models.ForeignKey(Revision, models.CASCADE, related_name="signatures")
    member = models.ForeignKey(Member, models.SET_NULL, null=True, blank=True, related_name="+")
    name = models.CharField(_("name"), max_length=limits.NAME_LENGTH)
    title = models.CharField(_("job title"), max_length=limits.NAME_LENGTH, blank=True)
    certificate_number = models.CharField(
        _("certificate number"), max_length=limits.NAME_LENGTH, blank=True
    )
    signed_at = models.DateTimeField(_("signed"), default=timezone.now)
    # A signature on a draft counts only while the project's content still has this version.
    version = models.PositiveBigIntegerField(default=0, editable=False)

    objects = FrozenQuerySet.as_manager()

    class Meta:
        verbose_name = _("signature")
        verbose_name_plural = _("signatures")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(name="approver_signs_once", fields=["revision", "member"])
        ]

    def __str__(self) -> str:
        return self.name
