from collections.abc import Iterable
from enum import Enum, auto
from typing import Any, ClassVar

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.core import limits
from apps.core.models import Image
from apps.core.searching import SearchKeyField
from apps.projects.models.project import Project
from apps.projects.models.structure import Element, Failure, Function
from apps.projects.models.structure import text_field as _text
from apps.projects.models.team import Member


class ShownIn(Enum):
    """The projects that show a text field even while no row has it filled in."""

    FLAT = auto()
    STRUCTURED = auto()
    WORKPLACE = auto()


class WorksheetManager(models.Manager["FailureMode"]):
    def get_queryset(self) -> models.QuerySet["FailureMode"]:
        return super().get_queryset().filter(deleted_at=None)


class FailureMode(models.Model):
    """A text field declared here is edited, shown, searched, reported and exchanged everywhere."""

    TEXT_FIELDS: ClassVar[tuple[str, ...]]
    DESCRIBING_FIELDS: ClassVar[tuple[str, ...]]
    """What a rater reads under the name."""
    SHOWN_ONLY_IN: ClassVar[dict[str, ShownIn]] = {
        "controls": ShownIn.FLAT,
        "prevention_controls": ShownIn.STRUCTURED,
        "detection_controls": ShownIn.STRUCTURED,
        "source": ShownIn.WORKPLACE,
        "activity": ShownIn.WORKPLACE,
        "legal_reference": ShownIn.WORKPLACE,
    }
    """Every project shows the other text fields. `projects.text_fields` applies this."""

    project = models.ForeignKey(
        Project, models.CASCADE, related_name="failure_modes", verbose_name=_("project")
    )
    position = models.PositiveIntegerField(_("position"), default=0)
    ref = models.CharField(_("no."), max_length=limits.KEY_LENGTH)
    item = _text(_("item"))
    name = _text(_("failure mode"), blank=False)
    effect = _text(_("effect"))
    cause = _text(_("cause"))
    controls = _text(_("existing controls"))
    prevention_controls = _text(_("prevention controls"))
    detection_controls = _text(_("detection controls"))
    exposed = _text(_("who is exposed"))
    source = _text(_("source of harm"))
    activity = _text(_("activity"))
    legal_reference = _text(_("legal reference"))
    notes = models.TextField(_("notes"), max_length=limits.NOTES_LENGTH, blank=True)
    # With a failure the row is a chain, and `projects.chains` keeps its item, name and effect.
    failure = models.ForeignKey(
        Failure,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="chains",
        verbose_name=_("shared failure mode"),
    )
    # Where the cause arises.
    work_element = models.ForeignKey(
        Element,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="chains",
        verbose_name=_("work element"),
    )
    work_function = models.ForeignKey(
        Function,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="chains",
        verbose_name=_("function of the work element"),
    )
    # When it last came to share a failure mode that had an agreed severity. A rating after its
    # action that is older knew nothing of that severity.
    joined_at = models.DateTimeField(null=True, blank=True, editable=False)
    shortlisted = models.BooleanField(_("on the AHP-RPN shortlist"), default=False)
    proposed_by = models.ForeignKey(
        Member,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("proposed by"),
    )
    # A deleted row keeps its ratings and actions, so that the delete can be undone.
    deleted_at = models.DateTimeField(_("deleted"), null=True, blank=True)
    # Names the request that added the row, so that sending it again adds no second copy.
    request_key = models.CharField(max_length=limits.KEY_LENGTH, blank=True, editable=False)
    # Empty until a revision freezes the row. See `projects.identities`.
    identity = models.CharField(max_length=limits.NAME_LENGTH, blank=True, editable=False)
    search_name = SearchKeyField(of="name")

    objects = WorksheetManager()
    with_deleted = models.Manager()  # noqa: DJ012

    class Meta:
        verbose_name = _("failure mode")
        verbose_name_plural = _("failure modes")
        ordering = ["position", "id"]
        indexes = [
            models.Index(fields=["project", "position"], name="failure_mode_in_order"),
            # All that a suggestion has to read.
            models.Index(
                fields=["search_name", "project", "deleted_at"], name="failure_mode_by_name"
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                name="failure_mode_ref_is_unique",
                fields=["project", "ref"],
                condition=Q(deleted_at=None),
                violation_error_message=_("Another failure mode has this number."),
            ),
            models.CheckConstraint(
                name="failure_mode_is_named", condition=~Q(ref="") & ~Q(name="")
            ),
        ]

    def __str__(self) -> str:
        return f"{self.ref} · {self.name}"

    def save(self, **options: Any) -> None:
        if "name" in (options.get("update_fields") or ()):
            options["update_fields"] = {*options["update_fields"], "search_name"}
        super().save(**options)

    @property
    def history_scope(self) -> dict[str, int]:
        return {"failure_mode_id": self.pk}

    @classmethod
    def labelled(cls, names: Iterable[str]) -> list[tuple[str, Any]]:
        labels = {field.name: field.verbose_name for field in cls._meta.fields}
        return [(name, capfirst(labels[name])) for name in names]

    def describe(self) -> list[tuple[StrOrPromise, str]]:
        """The describing texts that are filled in, with labels."""
        labelled = FailureMode.labelled(FailureMode.DESCRIBING_FIELDS)
        return [(label, text) for name, label in labelled if (text := getattr(self, name))]


_TEXTS = [each.name for each in FailureMode._meta.fields if isinstance(each, models.TextField)]
FailureMode.TEXT_FIELDS = ("ref", *_TEXTS)
FailureMode.DESCRIBING_FIELDS = tuple(name for name in _TEXTS if name not in ("name", "notes"))


class Photo(models.Model):
    image = models.ForeignKey(Image, models.PROTECT, related_name="+", verbose_name=_("photo"))
    caption = models.CharField(_("caption"), max_length=limits.NAME_LENGTH, blank=True)

    class Meta:
        abstract = True
        verbose_name = _("photo")
        verbose_name_plural = _("photos")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.caption


class FailureModePhoto(Photo):
    failure_mode = models.ForeignKey(FailureMode, models.CASCADE, related_name="photos")

    @property
    def history_scope(self) -> dict[str, int]:
        return {"failure_mode_id": self.failure_mode_id}


class Comment(models.Model):
    failure_mode = models.ForeignKey(FailureMode, models.CASCADE, related_name="comments")
    author = models.ForeignKey(Member, models.SET_NULL, null=True, blank=True, related_name="+")
    author_name = models.CharField(_("author"), max_length=limits.NAME_LENGTH, blank=True)
    text = _text(_("comment"), blank=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        verbose_name = _("comment")
        verbose_name_plural = _("comments")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.text[:80]

    @property
    def author_label(self) -> str:
        """The name that it was written under, marked if the team now has two of it."""
        author = self.author
        return author.label if author and author.name == self.author_name else self.author_name

    @property
    def history_scope(self) -> dict[str, int]:
        return {"failure_mode_id": self.failure_mode_id}
