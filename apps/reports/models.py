from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core.models import Job
from apps.projects.models import Project


class ReportManager(models.Manager["Report"]):
    def get_queryset(self) -> models.QuerySet["Report"]:
        return super().get_queryset().select_related("job").defer("content")


class Report(models.Model):
    """A file that a job writes for one person. It can be made again, so it is not kept long."""

    class Kind(models.TextChoices):
        PDF = "pdf", _("Report, PDF")
        XLSX = "xlsx", _("Report, XLSX")
        DOCX = "docx", _("Report, Word")
        FORMS = "forms", _("Blank rating forms, PDF")

    class Document(models.TextChoices):
        REPORT = "report", _("The report")
        SEVEN_STEP = "seven_step", _("Seven-step form")
        CONTROL_PLAN = "control_plan", _("Control plan")

    project = models.ForeignKey(Project, models.CASCADE, related_name="reports")
    requested_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    job = models.OneToOneField(Job, models.CASCADE, related_name="+")
    kind = models.CharField(_("kind"), max_length=10, choices=Kind)
    document = models.CharField(
        _("document"), max_length=20, choices=Document, default=Document.REPORT
    )
    revision = models.PositiveIntegerField(_("revision"), null=True, blank=True)
    photos = models.BooleanField(_("with photos"), default=False)
    as_chosen = models.BooleanField(_("only what is chosen"), default=False)
    member_id = models.BigIntegerField(null=True, blank=True)  # whose form; null: everyone's
    language = models.CharField(max_length=10)
    created_at = models.DateTimeField(_("requested"), default=timezone.now, editable=False)
    filename = models.TextField(blank=True, editable=False)
    content = models.BinaryField(default=b"")

    objects = ReportManager()

    class Meta:
        verbose_name = _("report")
        verbose_name_plural = _("reports")
        ordering = ["-id"]

    def __str__(self) -> str:
        if self.document == self.Document.REPORT:
            return self.get_kind_display()
        return f"{self.get_document_display()}, {self.kind.upper()}"

    @property
    def is_ready(self) -> bool:
        return self.job.status == Job.Status.DONE
