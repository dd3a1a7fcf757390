from apps.actions.models.acceptances import Acceptance
from apps.actions.models.actions import (
    MAX_CHECK_PERIOD_DAYS,
    MAX_CHECK_PERIOD_MONTHS,
    Action,
    ActionPhoto,
)
from apps.actions.models.documents import ActionDocument, Pdf
from apps.actions.models.incidents import LinkedIncident
from apps.actions.models.ratings import ActionRating, AfterRating, EarlierAfterRating
from apps.actions.models.tallies import Tally

__all__ = [
    "MAX_CHECK_PERIOD_DAYS",
    "MAX_CHECK_PERIOD_MONTHS",
    "Acceptance",
    "Action",
    "ActionDocument",
    "ActionPhoto",
    "ActionRating",
    "AfterRating",
    "EarlierAfterRating",
    "LinkedIncident",
    "Pdf",
    "Tally",
]
