from apps.projects.models.comparisons import Comparison, Expert, FailureModeComparison
from apps.projects.models.project import Project
from apps.projects.models.ratings import AgreedRating, FactorRating, Rating, Round, Vote
from apps.projects.models.record import PERSON_ON_RECORD, RecordRole, person_in_words
from apps.projects.models.report_choice import Chapter, ReportChoice, department_name
from apps.projects.models.revisions import Revision, Signature
from apps.projects.models.room import JoinRequest, RoomCode
from apps.projects.models.structure import ControlLine, Element, Failure, Function, SpecialSymbol
from apps.projects.models.team import Invitation, Member
from apps.projects.models.worksheet import Comment, FailureMode, FailureModePhoto, Photo

__all__ = [
    "PERSON_ON_RECORD",
    "AgreedRating",
    "Chapter",
    "Comment",
    "Comparison",
    "ControlLine",
    "Element",
    "Expert",
    "FactorRating",
    "Failure",
    "FailureMode",
    "FailureModeComparison",
    "FailureModePhoto",
    "Function",
    "Invitation",
    "JoinRequest",
    "Member",
    "Photo",
    "Project",
    "Rating",
    "RecordRole",
    "ReportChoice",
    "Revision",
    "RoomCode",
    "Round",
    "Signature",
    "SpecialSymbol",
    "Vote",
    "department_name",
    "person_in_words",
]
