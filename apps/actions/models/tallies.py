from django.db import models

from apps.projects.models import Project


class Tally(models.Model):
    """How many of a project's hazards call for something. Read it through `actions.tallies`."""

    # No constraint: it is written without the project's lock, and an orphan is never read.
    project = models.OneToOneField(
        Project, models.CASCADE, primary_key=True, related_name="+", db_constraint=False
    )
    act_now = models.PositiveIntegerField()
    flagged = models.PositiveIntegerField()
    overlooked = models.PositiveIntegerField()
    undecided = models.PositiveIntegerField()
    # The result's rows for the worst few of them today.
    leading = models.JSONField(default=list)

    # What was counted: the project as of an edit, on a day, by an edition of the program.
    version = models.PositiveBigIntegerField()
    edited_at = models.DateTimeField()
    edition = models.TextField()
    counted_on = models.DateField()
    # The last day before an acceptance begins or ends.
    holds_until = models.DateField()
    # The periods after that, each with its counts and its `holds_until`.
    later = models.JSONField(default=list)

    def __str__(self) -> str:
        return str(self.project)

    @property
    def counts(self) -> dict[str, int]:
        """The gravest first."""
        return {
            "act_now": self.act_now,
            "flagged": self.flagged,
            "overlooked": self.overlooked,
            "undecided": self.undecided,
        }
