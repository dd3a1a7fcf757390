"""What the team has to talk about, and what it has said."""

from dataclasses import dataclass

from django.db.models import QuerySet

from apps.projects.access import Access, Actor, access_to
from apps.projects.models import AgreedRating, Comment, FailureMode, Project, Rating
from apps.rating.rounds import agreed_today
from apps.results.schema import Agreement, Counts, FailureModeResult
from apps.results.selectors import get_result


@dataclass(frozen=True)
class Agenda:
    failure_modes: list[FailureModeResult]
    """All of them: the flagged and overlooked, the disputed, the rest; each by its risk."""
    agreement: Agreement
    counts: Counts


def get_agenda(user: Actor, project_id: int) -> Agenda:
    document = get_result(user, project_id, fresh=True)
    rows = document["failure_modes"]

    def by_risk_alone(row: FailureModeResult) -> int:
        ranks = (row["ranks"][key] for key in row["today"]["figures"])
        return next(ranks, row["risk"]["rank"]) or len(rows)

    in_order = sorted(rows, key=lambda r: (not _is_grave(r), not r["disputed"], by_risk_alone(r)))
    return Agenda(in_order, document["agreement"], document["counts"])


def needs_discussion(row: FailureModeResult) -> bool:
    return _is_grave(row) or row["disputed"]


def _is_grave(row: FailureModeResult) -> bool:
    return row["flagged"] or row["overlooked"]


def agreed_ratings(user: Actor, project_id: int) -> QuerySet[AgreedRating]:
    """Those that stand. They would sway a blind round, so they are hidden like any rating."""
    access = access_to(user, project_id)
    access.require_revealed()
    return agreed_today(access.project).filter(failure_mode__deleted_at=None)


def discussed_in(project: Project) -> FailureMode | None:
    """What the facilitator has put before the room."""
    if project.discussed_id is None or project.is_blind or project.is_closed:
        return None
    return project.failure_modes.filter(pk=project.discussed_id).first()


def remarked_on(user: Actor, project_id: int) -> set[int]:
    """Ids of the failure modes with a note on a rating, or a comment."""
    commented = list_comments(user, project_id).order_by().values_list("failure_mode", flat=True)
    noted = Rating.objects.filter(round__project=project_id, member__rates=True).exclude(note="")
    reasoned = agreed_ratings(user, project_id).exclude(note="")
    notes = (rows.values_list("failure_mode", flat=True) for rows in (noted, reasoned))
    return set(commented).union(*notes)


def list_comments(user: Actor, project_id: int) -> QuerySet[Comment]:
    access = access_to(user, project_id)
    access.require_revealed()
    return comments_of(access.project).select_related("author")


def comments_of(project: Project) -> QuerySet[Comment]:
    return Comment.objects.filter(failure_mode__project=project, failure_mode__deleted_at=None)


def may_delete(access: Access, comment: Comment) -> bool:
    is_own = access.member is not None and comment.author_id == access.member.pk
    return access.can_facilitate or (is_own and access.can_contribute)
