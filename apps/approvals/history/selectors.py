"""Which history entries a person may read."""

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.actions.models import Action, AfterRating
from apps.core.errors import Invalid
from apps.core.models import Change
from apps.projects.access import Actor, access_to, revealed_projects, visible_projects
from apps.projects.models import AgreedRating, Member
from apps.projects.rated import inherited_ratings

TOPICS = {
    "worksheet": (
        _("Worksheet"),
        [
            *("failuremode", "failuremodephoto", "comment", "checklistanswer", "foundation"),
            *("element", "function", "failure", "controlline", "specialsymbol"),
        ],
    ),
    "ratings": (
        _("Ratings"),
        ["round", "rating", "agreedrating", "actionrating", "afterrating", "missedanswer"],
    ),
    "actions": (
        _("Actions"),
        ["action", "actionphoto", "actiondocument", "acceptance", "linkedincident"],
    ),
    "team": (
        _("Team"),
        [
            "member",
            "invitation",
            "roomcode",
            "joinrequest",
            "expert",
            "comparison",
            "failuremodecomparison",
        ],
    ),
    "record": (_("Settings and approval"), ["project", "revision", "signature", "reportchoice"]),
}
_APPS = ("projects", "actions", "rating", "reuse")

# A member's competence is for them and the facilitators.
PERSONAL = ["competence", "competence_answers"]


def readable_changes(user: Actor) -> QuerySet[Change]:
    """Across the user's projects, newest first.

    Someone else's rating is left out whole while it is blind, and always in an anonymous project:
    even without a name, its time and its neighbours would say whose it is.
    """
    projects = visible_projects(user)
    disclosed = revealed_projects(user).filter(anonymous=False)
    revealed = Action.objects.filter(
        failure_mode__project__in=disclosed, rerating=Action.Rerating.REVEALED
    )
    is_revealed = ~Q(subject=AfterRating._meta.label_lower) | Q(action_id__in=revealed.values("pk"))
    seats = Member.objects.filter(user=user.pk)
    # Whoever takes over a seat does not inherit a view of what its earlier holder answered.
    is_own = Q(Exists(seats.filter(seated_after_entry__lt=OuterRef("pk"), pk=OuterRef("rater_id"))))
    # Nor by changing such an answer, whose entry would say what it was before.
    # A row that is gone can no longer say whose it was.
    for subject, ratings in inherited_ratings().items():
        row = Q(pk=OuterRef("subject_id"))
        is_known = Exists(ratings.model._base_manager.filter(row)) & ~Exists(ratings.filter(row))
        is_own &= ~Q(subject=subject) | is_known
    changes = Change.objects.filter(
        Q(rater_id=None) | Q(is_revealed, project_id__in=disclosed.values("pk")) | is_own,
        ~Q(subject=AgreedRating._meta.label_lower)
        | Q(project_id__in=revealed_projects(user).values("pk")),
        project_id__in=projects.values("pk"),
    )
    if getattr(user, "is_overseeing", False):
        return changes
    is_personal = Q(before__has_any_keys=PERSONAL) | Q(after__has_any_keys=PERSONAL)
    return changes.filter(
        ~Q(subject=Member._meta.label_lower)
        | ~is_personal
        | Q(subject_id__in=seats.values("pk"))
        | Q(project_id__in=seats.filter(role=Member.Role.FACILITATOR).values("project"))
    )


def list_changes(
    user: Actor,
    project_id: int,
    *,
    failure_mode_id: int | None = None,
    action_id: int | None = None,
    topic: str = "",
) -> QuerySet[Change]:
    changes = readable_changes(user).filter(project_id=access_to(user, project_id).project.pk)
    if failure_mode_id is not None:
        changes = changes.filter(failure_mode_id=failure_mode_id)
    if action_id is not None:
        changes = changes.filter(action_id=action_id)
    if topic:
        if topic not in TOPICS:
            raise Invalid(gettext("There is no such part of the history."), place="topic")
        names = TOPICS[topic][1]
        changes = changes.filter(subject__in=[f"{app}.{name}" for app in _APPS for name in names])
    return changes
