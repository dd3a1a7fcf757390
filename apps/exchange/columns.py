"""The model fields that stand in a study file under their own names, read and written alike."""

from apps.exchange.studyfile.schema import Settings
from apps.library.risk_models.base import WordedModel
from apps.projects.models import FailureMode
from apps.projects.services.projects import RECORD_FIELDS

PROJECT = ("name", "source", "kind", "site", "stage", "anonymous")
RECORD = RECORD_FIELDS
SETTINGS = tuple(Settings.model_fields)
MEMBER = (
    "name",
    "role",
    "title",
    "certificate_number",
    "approver",
    "weight",
    "competence",
    "competence_answers",
)
FAILURE_MODE = FailureMode.TEXT_FIELDS
ACTION = (
    "text",
    "control",
    "kind",
    "owner_name",
    "start_on",
    "due_on",
    "status",
    "done_on",
    "drop_reason",
    "precaution",
    "notes",
    "next_check_on",
    "check_every_days",
    "check_every_months",
    "check_day",
    "rerating",
)
ACTION_MOMENTS = ("finished_at", "revealed_at")
COMMENT = ("author_name", "text", "created_at")
ACCEPTANCE = ("accepted_by", "reason", "accepted_on", "until", "given_at", "followed_at")
CHECKLIST_ANSWER = ("checklist", "question", "answer")
ROUND = ("number", "scope", "opened_at", "revealed_at")
REVISION = ("number", "reason", "note", "opened_at", "approved_at")
SIGNATURE = ("name", "title", "certificate_number", "signed_at")


def levels(model: WordedModel) -> tuple[str, ...]:
    return (*(factor.field for factor in model.factors), "note", "from_paper")
