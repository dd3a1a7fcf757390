from django.conf import settings
from django.db import models
from django.utils import timezone

from apps.core import limits
from apps.projects.models import Project


class Upload(models.Model):
    """A file between its preview and its import. Only whoever sent it can open it."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    # The project that it is to join or, after the import, the one that it made.
    project = models.ForeignKey(Project, models.CASCADE, null=True, related_name="+")
    filename = models.CharField(max_length=limits.NAME_LENGTH, blank=True)
    # What was typed as the new project's name, kept while the preview is changed.
    name = models.CharField(max_length=limits.NAME_LENGTH, blank=True)
    content = models.BinaryField()
    choices = models.JSONField(default=dict)
    # The study, as JSON, that the preview showed for these choices. It saves a second reading.
    previewed = models.TextField(blank=True)
    is_imported = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.filename


class Grouping(models.Model):
    """What it takes to undo a project's last grouping. It can hold ratings: never show it."""

    project = models.OneToOneField(Project, models.CASCADE, related_name="+")
    undo = models.JSONField()
    state = models.CharField(max_length=64)  # a digest of how the grouping left the project

    def __str__(self) -> str:
        return str(self.project)
