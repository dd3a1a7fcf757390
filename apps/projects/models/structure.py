"""The optional structure above the worksheet: elements, their functions, and what can fail.

A worksheet row that names a `Failure` is a chain: that failure mode with one of its causes.
"""

import secrets
from typing import Any, ClassVar, Self

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.core import limits
from apps.projects.models.project import Project

SYMBOL_LENGTH = 10


def text_field(name: StrOrPromise, *, blank: bool = True) -> "models.TextField[str, str]":
    return models.TextField(name, max_length=limits.TEXT_LENGTH, blank=blank)


def new_key() -> str:
    return secrets.token_hex(6)


def element_label(number: str, name: str) -> str:
    """What the chains of a focus element hold as their item."""
    return f"{number} {name}".strip()[: limits.TEXT_LENGTH]


class LiveManager(models.Manager[Any]):
    def get_queryset(self) -> models.QuerySet[Any]:
        return super().get_queryset().filter(deleted_at=None)


class Node(models.Model):
    """Something with a place in the outline."""

    PARENT: ClassVar[str]
    """The field that names what it stands under."""
    FIELDS: ClassVar[tuple[str, ...]]
    """What people type."""

    project = models.ForeignKey(
        Project, models.CASCADE, related_name="%(class)ss", verbose_name=_("project")
    )
    # Its id in a study file. It stays the same in copies and revisions.
    key = models.CharField(max_length=limits.KEY_LENGTH, default=new_key, editable=False)
    position = models.PositiveIntegerField(_("position"), default=0)
    # What was deleted together has the same moment, and comes back together.
    deleted_at = models.DateTimeField(_("deleted"), null=True, blank=True)

    objects: ClassVar[models.Manager[Self]] = LiveManager()
    with_deleted: ClassVar[models.Manager[Self]] = models.Manager()

    class Meta:
        abstract = True
        ordering = ["position", "id"]
        constraints = [
            models.UniqueConstraint(name="%(class)s_key_is_unique", fields=["project", "key"])
        ]

    @property
    def above(self) -> "Node | None":
        parent: Node | None = getattr(self, self.PARENT)
        return parent


class Element(Node):
    class Level(models.TextChoices):
        WHOLE = "whole", _("System or process")
        FOCUS = "focus", _("Part or process step")
        WORK = "work", _("Work element")

    class Kind(models.TextChoices):
        PERSON = "person", _("Person")
        MACHINE = "machine", _("Machine")
        MATERIAL = "material", _("Material")
        METHOD = "method", _("Method")
        ENVIRONMENT = "environment", _("Environment")

    PARENT = "parent"
    FIELDS = ("number", "name", "kind")
    LEVEL_UNDER: ClassVar[dict[str | None, str]] = {
        None: "whole",
        "whole": "focus",
        "focus": "work",
    }

    parent = models.ForeignKey(
        "self", models.CASCADE, "children", null=True, blank=True, verbose_name=_("part of")
    )
    level = models.CharField(_("level"), max_length=10, choices=Level)
    number = models.CharField(_("no."), max_length=limits.KEY_LENGTH, blank=True)
    name = text_field(_("name"), blank=False)
    kind = models.CharField(_("kind"), max_length=20, choices=Kind, blank=True)

    class Meta(Node.Meta):
        verbose_name = _("element")
        verbose_name_plural = _("elements")

    def __str__(self) -> str:
        return self.label

    @property
    def label(self) -> str:
        return element_label(self.number, self.name)


class Function(Node):
    PARENT = "element"
    FIELDS = ("text", "requirement", "characteristic", "symbol")

    element = models.ForeignKey(Element, models.CASCADE, "functions", verbose_name=_("element"))
    text = text_field(_("function"), blank=False)
    requirement = text_field(_("requirement or specification"))
    characteristic = text_field(_("characteristic"))
    # One of the project's `special_symbols`. It marks the characteristic as special.
    symbol = models.CharField(_("special symbol"), max_length=SYMBOL_LENGTH, blank=True)

    class Meta(Node.Meta):
        verbose_name = _("function")
        verbose_name_plural = _("functions")

    def __str__(self) -> str:
        return self.text


class Failure(Node):
    """A failure mode as its chains share it. Each of them holds a copy of these texts."""

    PARENT = "function"
    FIELDS = ("name", "effect")

    function = models.ForeignKey(Function, models.CASCADE, "failures", verbose_name=_("function"))
    name = text_field(_("failure mode"), blank=False)
    effect = text_field(_("effect"))  # one on each line

    class Meta(Node.Meta):
        verbose_name = _("shared failure mode")
        verbose_name_plural = _("shared failure modes")

    def __str__(self) -> str:
        return self.name


class ControlLine(Node):
    """How a function's characteristic is watched in production."""

    PARENT = "function"
    FIELDS = ("measured_with", "sample_size", "frequency", "method", "reaction")

    function = models.ForeignKey(
        Function, models.CASCADE, "control_lines", verbose_name=_("function")
    )
    measured_with = text_field(_("means of measuring"))
    sample_size = text_field(_("sample size"))
    frequency = text_field(_("how often"))
    method = text_field(_("control method"))
    reaction = text_field(_("reaction plan"))

    class Meta(Node.Meta):
        verbose_name = _("control plan line")
        verbose_name_plural = _("control plan lines")

    def __str__(self) -> str:
        return self.function.characteristic or self.function.text


class SpecialSymbol(models.Model):
    """One of the company's own marks for a special characteristic."""

    project = models.ForeignKey(
        Project, models.CASCADE, related_name="special_symbols", verbose_name=_("project")
    )
    symbol = models.CharField(_("special symbol"), max_length=SYMBOL_LENGTH)
    meaning = models.CharField(_("meaning"), max_length=limits.NAME_LENGTH, blank=True)

    class Meta:
        verbose_name = _("special symbol")
        verbose_name_plural = _("special symbols")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(name="special_symbol_is_unique", fields=["project", "symbol"])
        ]

    def __str__(self) -> str:
        return self.symbol
