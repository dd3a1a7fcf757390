from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.core.models import Image
from apps.library import definitions
from apps.library.definitions import Criterion, WordedScale
from apps.library.models.people import Comparer
from apps.library.risk_models.base import WordedModel
from apps.library.risk_models.definition import MAX_LEVEL
from apps.library.risk_models.products import FATAL_SEVERITIES
from apps.library.risk_models.registry import WORDED_MODELS, worded_model
from apps.projects.models.record import person_in_words
from apps.scoring.inputs import Settings

# `published` bounds give scores above 1, so a threshold may lie there too.
MAX_THRESHOLD = 3
MIN_ZETA = 0.001
MAX_PRODUCT = MAX_LEVEL**3


def _between(lowest: float, highest: float) -> list[MinValueValidator | MaxValueValidator]:
    return [MinValueValidator(lowest), MaxValueValidator(highest)]


def _known_model(key: str) -> None:
    if key not in WORDED_MODELS:
        message = _("The risk models are: %(keys)s.") % {"keys": ", ".join(WORDED_MODELS)}
        raise ValidationError(message)


class Project(models.Model):
    class Kind(models.TextChoices):
        WORKPLACE = "workplace", _("Workplace safety")
        PROCESS = "process", _("Process")
        DESIGN = "design", _("Design")
        SYSTEM = "system", _("System")
        SERVICE = "service", _("Service")

    class Stage(models.TextChoices):
        SETUP = "setup", _("Set-up")
        RATING = "rating", _("Rating")
        DISCUSSION = "discussion", _("Discussion")
        CLOSED = "closed", _("Closed")

    ComparisonScale = Comparer.ComparisonScale

    class GreyBounds(models.TextChoices):
        PUBLISHED = "published", _("As published")
        OBSERVED = "observed", _("From the ratings given")
        SCALE = "scale", _("From the scale")

    class OnBoundary(models.TextChoices):
        HIGHER = "higher", _("Takes the higher band")
        LOWER = "lower", _("Takes the lower band")

    class MemberWeighting(models.TextChoices):
        AUTO = "auto", _("Direct weights if everyone has one, else by competence")
        COMPETENCE = "competence", _("By competence")
        EQUAL = "equal", _("Everyone counts the same")

    class HazardClass(models.TextChoices):
        VERY_HAZARDOUS = "very_hazardous", _("Very hazardous")
        HAZARDOUS = "hazardous", _("Hazardous")
        LESS_HAZARDOUS = "less_hazardous", _("Less hazardous")

    name = models.CharField(_("name"), max_length=limits.NAME_LENGTH)
    kind = models.CharField(_("kind"), max_length=20, choices=Kind, default=Kind.WORKPLACE)
    site = models.CharField(_("site"), max_length=limits.NAME_LENGTH, blank=True)
    source = models.TextField(_("source"), max_length=limits.TEXT_LENGTH, blank=True)
    stage = models.CharField(_("stage"), max_length=20, choices=Stage, default=Stage.SETUP)
    anonymous = models.BooleanField(_("show ratings without names"), default=False)
    anonymous_since = models.DateTimeField(null=True, blank=True, editable=False)  # null: always
    archived = models.BooleanField(_("archived"), default=False)

    # The method. A definition is the project's own copy; null means the built-in one.
    # No choices, so that a new model needs no migration.
    risk_model = models.CharField(
        _("risk model"),
        max_length=limits.KEY_LENGTH,
        default=Settings.risk_model,
        validators=[_known_model],
    )
    model_definition = models.JSONField(_("own levels and bands"), null=True, blank=True)
    classic_threshold = models.FloatField(
        _("RPN threshold"), null=True, blank=True, validators=_between(0, MAX_PRODUCT)
    )
    on_boundary = models.CharField(
        _("a score on a cut"), max_length=10, choices=OnBoundary, default=Settings.on_boundary
    )
    fatal_severity = models.PositiveSmallIntegerField(
        _("severity of one death"),
        choices=[(each, str(each)) for each in FATAL_SEVERITIES],
        default=Settings.fatal_severity,
    )
    rating_scale = models.CharField(
        _("rating scale"), max_length=limits.KEY_LENGTH, default=Settings.rating_scale.key
    )
    scale_definition = models.JSONField(_("own rating scale"), null=True, blank=True)
    action_criteria_definition = models.JSONField(_("action criteria"), null=True, blank=True)
    competence_criteria_definition = models.JSONField(
        _("competence criteria"), null=True, blank=True
    )
    comparison_scale = models.CharField(
        _("comparison scale"),
        max_length=20,
        choices=ComparisonScale,
        default=Settings.comparison_scale,
    )
    grey_bounds = models.CharField(
        _("grey bounds"), max_length=20, choices=GreyBounds, default=Settings.grey_bounds
    )
    zeta = models.FloatField(
        _("distinguishing coefficient ζ"), default=Settings.zeta, validators=_between(MIN_ZETA, 1)
    )
    rpn2_share = models.FloatField(
        _("share of RPN2 in RPN3"), default=Settings.rpn2_share, validators=_between(0, 1)
    )
    rpn1_threshold = models.FloatField(
        _("RPN1 threshold"), default=Settings.rpn1_threshold, validators=_between(0, MAX_THRESHOLD)
    )
    rpn3_threshold = models.FloatField(
        _("RPN3 threshold"), default=Settings.rpn3_threshold, validators=_between(0, MAX_THRESHOLD)
    )
    factor_weights = models.JSONField(_("fixed factor weights"), null=True, blank=True)
    member_weighting = models.CharField(
        _("member weights"),
        max_length=20,
        choices=MemberWeighting,
        default=Settings.member_weighting,
    )

    # The record that an inspector asks for. See `workplaces.records` for what a workplace gives it.
    belongs_to = models.ForeignKey(
        "workplaces.Workplace",
        models.PROTECT,
        null=True,
        blank=True,
        editable=False,
        related_name="projects",
        verbose_name=_("belongs to"),
    )
    workplace = models.CharField(_("workplace"), max_length=limits.NAME_LENGTH, blank=True)
    address = models.TextField(_("address"), max_length=limits.TEXT_LENGTH, blank=True)
    employer = models.CharField(_("employer"), max_length=limits.NAME_LENGTH, blank=True)
    registration_number = models.CharField(
        _("registration number"), max_length=limits.NAME_LENGTH, blank=True
    )
    activity_code = models.CharField(_("activity code"), max_length=limits.NAME_LENGTH, blank=True)
    logo = models.ForeignKey(
        Image, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("logo")
    )
    people = models.JSONField(_("people and their roles"), default=list, blank=True)
    departments = models.TextField(_("departments"), max_length=limits.TEXT_LENGTH, blank=True)
    hazard_class = models.CharField(
        _("hazard class"), max_length=20, choices=HazardClass, blank=True
    )
    assessed_on = models.DateField(_("date of the assessment"), null=True, blank=True)
    valid_until = models.DateField(_("valid until"), null=True, blank=True)

    # The header of a process, design or system FMEA.
    company = models.CharField(_("company"), max_length=limits.NAME_LENGTH, blank=True)
    subject = models.CharField(_("part or process"), max_length=limits.NAME_LENGTH, blank=True)
    customer = models.CharField(_("customer"), max_length=limits.NAME_LENGTH, blank=True)
    programme = models.CharField(_("programme"), max_length=limits.NAME_LENGTH, blank=True)
    fmea_number = models.CharField(_("FMEA number"), max_length=limits.NAME_LENGTH, blank=True)
    responsible = models.CharField(
        _("responsible person"), max_length=limits.NAME_LENGTH, blank=True
    )
    started_on = models.DateField(_("start date"), null=True, blank=True)
    key_date = models.DateField(_("key date"), null=True, blank=True)
    revised_on = models.DateField(_("revision date"), null=True, blank=True)

    example = models.CharField(max_length=limits.KEY_LENGTH, blank=True, editable=False)
    # Counts the changes that a result depends on. A result is current if it has this number.
    version = models.PositiveBigIntegerField(default=1, editable=False)
    # The newest moment that `Edit.next_moment` gave out.
    last_moment = models.DateTimeField(null=True, blank=True, editable=False)
    # The highest number of a failure mode that was deleted before a copy or an import.
    retired_number = models.PositiveIntegerField(default=0, editable=False)
    # Counts the changes to what is asked of the raters, so that their open pages can follow.
    sheet_version = models.PositiveBigIntegerField(default=1, editable=False)
    # Who rated alone during set-up. Those ratings become part of the team's first blind round.
    head_start_member_id = models.BigIntegerField(null=True, blank=True, editable=False)
    # The failure mode that the facilitator has put before the room.
    discussed_id = models.BigIntegerField(null=True, blank=True, editable=False)
    created_at = models.DateTimeField(_("created"), default=timezone.now, editable=False)
    updated_at = models.DateTimeField(_("last changed"), default=timezone.now, editable=False)

    hides_head_start = False  # from the reader for whom `access_to` fetched this instance

    class Meta:
        verbose_name = _("project")
        verbose_name_plural = _("projects")
        ordering = ["-updated_at", "-id"]
        constraints = [
            models.CheckConstraint(
                name="project_stage_is_known",
                condition=Q(stage__in=["setup", "rating", "discussion", "closed"]),
            ),
            models.CheckConstraint(
                name="project_settings_in_range",
                condition=Q(
                    zeta__range=(MIN_ZETA, 1),
                    rpn2_share__range=(0, 1),
                    rpn1_threshold__range=(0, MAX_THRESHOLD),
                    rpn3_threshold__range=(0, MAX_THRESHOLD),
                ),
            ),
            models.CheckConstraint(
                name="project_valid_after_assessed",
                condition=Q(valid_until__gte=F("assessed_on")),
                violation_error_message=_("The validity date lies before the assessment."),
            ),
            models.UniqueConstraint(
                name="example_is_loaded_once", fields=["example"], condition=~Q(example="")
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("workspace:project", args=[self.pk])

    @property
    def offered_departments(self) -> list[str]:
        """Its workplace's. Without one the record's departments are free text, and no list."""
        return self.departments.splitlines() if self.belongs_to_id else []

    @property
    def people_in_words(self) -> list[str]:
        return [person_in_words(person) for person in self.people]

    @property
    def has_open_round(self) -> bool:
        return self.stage == self.Stage.RATING

    @property
    def is_blind(self) -> bool:
        return self.has_open_round or self.hides_head_start

    @property
    def is_closed(self) -> bool:
        return self.stage == self.Stage.CLOSED

    @property
    def is_structured(self) -> bool:
        """Costs a query: keep it in a variable inside loops."""
        return self.elements.exists()

    @property
    def is_under_discussion(self) -> bool:
        """After a reveal, or in set-up for a team that rates aloud and so holds no round."""
        if self.stage != self.Stage.SETUP or self.is_blind:
            return self.stage == self.Stage.DISCUSSION
        agreed = {"agreed_ratings__isnull": False, "agreed_ratings__ended_at": None}
        return self.failure_modes.filter(**agreed).exists()

    @property
    def scale(self) -> WordedScale:
        """Built anew in the reader's language: keep it in a variable inside loops."""
        return definitions.worded_scale(self.rating_scale, self.scale_definition, self.kind)

    @property
    def worded_model(self) -> WordedModel:
        """Built anew in the reader's language: keep it in a variable inside loops."""
        return worded_model(vars(self), self.scale_definition, self.kind, self.model_definition)

    @property
    def action_criteria(self) -> tuple[Criterion, ...]:
        return definitions.action_criteria(self.action_criteria_definition)

    @property
    def competence_criteria(self) -> tuple[Criterion, ...]:
        return definitions.competence_criteria(self.competence_criteria_definition)
