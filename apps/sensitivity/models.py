from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.core.models import Job
from apps.projects.models import Project
from apps.scoring.scales import FACTORS

MAX_SCENARIOS = 20


def validate_factor_weights(weights: object) -> None:
    if not isinstance(weights, dict) or set(weights) != set(FACTORS):
        raise ValidationError(_("Give one weight each for O, S and D."))
    if not all(type(w) in (int, float) and 0 <= w <= limits.WEIGHT for w in weights.values()):
        message = _("Each weight must be a number from 0 to %(limit)d.")
        raise ValidationError(message, params={"limit": limits.WEIGHT})
    if not any(weights.values()):
        raise ValidationError(_("At least one weight must be above 0."))


class Scenario(models.Model):
    """Named weights for O, S and D to try. They change none of the project's own scores."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="scenarios")
    name = models.CharField(_("name"), max_length=limits.NAME_LENGTH)
    factor_weights = models.JSONField(_("factor weights"), validators=[validate_factor_weights])

    class Meta:
        verbose_name = _("scenario")
        verbose_name_plural = _("scenarios")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                name="scenario_name_is_unique",
                fields=["project", "name"],
                violation_error_message=_("Another scenario has this name."),
            )
        ]

    def __str__(self) -> str:
        return self.name


class AnalysisManager(models.Manager["Analysis"]):
    def get_queryset(self) -> models.QuerySet["Analysis"]:
        return super().get_queryset().defer("snapshot", "result")


class Analysis(models.Model):
    """One run of one kind of sensitivity analysis. Its state is that of its steps' jobs."""

    class Kind(models.TextChoices):
        SCENARIOS = "scenarios", _("Weight scenarios")
        SWEEPS = "sweeps", _("Sweeps")
        MEMBERS = "members", _("Members left out")
        SIMULATION = "simulation", _("Simulation")

    project = models.ForeignKey(Project, models.CASCADE, related_name="analyses")
    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    settings = models.JSONField(_("settings"))
    seed = models.PositiveBigIntegerField(_("seed"), null=True, blank=True)
    project_version = models.PositiveBigIntegerField(editable=False)
    fingerprint = models.CharField(max_length=64, blank=True, editable=False)  # of what it read
    requested_by = models.ForeignKey(
        "accounts.User", models.SET_NULL, null=True, blank=True, related_name="+"
    )
    created_at = models.DateTimeField(_("started"), default=timezone.now, editable=False)
    finished_at = models.DateTimeField(_("finished"), null=True, editable=False)
    # What every chunk of a simulation scores, however the project changes meanwhile.
    snapshot = models.BinaryField(default=b"")
    # It names members: read it through the selectors, which honour `Project.anonymous`.
    result = models.JSONField(null=True, editable=False)

    objects = AnalysisManager()

    outdated = False  # the data have changed since; the selectors set it

    class Meta:
        verbose_name = _("analysis")
        verbose_name_plural = _("analyses")
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.get_kind_display()

    def get_absolute_url(self) -> str:
        return reverse("sensitivity:analysis", args=[self.project_id, self.pk])

    @property
    def status(self) -> Job.Status:
        if self.finished_at:
            return Job.Status.DONE
        statuses = {step.job.status for step in self.steps.all()}
        if Job.Status.FAILED in statuses:
            return Job.Status.FAILED
        if Job.Status.CANCELLED in statuses or not statuses & set(Job.UNFINISHED):
            return Job.Status.CANCELLED
        return Job.Status.QUEUED if statuses == {Job.Status.QUEUED} else Job.Status.RUNNING

    @property
    def is_under_way(self) -> bool:
        return self.status in Job.UNFINISHED

    @property
    def progress(self) -> float:
        if self.finished_at:
            return 1.0
        return min(sum(step.share * step.job.progress for step in self.steps.all()), 1.0)

    @property
    def error(self) -> str:
        return next((step.job.reason for step in self.steps.all() if step.job.error), "")


class StepManager(models.Manager["Step"]):
    def get_queryset(self) -> models.QuerySet["Step"]:
        return super().get_queryset().select_related("job").defer("output")


class Step(models.Model):
    """One job of an analysis. A large simulation has one for each chunk of its draws."""

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="steps")
    job = models.OneToOneField(Job, models.CASCADE, related_name="+")
    share = models.FloatField()  # of the analysis's work, for the progress bar
    output = models.BinaryField(default=b"")  # a chunk's draws, until they are combined

    objects = StepManager()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return str(self.job)
